"""Imports a file into the catalog in batches, so that an interrupted import can resume."""

import hashlib
import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from types import UnionType
from typing import BinaryIO

from sqlmodel import Session

from citewire.formats import files
from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import shared_dois
from citewire.formats.streams import open_path
from citewire.model import identifiers
from citewire.model.paper import Paper
from citewire.model.people import Author, Person
from citewire.model.records import Origin
from citewire.service import privacy
from citewire.service.catalog.ingest import ingest
from citewire.service.installation import Installation
from citewire.store import catalog, imports, people
from citewire.store.database import chunks

_BATCH = 10_000
"""Larger batches rewrite fewer index pages, but make other writers wait longer."""
_Entry = Paper | Person | BadEntry


@dataclass(slots=True)
class Imported:
    format: str = ""
    records: int = 0
    added: int = 0
    arrivals: int = 0
    people: int = 0
    problems: int = 0
    resumed_after: int = 0
    mixed_page: bool = False


def import_file(
    app: Installation,
    path: Path,
    on_progress: Callable[[float], object],
    on_problem: Callable[[BadEntry], object],
) -> Imported:
    """Import the file. `on_progress` is called with the share of the work that is done."""
    with open_path(path) as stream:
        contents = files.open_file(stream, str(path))
        report = Imported(contents.format)
        report.mixed_page = bool(contents.owner and contents.owner.ambiguous)
        origin = Origin.DUMP if contents.is_dump else Origin.IMPORT
        fingerprint = _fingerprint(stream)
        with app.database.read() as session:
            report.resumed_after = done = imports.records_done(session, fingerprint)
        entries = _entries(stream, str(path), origin, on_progress)
        for batch in chunks(islice(entries, done, None), _BATCH):
            done += len(batch)
            with app.database.write() as session:
                batch = _chapters_apart(session, batch)
                _store(app, session, batch, origin, report)
                imports.advance(session, fingerprint, done)
            for problem in (entry for entry in batch if isinstance(entry, BadEntry)):
                report.problems += 1
                on_problem(problem)
    with app.database.write() as session:
        imports.finish(session, fingerprint)
    return report


def _entries(
    stream: BinaryIO, name: str, origin: Origin, on_progress: Callable[[float], object]
) -> Iterator[_Entry]:
    # The dump's papers name their authors without pids, so its people must be known first.
    passes: list[type | UnionType] = (
        [Person, Paper | BadEntry] if origin is Origin.DUMP else [object]
    )
    size = stream.seek(0, io.SEEK_END)
    for number, kinds in enumerate(passes):
        contents = files.open_file(stream, name)
        if contents.owner:
            yield from (contents.owner, *contents.namesakes)
        for count, entry in enumerate(contents.records):
            if isinstance(entry, kinds):
                yield entry
            if count % 500 == 0:
                on_progress((number + stream.tell() / size) / len(passes))
    on_progress(1)


def _chapters_apart(session: Session, batch: list[_Entry]) -> list[_Entry]:
    """Take a chapter's DOI away if another paper in the catalog, such as its book, has it."""
    chapters = {e.id for e in batch if isinstance(e, Paper) and e.kind == shared_dois.CHAPTER}
    public = privacy.public_papers(session, list(filter(identifiers.doi, chapters)))
    holders = catalog.papers(session, public)
    apart: list[_Entry] = []
    for entry in batch:
        if isinstance(entry, Paper) and (holder := holders.get(entry.id)):
            apart += shared_dois.beside(entry, holder)
        else:
            apart.append(entry)
    return apart


def _store(
    app: Installation, session: Session, batch: list[_Entry], origin: Origin, report: Imported
) -> None:
    persons = [entry for entry in batch if isinstance(entry, Person)]
    papers = [entry for entry in batch if isinstance(entry, Paper)]
    people.describe(session, persons)
    if origin is Origin.DUMP:
        papers = list(_with_pids(session, papers))
    merged = ingest(app, session, papers, origin)
    report.people += len(persons)
    report.records += len(papers)
    report.added += merged.added
    report.arrivals += len(merged.arrivals)


def _with_pids(session: Session, papers: list[Paper]) -> Iterable[Paper]:
    pids = people.pids(session, (author.name for paper in papers for author in paper.authors))
    for paper in papers:
        authors = (Author(a.name, a.pid or pids.get(a.name)) for a in paper.authors)
        yield replace(paper, authors=tuple(authors))


def _fingerprint(stream: BinaryIO) -> str:
    stream.seek(0)
    content = hashlib.sha256()
    while chunk := stream.read(1 << 20):
        content.update(chunk)
    return content.hexdigest()
