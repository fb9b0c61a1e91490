"""`citewire related`."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from enum import StrEnum
from os.path import lexists
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Corpus, Json, Top
from citewire.daemon.cli.rank import read_papers
from citewire.daemon.cli.terminal import print_json, print_lines, say
from citewire.discovery.query import BLEND, MOST_VARIETY, Query
from citewire.model import identifiers
from citewire.model.errors import InputError

if TYPE_CHECKING:
    from citewire.service.discovery.bibliography import Bibliography
    from citewire.service.discovery.papers import Answer
    from citewire.service.discovery.search_scope import SearchScope


class Export(StrEnum):
    BIBTEX = "bibtex"
    RIS = "ris"


Papers = Annotated[
    list[str], typer.Argument(metavar="PAPER...", help="An id, a title or a bibliography file.")
]
Method = Annotated[
    str, typer.Option(metavar="NAME", help="blend, or a published one such as cf-unit or darwr.")
]
ExportOption = Annotated[Export | None, typer.Option(help="Print the papers as a bibliography.")]
_FILE_ENDINGS = (".bib", ".ris", ".xml", ".txt", ".jsonl", ".gz")


def related(
    papers: Papers,
    corpus: Corpus = None,
    top: Top = 10,
    method: Method = BLEND,
    kappa: Annotated[
        float | None, typer.Option(metavar="K", help="From 0 for classics to 1 for recent work.")
    ] = None,
    gamma: Annotated[
        int, typer.Option(metavar="G", help=f"From 1 for no added variety to {MOST_VARIETY}.")
    ] = 1,
    irrelevant: Annotated[
        list[str] | None,
        typer.Option(metavar="PAPER", help="Take this out of the graph. May be repeated."),
    ] = None,
    export: ExportOption = None,
    as_json: Json = False,
) -> None:
    """What a draft's bibliography misses, and its venues and experts.

    Example: citewire related draft.bib --kappa 0.9 --export bibtex
    """
    from citewire.service.discovery.papers import answer

    check_output(export, as_json)
    with open_scope(corpus) as scope:
        given, unwanted = (
            read_bibliography(scope, papers),
            read_bibliography(scope, irrelevant or ()),
        )
        query = Query(
            papers=given.ids(),
            draft=True,
            top=top,
            method=method,
            kappa=kappa,
            gamma=gamma,
            irrelevant=tuple(unwanted.found),
        )
        found = answer(scope, query)
    print_answer(found, given.unknown + unwanted.unknown, export, as_json)


@contextmanager
def open_scope(corpus: Path | None) -> Iterator["SearchScope"]:
    from citewire.service.discovery import search_scope

    if corpus:
        yield search_scope.Corpus(read_papers(corpus))
    else:
        with installation() as app, app.database.read() as session:
            yield search_scope.Catalog(app, session)


def check_output(export: Export | None, as_json: bool) -> None:
    if export and as_json:
        raise InputError("--export and --json each say what to print. Give one of them.")


def read_bibliography(scope: "SearchScope", papers: Sequence[str]) -> "Bibliography":
    from citewire.formats.streams import open_path
    from citewire.service.discovery.bibliography import Bibliography

    bibliography = Bibliography(scope)
    for paper in papers:
        named_like_one = paper.lower().endswith(_FILE_ENDINGS) and not identifiers.doi(paper)
        if (lexists(paper) or named_like_one) and not bibliography.knows([paper]):
            with open_path(Path(paper)) as stream:
                bibliography.add_file(stream, paper)
        else:
            bibliography.add_names([paper])
    for problem in bibliography.problems:
        say(problem)
    return bibliography


def print_answer(found: "Answer", unknown: list[str], export: Export | None, as_json: bool) -> None:
    from citewire.formats.bibliographies.export import bibtex, ris

    for name in unknown:
        say(f"Not found, and left out: {name}")
    if found.uncited:
        ids = ", ".join(paper.id for paper in found.uncited)
        say(f"No citation is known of these, so they count in other ways only: {ids}")
    if not found.items:
        say("Nothing was found. The default method needs no citations, only other papers.")
    if as_json:
        print_json(_as_json(found, unknown))
    elif export:
        write = bibtex if export is Export.BIBTEX else ris
        sys.stdout.buffer.write(write(item.paper for item in found.items).encode())
        sys.stdout.buffer.flush()
    else:
        _print(found)


def _as_json(found: "Answer", unknown: list[str]) -> dict[str, object]:
    return {
        "papers": [
            {"id": item.paper.id, "score": item.score, "why": item.why, "title": item.paper.title}
            for item in found.items
        ],
        "query": [paper.id for paper in found.seeds],
        "unknown": unknown,
        "uncited": [paper.id for paper in found.uncited],
        "venues": list(map(asdict, found.venues)),
        "experts": list(map(asdict, found.experts)),
    }


def _print(found: "Answer") -> None:
    from citewire.display.readable import byline, readable

    for place, item in enumerate(found.items, 1):
        paper = item.paper
        source = ", ".join(filter(None, [byline(paper.authors, 3), paper.venue, paper.date[:4]]))
        print_lines(f"{place:3}. {readable(paper.title)} [{paper.id}]")
        print_lines(*(f"     {line}" for line in (source, readable(item.why)) if line))
    for heading, mentions in (("Venues", found.venues), ("Experts", found.experts)):
        if mentions:
            print_lines("", heading, *(f"     {m.name}: {m.why}" for m in mentions))
