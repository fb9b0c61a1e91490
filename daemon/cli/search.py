"""`citewire search`."""

from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_lines, say


def search(
    query: Annotated[
        list[str], typer.Argument(metavar="QUERY", help="Plain words, a name, an id or a query.")
    ],
    since: Annotated[str, typer.Option(metavar="DATE", help="YYYY or YYYY-MM-DD, or later.")] = "",
    until: Annotated[str, typer.Option(metavar="DATE", help="That date, or earlier.")] = "",
    venue: Annotated[str, typer.Option(metavar="NAME", help="A venue or arXiv category.")] = "",
    top: Annotated[int, typer.Option(metavar="N", min=1, help="How many to show.")] = 20,
    email: Annotated[str, typer.Option(metavar="ADDRESS", help="Whom cites:me means.")] = "",
    as_json: Json = False,
) -> None:
    """Search the titles, abstracts and authors in the catalog.

    Plain words search by words and meaning. With AND, OR, NOT, -word, "a phrase", word* or a field,
    it finds exactly the papers that fit. The fields are title:, abstract:, author:, venue:, issn:,
    category: and cites:. A DOI, arXiv id or PMID that the catalog lacks is fetched.

    Example: citewire search 'title:"speculative decoding" -image' --since 2026
    """
    from citewire.display.readable import byline, readable
    from citewire.service.catalog.on_demand import is_fetched
    from citewire.service.discovery.search import search
    from citewire.service.polling.poll import fetch_paper
    from citewire.service.subscribers.coverage import beyond_the_catalog
    from citewire.service.subscribers.export import subscriber_at

    if unknown := [word for word in query if word.startswith("--") and word[2:3].isalpha()]:
        raise typer.BadParameter(f"There is no option {unknown[0]}.")
    with installation() as app:
        reader = subscriber_at(app, email) if email else None
        text = " ".join(query)
        text = fetch_paper(app, text) if is_fetched(app, text) else text
        found = search(app, text, reader=reader, since=since, until=until, venue=venue, limit=top)
        beyond = beyond_the_catalog(app, text) if found.lacks_the_subject else None
    if found.exact:  # The shell may have taken the quotes off a phrase.
        say(f"Read as: {found.exact}")
    if found.missing_words:
        say(f"No paper has: {', '.join(found.missing_words)}.")
    if not found.papers:
        say("No papers were found. Check the spelling, or use fewer words or filters.")
    elif found.exact and found.total > top:
        say(f"These are {top:,} of the {found.total:,} papers that fit. --top shows more.")
    for note in filter(None, (found.advice, beyond)):
        say(note)
    if as_json:
        papers = [
            {"id": p.id, "title": p.title, "authors": [a.name for a in p.authors], "date": p.date}
            for p in found.papers
        ]
        print_json({"papers": papers, "total": found.total})
        return
    for author, _ in found.authors:
        print_lines(f"Author: {author.name}" + (f" [{author.pid}]" if author.pid else ""))
    for place, paper in enumerate(found.papers, 1):
        mark = "withdrawn or retracted" if paper.withdrawn else ""
        source = ", ".join(filter(None, [byline(paper.authors, 3), paper.venue, paper.date, mark]))
        print_lines(f"{place:3}. {readable(paper.title)} [{paper.id}]", f"     {source}")
