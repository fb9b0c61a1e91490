"""`citewire people`."""

from typing import TYPE_CHECKING, Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Corpus, Json, Top
from citewire.daemon.cli.rank import read_papers
from citewire.daemon.cli.terminal import print_json, print_lines, say
from citewire.model.errors import InputError

if TYPE_CHECKING:
    from pathlib import Path

    from citewire.model.digest import Introduction

_AFTER_EVERY_DATE = "9999"


def people(
    who: Annotated[
        str | None, typer.Argument(metavar="WHO", help="A name, or a DBLP pid or URL.")
    ] = None,
    email: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A subscriber.")] = None,
    corpus: Corpus = None,
    top: Top = 10,
    as_json: Json = False,
) -> None:
    """List researchers close to someone who are not yet their coauthors.

    Example: citewire people "Jeffrey Heer" --corpus vis.jsonl.gz
    """
    from citewire.display.readable import readable

    if who and not email:
        found = _in_corpus(corpus, who, top) if corpus else _in_catalog(who, top)
    elif email and not (who or corpus):
        found = _for_subscriber(email, top)
    else:
        raise InputError("Give either WHO, or --email ADDRESS without --corpus.")
    if not found:
        say("Nobody shares a topic with them, other than their coauthors.")
    if as_json:
        print_json({"reader": who or email, "people": list(map(_as_json, found))})
        return
    for place, person in enumerate(found, 1):
        print_lines(
            f"{place:3}. {person.author.name}",
            f"     {readable(person.why)}",
            f"     Closest paper: {readable(person.paper.title)} [{person.paper.id}]",
        )


def _in_corpus(corpus: "Path", who: str, top: int) -> list["Introduction"]:
    from citewire.ranking.author_lookup import AuthorLookup
    from citewire.service.discovery import search_scope
    from citewire.service.discovery.people import introductions

    papers = read_papers(corpus)
    return introductions(
        search_scope.Corpus(papers), AuthorLookup(papers, _AFTER_EVERY_DATE).profile(who), top
    )


def _in_catalog(who: str, top: int) -> list["Introduction"]:
    from citewire.daemon.cli.who import applicant_for
    from citewire.ranking.profile import Profile
    from citewire.service.discovery.people import introductions
    from citewire.service.discovery.search_scope import Catalog

    with installation() as app:
        applicant = applicant_for(app, [who], like=False, tick=None)
        with app.database.read() as session:
            catalog = Catalog(app, session)
            key = applicant.person.key if applicant.person else None
            own = [*filter(None, catalog.recognised(applicant.papers))]
            own += catalog.literature.index.papers_by(key or "")
            if not own:
                raise InputError(f"The catalog has no paper of {who}. Import some first.")
            return introductions(catalog, Profile(key, own), top)


def _for_subscriber(email: str, top: int) -> list["Introduction"]:
    from citewire.service.discovery.people import for_subscriber
    from citewire.service.discovery.search_scope import Catalog
    from citewire.service.subscribers import export

    with installation() as app:
        row = export.subscriber_at(app, email)
        with app.database.read() as session:
            return for_subscriber(Catalog(app, session), row, top)


def _as_json(person: "Introduction") -> dict[str, object]:
    return {
        "name": person.author.name,
        "pid": person.author.pid,
        "score": person.score,
        "why": person.why,
        "paper": person.paper.id,
    }
