"""Writing to the catalog: records go in, and merge into one row for each paper."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlmodel import Session, col, delete, select, update

from citewire.model import identifiers, matching
from citewire.model.paper import PROCEEDINGS, Paper
from citewire.model.records import Origin, Record, combine
from citewire.store import catalog, people
from citewire.store.database import chunks, insert_many
from citewire.store.grouping import Groups, NewRecord, group
from citewire.store.tables.catalog import (
    AuthorshipRow,
    CatalogRow,
    IdentifierRow,
    PaperRow,
    RecordRow,
)
from citewire.store.tables.subscribers import LibraryRow

_DERIVED = [name for name in PaperRow.model_fields if name != "id"]


@dataclass(frozen=True, slots=True)
class Merged:
    added: int
    """By how many papers the catalog grew."""
    arrivals: list[Paper]


def add(session: Session, papers: Sequence[Paper], origin: Origin, now: datetime) -> Merged:
    """Merge records into the catalog. A fresh one makes its paper arrive, unless it already has."""
    version = _lock(session) + 1
    records = _unseen(session, papers, origin)
    groups = group(session, records)
    announced = {identifiers.canonical(paper.id) for paper in papers if paper.fresh}
    fresh = catalog.row_ids(session, announced)
    before = _rows(session, {*groups.members(), *fresh.values()})
    touched = {groups.root(i) for i in groups.members()}
    touched |= {groups.root(i) for i in fresh.values() if before[i].arrived_in is None}
    if not touched:
        return Merged(0, [])

    parts = defaultdict(list)
    for row in before.values():
        parts[groups.root(row.id)].append(row)
    replaced = {new.fingerprint for new in records}
    stored = catalog.records(session, (row.id for i in touched for row in parts[i]), replaced)
    contents = {i: [r for row in parts[i] for r in stored[row.id]] for i in touched}
    for new in records:
        contents[groups.paper_of(new)].append(new.record)
    combined = {i: combine(contents[i]) for i in sorted(touched)}

    rows, arrivals = [], []
    for i, paper in combined.items():
        columns = _columns(paper, parts[i], origin, version)
        if columns["arrived_in"] is None and not announced.isdisjoint((paper.id, *paper.aliases)):
            columns.update(arrived_in=version, arrived_at=now, dormant=False)
            arrivals.append(paper)
        rows.append({"id": i, **columns})
    insert_many(session, PaperRow, rows, overwrite=_DERIVED)
    absorbed = {i: groups.root(i) for i in before if groups.root(i) != i}
    _absorb(session, absorbed)
    _store_records(session, records, groups)
    _store_identifiers(session, combined)
    if origin is not Origin.UPLOAD:
        _store_authors(session, combined, origin, known=before.keys())
    session.exec(update(CatalogRow).values(version=version))
    return Merged(len(touched - before.keys()) - len(absorbed), arrivals)


def wake(session: Session, person_keys: Collection[str], paper_keys: Collection[str]) -> None:
    """Bring into the index these papers, and all that these people and their coauthors wrote."""
    theirs = select(AuthorshipRow.paper_id).where(col(AuthorshipRow.person_key).in_(person_keys))
    circle = select(AuthorshipRow.person_key).where(col(AuthorshipRow.paper_id).in_(theirs))
    near = select(AuthorshipRow.paper_id).where(col(AuthorshipRow.person_key).in_(circle))
    named = select(IdentifierRow.paper_id).where(col(IdentifierRow.value).in_(paper_keys))
    version = _lock(session)
    sleeping = update(PaperRow).where(
        col(PaperRow.id).in_(near.union(named)), col(PaperRow.dormant)
    )
    if session.exec(sleeping.values(dormant=False)).rowcount:
        session.exec(update(CatalogRow).values(version=version + 1))


def drop_orphaned_uploads(session: Session) -> None:
    """Forget what was uploaded for libraries that no longer exist."""
    version = _lock(session)
    shelved = select(IdentifierRow.paper_id).where(
        col(IdentifierRow.value).in_(select(LibraryRow.identifier))
    )
    orphans = delete(PaperRow).where(~col(PaperRow.vouched), col(PaperRow.id).not_in(shelved))
    if session.exec(orphans).rowcount:
        session.exec(update(CatalogRow).values(version=version + 1))


def _lock(session: Session) -> int:
    return session.exec(select(CatalogRow.version).with_for_update()).one()


def _unseen(session: Session, papers: Iterable[Paper], origin: Origin) -> list[NewRecord]:
    """The records that say something new."""
    records = {new.fingerprint: new for new in (_new_record(paper, origin) for paper in papers)}
    query = select(RecordRow.fingerprint, RecordRow.content)
    for chunk in chunks(list(records)):
        stored = session.exec(query.where(col(RecordRow.fingerprint).in_(chunk)))
        for fingerprint, content in stored:
            if content == records[fingerprint].content:
                del records[fingerprint]
    return list(records.values())


def _new_record(paper: Paper, origin: Origin) -> NewRecord:
    paper = replace(paper, fresh=False) if paper.fresh else paper
    subject = content = catalog.to_json(paper)
    # DBLP moves papers between namesakes, so its new record replaces its old. Others add up.
    if origin in (Origin.DBLP, Origin.DUMP):
        subject = matching.dblp_key(paper) or paper.id
    fingerprint = hashlib.blake2b(f"{origin} {subject}".encode(), digest_size=16).hexdigest()
    # An upload that paired one paper's DOI with another's title would merge the two.
    by_title = origin is not Origin.UPLOAD or paper.id.startswith(matching.TEXT_ONLY)
    title_key = matching.title_key(paper) if by_title else None
    return NewRecord(Record(origin, paper), fingerprint, content, title_key)


def _rows(session: Session, ids: Iterable[int]) -> dict[int, PaperRow]:
    rows = [
        row
        for chunk in chunks(ids)
        for row in session.exec(select(PaperRow).where(col(PaperRow.id).in_(chunk)))
    ]
    for row in rows:
        session.expunge(row)  # They are about to change behind the session's back.
    return {row.id: row for row in rows}


def _columns(
    paper: Paper, parts: Sequence[PaperRow], origin: Origin, version: int
) -> dict[str, Any]:
    """A paper's columns, given the rows that it is made from."""
    arrived = [row for row in parts if row.arrived_in is not None]
    first = min(arrived, key=lambda row: row.arrived_in or 0, default=None)
    referenced_in = first.referenced_in if first else None
    if first and paper.references and not first.has_references:
        referenced_in = version
    vouched = origin is not Origin.UPLOAD or any(row.vouched for row in parts)
    readable = bool(paper.title) and not paper.withdrawn and paper.kind != PROCEEDINGS
    return {
        "key": paper.id,
        "title": paper.title,
        "date": paper.date,
        "vouched": vouched,
        "recommendable": vouched and readable,
        "has_references": bool(paper.references),
        "dormant": origin is Origin.DUMP and all(row.dormant for row in parts),
        "arrived_at": first.arrived_at if first else None,
        "arrived_in": first.arrived_in if first else None,
        "referenced_in": referenced_in,
    }


def _absorb(session: Session, survivor_of: dict[int, int]) -> None:
    for gone, survivor in survivor_of.items():
        for table in (RecordRow, IdentifierRow):
            session.exec(update(table).where(col(table.paper_id) == gone).values(paper_id=survivor))
        session.exec(delete(PaperRow).where(col(PaperRow.id) == gone))


def _store_records(session: Session, records: Iterable[NewRecord], groups: Groups) -> None:
    rows = [
        {
            "fingerprint": new.fingerprint,
            "paper_id": groups.paper_of(new),
            "origin": new.record.origin.value,
            "title_key": new.title_key,
            "content": new.content,
        }
        for new in records
    ]
    insert_many(session, RecordRow, rows, overwrite=["title_key", "content"])


def _store_identifiers(session: Session, papers: dict[int, Paper]) -> None:
    aliases = [{"value": v, "paper_id": i} for i, p in papers.items() for v in (p.id, *p.aliases)]
    insert_many(session, IdentifierRow, aliases)


def _store_authors(
    session: Session, papers: dict[int, Paper], origin: Origin, known: Collection[int]
) -> None:
    for chunk in chunks(i for i in papers if i in known):
        session.exec(delete(AuthorshipRow).where(col(AuthorshipRow.paper_id).in_(chunk)))
    bylines = {i: p.authors for i, p in papers.items() if p.kind != PROCEEDINGS}
    authorships = [{"person_key": a.key, "paper_id": i} for i in bylines for a in bylines[i]]
    insert_many(session, AuthorshipRow, authorships)
    authors = {author for byline in bylines.values() for author in byline}
    # The dump's pids come from its own people, who are stored first.
    people.mention(session, [a for a in authors if not (a.pid and origin is Origin.DUMP)])
