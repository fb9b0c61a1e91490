"""What subscribers upload describes them, and must change nothing for anyone else."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from sqlmodel import Session

from citewire.model import identifiers, matching
from citewire.model.paper import Paper
from citewire.model.records import Origin, Record, combine
from citewire.service.ingest import ingest
from citewire.service.installation import Installation
from citewire.store import catalog


def catalogued(app: Installation, session: Session, entries: Sequence[Paper]) -> list[str]:
    """An identifier for each entry. Those that the catalog lacks are added to it, unvouched."""
    known = catalog.recognised(session, entries)
    new = [_harmless(entry) for entry, found in zip(entries, known, strict=True) if not found]
    new = list({paper.id: paper for paper in new}.values())
    taken = catalog.papers(session, [paper.id for paper in new])
    disputed = {paper.id for paper in new if paper.title and taken.get(paper.id, paper) != paper}
    new = [_apart(paper) if paper.id in disputed else paper for paper in new]
    ingest(app, session, [paper for paper in new if paper.id not in taken], Origin.UPLOAD)
    return [*filter(None, known), *(paper.id for paper in new)]


def _harmless(entry: Paper) -> Paper:
    """With two identifiers, a mistaken entry would merge two papers for everybody."""
    single = replace(
        entry, id=identifiers.preferred(entry.identifiers), aliases=(), references=None
    )
    return combine([Record(Origin.UPLOAD, single)])


def _apart(entry: Paper) -> Paper:
    """An earlier upload says something else under this identifier. Each keeps their own text."""
    content = hashlib.sha256(catalog.to_json(entry).encode()).hexdigest()
    return replace(entry, id=matching.TEXT_ONLY + content[:20])
