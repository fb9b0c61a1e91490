"""`citewire preview`."""

from pathlib import Path
from typing import Annotated

import typer

from citewire.daemon.cli.digest import print_digest
from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json, Like, Since, Tick, Topics, Who
from citewire.daemon.cli.related import say_what_was_read
from citewire.daemon.cli.terminal import say, working
from citewire.logs import start_logging
from citewire.model.paper import parse_date


def preview(
    who: Who = None,
    since: Since = None,
    like: Like = False,
    tick: Tick = None,
    as_json: Json = False,
    topics: Topics = None,
    files: Annotated[
        list[Path] | None,
        typer.Option(
            "--draft",
            metavar="DRAFT",
            help="A draft (.tex, .zip, .pdf, .docx, text), beside WHO or instead.",
            readable=False,
        ),
    ] = None,
) -> None:
    """Print the digest that someone would get. Needs no address and no running service.

    Example: citewire preview "Jeffrey Heer" --since 2019
    """
    from citewire.daemon.cli.who import applicant_for
    from citewire.formats.drafts import read_draft_at
    from citewire.model.subscription import Applicant, Role
    from citewire.service.digests.preview import preview

    since = None if since is None else parse_date(since)
    start_logging("bare")
    if draft := read_draft_at(*files) if files else None:
        say_what_was_read(draft)
    with installation() as app:
        applicant = Applicant(Role.LIKED)
        if who or topics or not draft:
            applicant = applicant_for(app, who, like=like, tick=tick, topics=topics or ())
        with working("Reading and ranking") as report:
            shown = preview(app, applicant, since, lambda polled: report(polled.source), draft)
    reader = "; ".join(who or topics or ["Your draft"])
    print_digest(applicant.names[0] if applicant.names else reader, shown, as_json)
    if not shown.considered:
        say("The catalog has no papers from those days. Import some, or give an earlier --since.")
