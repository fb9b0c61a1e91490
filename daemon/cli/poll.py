"""`citewire poll`."""

from collections import Counter

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, progress_bars, say


def poll(as_json: Json = False) -> None:
    """Poll every source now, within its rate limit. Fails if any could not be asked.

    Example: citewire poll && citewire digest --all
    """
    from citewire.service.delivery import retractions
    from citewire.service.operations import requested_papers
    from citewire.service.polling.poll import poll_everything

    arrivals, errors = Counter[str](), {}
    with installation() as app, progress_bars() as bars:
        if app.settings.offline:
            say("CITEWIRE_OFFLINE is set, so no source was asked.")
            return
        bar = bars.add_task("Polling", total=None)
        for outcome in poll_everything(app):
            bars.update(bar, description=f"Polled {outcome.source} ({outcome.kind})")
            arrivals[outcome.source] += outcome.arrivals
            if outcome.error:
                errors[outcome.source] = outcome.error
        requested_papers.finish_waiting(app)
        retractions.report(app)
    if as_json:
        print_json(
            [{"name": s, "arrivals": n, "error": errors.get(s)} for s, n in arrivals.items()]
        )
    elif arrivals:
        rows = ([s, f"{n:,}", errors.get(s, "answered")] for s, n in arrivals.items())
        print_table(["Source", "Arrivals", "Outcome"], rows)
    else:
        say("Nothing to poll yet. Add a subscriber, or pick fields: citewire fields list")
    if errors:
        say(f"Could not be asked, and will be tried again: {', '.join(errors)}.")
        raise typer.Exit(1)
