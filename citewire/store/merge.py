"""Writing to the catalog: records go in, and merge into one row for each paper."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlmodel import Session, col, delete, func, select, update

from citewire.model import identifiers, matching
from citewire.model.paper import PROCEEDINGS, Paper
from citewire.model.records import Origin, Record, combine
from citewire.store import catalog, people
from citewire.store.database import chunks, insert_many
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
    highest = session.exec(select(func.max(PaperRow.id))).one() or 0
    groups = _group(session, records, first_new_id=highest + 1)
    fresh = catalog.row_ids(session, {identifiers.canonical(p.id) for p in papers if p.fresh})
    announced = {i for paper in papers if paper.fresh for i in paper.identifiers}
    before = _rows(session, {*groups.members(), *fresh.values()})
    touched = {groups.root(i) for i in groups.members()}
    touched |= {groups.root(i) for i in fresh.values() if before[i].arrived_in is None}
    if not touched:
        return Merged(0, [])

    parts = defaultdict(list)
    for row in before.values():
        parts[groups.root(row.id)].append(row)
    stored = catalog.records(session, (row.id for i in touched for row in parts[i]))
    contents = {i: [r for row in parts[i] for r in stored[row.id]] for i in touched}
    for fingerprint, paper in records.items():
        paper_id = groups.paper_of(fingerprint)
        kept = [r for r in contents[paper_id] if _fingerprint(r.paper, r.origin) != fingerprint]
        contents[paper_id] = [*kept, Record(origin, paper)]
    combined = {i: combine(group) for i, group in contents.items()}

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
    _store_records(session, records, groups, origin)
    _store_identifiers(session, combined)
    if origin is not Origin.UPLOAD:
        _store_authors(session, combined, known=before.keys())
    session.exec(update(CatalogRow).values(version=version))
    return Merged(len(touched - before.keys()) - len(absorbed), arrivals)


def wake(session: Session, person_keys: Collection[str]) -> None:
    """Bring into the index all that these people and their coauthors wrote."""
    theirs = select(AuthorshipRow.paper_id).where(col(AuthorshipRow.person_key).in_(person_keys))
    circle = select(AuthorshipRow.person_key).where(col(AuthorshipRow.paper_id).in_(theirs))
    near = select(AuthorshipRow.paper_id).where(col(AuthorshipRow.person_key).in_(circle))
    version = _lock(session)
    sleeping = update(PaperRow).where(col(PaperRow.id).in_(near), col(PaperRow.dormant))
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


def _fingerprint(paper: Paper, origin: Origin) -> str:
    """DBLP moves papers between namesakes, so its new record replaces its old. Others add up."""
    if origin in (Origin.DBLP, Origin.DUMP):
        keys = sorted(i for i in paper.identifiers if i.startswith(identifiers.DBLP))
        subject = keys[0] if keys else paper.id
    else:
        subject = catalog.to_json(paper)
    return hashlib.blake2b(f"{origin} {subject}".encode(), digest_size=16).hexdigest()


def _unseen(session: Session, papers: Iterable[Paper], origin: Origin) -> dict[str, Paper]:
    """The records that say something new, by fingerprint."""
    plain = (replace(paper, fresh=False) for paper in papers)
    records = {_fingerprint(paper, origin): paper for paper in plain}
    query = select(RecordRow.fingerprint, RecordRow.content)
    for chunk in chunks(list(records)):
        for fingerprint, content in session.exec(
            query.where(col(RecordRow.fingerprint).in_(chunk))
        ):
            if content == catalog.to_json(records[fingerprint]):
                del records[fingerprint]
    return records


class _Groups:
    """Disjoint sets of paper ids. The lowest id, which is the oldest row, stands for its set."""

    def __init__(self) -> None:
        self._parent: dict[int, int] = {}
        self._records: dict[str, int] = {}

    def members(self) -> Collection[int]:
        return self._parent.keys()

    def root(self, paper_id: int) -> int:
        while (parent := self._parent.get(paper_id, paper_id)) != paper_id:
            paper_id = parent
        return paper_id

    def place(self, fingerprint: str, paper_ids: Iterable[int]) -> None:
        """Join the papers, and put the record among them."""
        roots = {self.root(paper_id) for paper_id in paper_ids}
        self._records[fingerprint] = min(roots)
        self._parent.update(dict.fromkeys(roots, min(roots)))

    def paper_of(self, fingerprint: str) -> int:
        return self.root(self._records[fingerprint])


def _group(session: Session, records: dict[str, Paper], first_new_id: int) -> _Groups:
    known_as = {fingerprint: paper.identifiers for fingerprint, paper in records.items()}
    titles = {fingerprint: matching.title_key(paper) for fingerprint, paper in records.items()}
    by_identifier = catalog.row_ids(session, frozenset().union(*known_as.values()))
    by_title = defaultdict[str, list[tuple[int, Paper]]](list)
    for key, found in catalog.titled(session, set(filter(None, titles.values()))).items():
        by_title[key] = [(paper_id, record.paper) for paper_id, record in found]

    groups = _Groups()
    for new_id, (fingerprint, paper) in enumerate(records.items(), first_new_id):
        namesakes = by_title[key] if (key := titles[fingerprint] or "") else []
        same = [by_identifier[i] for i in known_as[fingerprint] if i in by_identifier]
        same += [paper_id for paper_id, other in namesakes if matching.same_paper(paper, other)]
        groups.place(fingerprint, same or [new_id])
        by_identifier.update(dict.fromkeys(known_as[fingerprint], groups.paper_of(fingerprint)))
        namesakes.append((groups.paper_of(fingerprint), paper))
    return groups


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


def _store_records(
    session: Session, records: dict[str, Paper], groups: _Groups, origin: Origin
) -> None:
    rows = [
        {
            "fingerprint": fingerprint,
            "paper_id": groups.paper_of(fingerprint),
            "origin": origin.value,
            "title_key": matching.title_key(paper),
            "content": catalog.to_json(paper),
        }
        for fingerprint, paper in records.items()
    ]
    insert_many(session, RecordRow, rows, overwrite=["title_key", "content"])


def _store_identifiers(session: Session, papers: dict[int, Paper]) -> None:
    aliases = [{"value": v, "paper_id": i} for i, p in papers.items() for v in (p.id, *p.aliases)]
    insert_many(session, IdentifierRow, aliases)


def _store_authors(session: Session, papers: dict[int, Paper], known: Collection[int]) -> None:
    for chunk in chunks(i for i in papers if i in known):
        session.exec(delete(AuthorshipRow).where(col(AuthorshipRow.paper_id).in_(chunk)))
    bylines = {i: p.authors for i, p in papers.items() if p.kind != PROCEEDINGS}
    authorships = [{"person_key": a.key, "paper_id": i} for i in bylines for a in bylines[i]]
    insert_many(session, AuthorshipRow, authorships)
    people.mention(session, {author for byline in bylines.values() for author in byline})
