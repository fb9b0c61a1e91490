"""`citewire related`."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, replace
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
from citewire.model.drafts import Draft
from citewire.model.errors import InputError
from citewire.model.paper import Paper

if TYPE_CHECKING:
    from citewire.service.discovery.bibliography import Bibliography
    from citewire.service.discovery.missed import Missed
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
_DRAFT_ENDINGS = (".tex", ".zip", ".pdf", ".docx")


def related(
    papers: Annotated[
        list[str],
        typer.Argument(
            metavar="DRAFT|PAPER...",
            help="A draft (.tex, .zip, .pdf, .docx, text), a bibliography, an id or a title.",
        ),
    ],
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
    """What a draft or its bibliography misses, and its venues and experts.

    Example: citewire related draft.tex --export bibtex
    """
    from citewire.service.discovery.missed import missed
    from citewire.service.discovery.papers import answer

    check_output(export, as_json)
    draft, papers = _draft_among(papers)
    with open_scope(corpus) as scope:
        given, unwanted = (
            read_bibliography(scope, papers),
            read_bibliography(scope, irrelevant or ()),
        )
        query = Query(
            papers=tuple(given.found) if draft else given.ids(),
            draft=True,
            top=top,
            method=method,
            kappa=kappa,
            gamma=gamma,
            irrelevant=tuple(unwanted.found),
            manuscript=draft,
        )
        unknown = given.unknown + unwanted.unknown
        if draft:
            _print_missed(draft, missed(scope, query), unknown, export, as_json)
        else:
            print_answer(answer(scope, query), unknown, export, as_json)


def _draft_among(arguments: list[str]) -> tuple[Draft | None, list[str]]:
    """Returns the draft, if the files among the arguments are one, and the other arguments."""
    from citewire.formats.bibliographies.pasted_ids import identifier_in
    from citewire.formats.drafts import read_draft_at
    from citewire.formats.drafts.recognition import are_draft
    from citewire.formats.streams import open_path

    def is_file(name: str) -> bool:
        named_like_one = name.lower().endswith(_DRAFT_ENDINGS) and not identifier_in(name)
        return named_like_one or (lexists(name) and Path(name).is_file())

    files = {name: Path(name) for name in filter(is_file, arguments)}
    with ExitStack() as stack:
        if not are_draft([stack.enter_context(open_path(path)) for path in files.values()]):
            return None, arguments
    return read_draft_at(*files.values()), [name for name in arguments if name not in files]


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
    from citewire.formats.bibliographies import pdfs
    from citewire.formats.streams import open_path
    from citewire.service.discovery.bibliography import Bibliography

    bibliography = Bibliography(scope)
    library = [paper for paper in papers if paper.lower().endswith(".pdf") and lexists(paper)]
    if library:  # Together, one that cannot be read does not stop the others.
        with pdfs.open_as_one(list(map(Path, library))) as file:
            bibliography.add_file(*file)
    for paper in (paper for paper in papers if paper not in library):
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


def _print_missed(
    draft: Draft, found: "Missed", unknown: list[str], export: Export | None, as_json: bool
) -> None:
    from citewire.display.readable import readable
    from citewire.formats.bibliographies.export import short_bibtex

    lacking = [readable(r.entry.title) or r.entry.id for r in found.references if not r.paper]
    say_what_was_read(draft, f", of which {len(lacking):,} not found" * bool(lacking))
    for paper in found.versions:
        say(f"Left out, as it seems to be this draft itself: {paper.title} [{paper.id}]")
    published = [reference.cited for reference in found.published]
    retracted = [reference.cited for reference in found.retracted]
    if as_json:
        shown = _as_json(found.answer, unknown + lacking)
        print_json(
            shown
            | {
                "draft": {"title": draft.title, "abstract": draft.abstract},
                "published": list(map(_described, published)),
                "retracted": list(map(_described, retracted)),
                "versions": list(map(_described, found.versions)),
            }
        )
        return
    # An export must hold nothing else, so its news goes with the messages.
    tell = say if export else print_lines
    for paper in retracted:
        tell(f"Cited, but withdrawn or retracted: {readable(paper.title)} [{paper.id}]")
    for paper in published:
        where = readable(paper.venue or "a journal or proceedings")
        tell(f"Cited as a preprint, and published in {where}: {readable(paper.title)} [{paper.id}]")
    print_answer(replace(found.answer, uncited=[]), unknown + lacking, export, as_json)
    if not export and (papers := [*published, *(item.paper for item in found.answer.items)]):
        print_lines("", "BibTeX", *short_bibtex(papers).splitlines())


def say_what_was_read(draft: Draft, about_references: str = "") -> None:
    title = f"“{draft.title}”" if draft.title else "no title"
    words = [len(text.split()) for text in (draft.abstract, draft.introduction)]
    say(
        f"Read {title}. Words of abstract: {words[0]:,}; of introduction: {words[1]:,}. "
        f"References: {len(draft.references):,}{about_references}."
    )
    for remark in draft.remarks:
        say(remark)


def _described(paper: Paper) -> dict[str, object]:
    from citewire.formats.bibliographies.export import short_bibtex

    bibtex = short_bibtex([paper])
    return {"id": paper.id, "title": paper.title, "venue": paper.venue, "bibtex": bibtex}


def _as_json(found: "Answer", unknown: list[str]) -> dict[str, object]:
    return {
        "papers": [
            {**_described(item.paper), "score": item.score, "why": item.why} for item in found.items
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
