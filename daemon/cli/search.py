"""`citewire search`."""

from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_lines, say


def search(
    query: Annotated[
        list[str], typer.Argument(metavar="QUERY", help="Words of a title, a topic or a name.")
    ],
    since: Annotated[str, typer.Option(metavar="DATE", help="YYYY or YYYY-MM-DD, or later.")] = "",
    until: Annotated[str, typer.Option(metavar="DATE", help="That date, or earlier.")] = "",
    venue: Annotated[str, typer.Option(metavar="NAME", help="A venue or arXiv category.")] = "",
    top: Annotated[int, typer.Option(metavar="N", min=1, max=200, help="How many to show.")] = 20,
    as_json: Json = False,
) -> None:
    """Search the titles, abstracts and authors in the catalog.

    Example: citewire search "speculative decoding" --since 2026
    """
    from citewire.display.readable import byline, readable
    from citewire.service.discovery.search import search

    with installation() as app:
        found = search(app, " ".join(query), since=since, until=until, venue=venue, limit=top)
    if found.missing_words:
        say(f"No paper has: {', '.join(found.missing_words)}.")
    if not found.papers:
        say("No papers were found. Check the spelling, or use fewer words or filters.")
    if as_json:
        papers = [
            {"id": p.id, "title": p.title, "authors": [a.name for a in p.authors], "date": p.date}
            for p in found.papers
        ]
        print_json({"papers": papers, "total": found.total})
        return
    for place, paper in enumerate(found.papers, 1):
        source = ", ".join(filter(None, [byline(paper.authors, 3), paper.venue, paper.date]))
        print_lines(f"{place:3}. {readable(paper.title)} [{paper.id}]", f"     {source}")
