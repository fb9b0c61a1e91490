"""`citewire poll`, `status` and `feeds`."""

from collections import Counter
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from citewire.daemon.cli.opening import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, progress_bars, say

feeds = typer.Typer(
    help="Watch any RSS or Atom feed, such as a journal's.\n\nExample: citewire feeds list",
    no_args_is_help=True,
)
_Url = Annotated[str, typer.Argument(metavar="URL", help="The feed's address.")]


def poll(as_json: Json = False) -> None:
    """Poll every source now, within its rate limit. Fails if any could not be asked.

    Example: citewire poll && citewire digest --all
    """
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
    if as_json:
        print_json(
            [{"name": s, "arrivals": n, "error": errors.get(s)} for s, n in arrivals.items()]
        )
    elif arrivals:
        rows = ([s, f"{n:,}", errors.get(s, "answered")] for s, n in arrivals.items())
        print_table(["Source", "Arrivals", "Outcome"], rows)
    else:
        say("Nothing to poll yet. Add a subscriber or a feed, or set CITEWIRE_ARXIV_CATEGORIES.")
    if errors:
        say(f"Could not be asked, and will be tried again: {', '.join(errors)}.")
        raise typer.Exit(1)


def status(as_json: Json = False) -> None:
    """Show each source's last success, last error and next try, and what is waiting.

    Example: citewire status --json
    """
    from citewire.service.operations.status import status

    with installation() as app:
        found = status(app)
    if as_json:
        print_json(asdict(found))
        return
    print(
        f"Papers: {found.papers:,}  Subscribers: {found.subscribers:,}  "
        f"Digests due: {found.digests_due:,}  Mail waiting: {found.mail_waiting:,}"
    )
    print(found.embeddings)
    for topic, detail in found.problems.items():
        print(f"Problem ({topic}): {detail}")
    print("Offline: no source is asked.\n" if found.offline else "Times are in UTC.\n")
    print_table(
        ["Source", "State", "Last success", "Last error", "Next try", "Today", "Backlog"],
        (
            [
                source.name,
                source.state,
                _when(source.last_success),
                f"{_when(source.last_failure)} {source.last_error or ''}",
                _when(source.next_try),
                f"{source.requests_today:,}",
                f"{source.backlog:,}",
            ]
            for source in found.sources
        ),
    )
    if found.troubles:
        print()
        rows = ([t.subject, t.error, _when(t.next_try)] for t in found.troubles)
        print_table(["Failed", "Why", "Next try"], rows)
    if found.stopped:
        print()
        print_table(["Stopped address", "Why"], map(list, found.stopped.items()))


@feeds.command()
def add(
    url: Annotated[
        str, typer.Argument(metavar="URL", help="The feed's address, or an OPML file of feeds.")
    ],
) -> None:
    """Watch a feed, or each feed in an OPML file. Its papers become arrivals for every subscriber.

    Example: citewire feeds add https://www.nature.com/nature.rss
    """
    from citewire.service.polling import operator_feeds

    if "://" not in url and (url.lower().endswith(".opml") or Path(url[:255]).exists()):
        with installation() as app:
            added, problems = operator_feeds.add_listed(app, Path(url))
        for line in [*(f"Watching {feed}" for feed in added), *problems]:
            say(line)
        say("The next poll checks them. See the result with: citewire feeds list")
        raise typer.Exit(1 if problems else 0)
    with installation() as app:
        count = operator_feeds.add(app, url)
    found = "It was not checked, being offline." if count is None else f"Papers in it now: {count}."
    say(f"Watching {url}. {found}")


@feeds.command()
def remove(url: _Url) -> None:
    """Stop watching a feed. Its papers stay in the catalog.

    Example: citewire feeds remove https://www.nature.com/nature.rss
    """
    from citewire.service.polling import operator_feeds

    with installation() as app:
        operator_feeds.remove(app, url)
    say(f"No longer watching {url}.")


@feeds.command("list")
def list_(as_json: Json = False) -> None:
    """Show the feeds that are watched.

    Example: citewire feeds list --json
    """
    from citewire.service.polling import operator_feeds

    with installation() as app:
        rows = operator_feeds.listed(app)
    if as_json:
        print_json([{"url": w.target, "polled_at": w.polled_at, "error": w.error} for w in rows])
    else:
        table = ([watch.target, _when(watch.polled_at), watch.error or ""] for watch in rows)
        print_table(["Feed", "Last polled (UTC)", "Error"], table)


def _when(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%d %H:%M}" if moment else "-"
