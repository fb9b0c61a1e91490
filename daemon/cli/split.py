"""`citewire split`."""

from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.terminal import print_table, say
from citewire.model.errors import InputError


def split(
    paper: Annotated[str, typer.Argument(metavar="ID", help="An id of the merged paper.")],
    other: Annotated[
        str | None, typer.Argument(metavar="OTHER", help="The id that should be another paper.")
    ] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Let the two merge again.")] = False,
) -> None:
    """Split two papers that were merged by mistake. With one id, list its records.

    Example: citewire split 2401.00001 10.1145/3696352
    """
    from citewire.display.readable import byline, readable
    from citewire.model.partition import subject
    from citewire.service.catalog import splitting

    if undo and not other:
        raise InputError("--undo needs both ids of the split.")
    with installation() as app:
        if other:
            papers = splitting.split(app, paper, other, undo=undo)
            say("They are two papers:" if papers[1:] else "They are one paper:")
            listed = [(" ".join((found.id, *found.aliases)), found) for found in papers]
        else:
            records = splitting.records_of(app, paper)
            say("To split this paper, run the command again with two of these ids:")
            listed = sorted(((subject(r), r.paper) for r in records), key=lambda pair: pair[0])
    rows = ((ids, readable(p.title), byline(p.authors, 3)) for ids, p in listed)
    print_table(["Id", "Title", "Authors"], dict.fromkeys(rows))
