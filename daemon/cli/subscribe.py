"""`citewire subscribe`."""

from dataclasses import replace
from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Email, Json, Like, Tick, Topics, Who
from citewire.daemon.cli.terminal import print_json, print_table, progress_bars, say
from citewire.model.errors import InputError


def subscribe(
    who: Who = None,
    email: Email = ...,  # type: ignore[assignment]  # Typer reads this as required.
    like: Like = False,
    tick: Tick = None,
    name: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Their name on papers, if WHO lacks it.")
    ] = None,
    as_json: Json = False,
    topics: Topics = None,
    replace_papers: Annotated[
        bool,
        typer.Option("--replace", help="Remove their own papers, or with --like their liked ones."),
    ] = False,
    add: Annotated[
        bool, typer.Option("--add", help="Keep their papers. This is the default.")
    ] = False,
    search_titles: Annotated[
        bool,
        typer.Option(
            "--search-titles",
            help="Send the titles of entries without a DOI or arXiv id to Semantic Scholar.",
        ),
    ] = False,
) -> None:
    """Add a confirmed subscriber, or add to the papers of one who exists.

    Example: citewire subscribe "Wei Dong 0007" --email wei@example.org
    """
    from citewire.daemon.cli.who import applicant_for
    from citewire.display.readable import readable
    from citewire.mail import addresses
    from citewire.model import names
    from citewire.service.collections import title_search
    from citewire.service.polling import poll
    from citewire.service.subscribers import export, subscribe

    if add and replace_papers:
        raise InputError("--add keeps their papers and --replace removes them. Give one of them.")
    email = addresses.normalise(email)
    with installation() as app:
        applicant = applicant_for(app, who, like=like, tick=tick, topics=topics or ())
        if name:
            applicant = replace(applicant, names=(names.tidy(name), *applicant.names))
        subscriber = subscribe.subscribe(app, applicant, email, replace_papers=replace_papers)
        if search_titles:
            title_search.request(app, subscriber.id)
        if not app.settings.offline:
            with progress_bars() as bars:
                asked = bars.track(poll.match_library(app, subscriber), description="Matching")
                for error in dict.fromkeys(outcome.error for outcome in asked if outcome.error):
                    say(f"{error} Citewire will try again.")
        held = (export.export if as_json else export.stored)(app, subscriber)
        if not app.settings.offline and title_search.entries(app, subscriber.id):
            say("Some entries have no DOI or arXiv id. If they are published, add --search-titles.")
    if as_json:
        print_json(held)
        return
    papers = held["papers"]
    if papers and not applicant.person:
        state = {True: "yes", False: "no, its text is used"}
        rows = ([state[p["matched"]], readable(p["title"]) or p["id"]] for p in papers)
        print_table(["Matched", "Paper"], rows)
    whose = f" as {held['names'][0]}" if held["names"] else ""
    counts = {"paper": len(papers), "rating": len(held["feedback"])}
    basis = [f"{n:,} {what}{'s' * (n != 1)}" for what, n in counts.items() if n]
    basis += [f"the topic “{interest.words}”" for interest in applicant.interests]
    print(f"Subscribed {email}{whose}, with {' and '.join(basis) or 'no papers'}.")
    print(f"Private feed: {held['feed']}")
    if subscriber.preferences.paused:
        say(f"Their digests stay paused. To end the pause: citewire subscribers resume {email}")
        return
    by_hand = "" if app.settings.offline else "citewire poll, then "
    say(f"A running service sends their digests. Without one: {by_hand}citewire digest --all")
