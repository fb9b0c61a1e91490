"""Writing to the catalog: records go in, and merge into one row for each paper."""

import hashlib
import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import count
from typing import Any

from sqlmodel import Session, col, delete, func, select, update

from citewire.model import identifiers, matching, names
from citewire.model.paper import PROCEEDINGS, Paper
from citewire.model.records import Origin, Record, combine
from citewire.store import bulk, catalog, people, readers_papers
from citewire.store.database import chunks
from citewire.store.merge import regrouping
from citewire.store.merge.grouping import Groups, NewRecord, group
from citewire.store.merge.regrouping import Member
from citewire.store.tables.catalog import (
    AuthorshipRow,
    CatalogRow,
    DisputeRow,
    IdentifierRow,
    PaperRow,
    RecordRow,
)
from citewire.store.tables.polling import LookupRow

_DERIVED = [name for name in PaperRow.model_fields if name != "id"]
_STILL_NEWS = timedelta(weeks=6)


@dataclass(frozen=True, slots=True)
class Merged:
    added: int
    """By how many papers the catalog grew."""
    arrivals: list[Paper]


@dataclass(frozen=True, slots=True)
class _Change:
    origin: Origin
    version: int
    now: datetime
    announced: Set[str] = frozenset()
    """The ids of the papers that the source announces as new."""


def add(session: Session, papers: Sequence[Paper], origin: Origin, now: datetime) -> Merged:
    """Merges records into the catalog. A fresh one makes its paper arrive, unless it has before."""
    version = _lock(session) + 1
    records = _unseen(session, papers, origin)
    groups = group(session, records)
    announced = {identifiers.canonical(paper.id) for paper in papers if paper.fresh}
    for row in _rows(session, catalog.row_ids(session, announced).values()).values():
        if row.arrived_in is None:
            groups.join([row.id])
    change = _Change(origin, version, now, announced)
    merged = _rewrite(session, groups, records, change) if groups.members() else Merged(0, [])
    for chunk in chunks(announced):
        unmarked = (col(IdentifierRow.value).in_(chunk), ~col(IdentifierRow.announced))
        session.exec(update(IdentifierRow).where(*unmarked).values(announced=True))
    return merged


def regroup(session: Session, paper_ids: Collection[int], now: datetime) -> None:
    """Sorts the records of these rows into papers again, after a split was made or undone."""
    change, groups = _Change(Origin.IMPORT, _lock(session) + 1, now), Groups()
    groups.join(paper_ids)
    _rewrite(session, groups, [], change)


def _rewrite(
    session: Session, groups: Groups, records: Sequence[NewRecord], change: _Change
) -> Merged:
    """Writes the rows of all papers in the groups, from their stored records and the new ones."""
    trusted = change.origin is not Origin.UPLOAD  # An upload neither joins nor parts papers.
    if trusted:
        regrouping.link_rivals(session, groups)
    before = _rows(session, groups.members())
    clusters = regrouping.load(session, groups, as_given=trusted)
    if trusted:
        regrouping.adopt_identifiers(session, groups, clusters, records)
    for new in records:
        root = groups.paper_of(new)
        clusters[root].add(new, root if root in before else None)
    splits = regrouping.splits(session)
    divided = (c.papers(splits) if trusted else [c.members] for _, c in sorted(clusters.items()))
    members, heirs = _number(session, [paper for papers in divided for paper in papers], before)
    contents = {i: [member.counted for member in listed] for i, listed in members.items()}
    combined = {i: combine(contents[i]) for i in sorted(contents)}

    came_from = {i: {m.paper_id for m in members[i] if m.paper_id is not None} for i in members}
    unannounced = _unannounced(session, came_from, combined)

    rows, arrivals = [], []
    for i, paper in combined.items():
        parts = [before[row] for row in came_from[i]]
        arrived = [p for p in parts if p.arrived_in is not None and (p.id, i) not in unannounced]
        columns = _columns(paper, parts, arrived, change)
        announced = not change.announced.isdisjoint((paper.id, *paper.aliases))
        if _was_hidden(paper, parts, change.now) if arrived else announced:
            columns.update(arrived_in=change.version, arrived_at=change.now, dormant=False)
            arrivals.append(paper)
        elif announced:
            columns.update(announced_in=change.version)
        rows.append([i, *(columns[name] for name in _DERIVED)])
    bulk.insert(session, PaperRow, ["id", *_DERIVED], rows, overwrite=_DERIVED)
    regrouping.save(session, members, (f for c in clusters.values() for f in c.obsolete))
    absorbed = {gone: heir for gone, heir in heirs.items() if gone != heir}
    _absorb(session, absorbed)
    _store_identifiers(session, combined)
    if trusted:
        _blank_uploads(session, contents)
        _store_authors(session, combined, change.origin, known=before.keys())
    # An index drops a paper's old entry only when a changed paper has its key as an identifier.
    known_as = {i for paper in combined.values() for i in (paper.id, *paper.aliases)}
    if any(row.key not in known_as and not row.dormant for row in before.values()):
        outdate_indexes(session)
    session.exec(update(CatalogRow).values(version=change.version))
    return Merged(len(combined.keys() - before.keys()) - len(absorbed), arrivals)


def _number(
    session: Session, papers: Sequence[list[Member]], before: Mapping[int, PaperRow]
) -> tuple[dict[int, list[Member]], dict[int, int]]:
    """Returns each paper's records by its row id, and the row id that each old row passes to.

    An old row passes to the paper that has its key, or else to one that has a record from it.
    """
    places = {}
    for place, members in enumerate(papers):
        for member in members:
            row = before.get(member.paper_id or 0)
            if row and (row.id not in places or row.key in member.counted.paper.identifiers):
                places[row.id] = place
    oldest = {place: row_id for row_id, place in sorted(places.items(), reverse=True)}
    unused = count((session.exec(select(func.max(PaperRow.id))).one() or 0) + 1)
    numbered = {oldest.get(place) or next(unused): members for place, members in enumerate(papers)}
    return numbered, {row_id: oldest[place] for row_id, place in places.items()}


def _unannounced(
    session: Session,
    came_from: Mapping[int, Set[int]],
    papers: Mapping[int, Paper],
) -> set[tuple[int, int]]:
    """Returns the pairs of a row that is divided and a paper from it that was not the news.

    Such a paper does not count as arrived, just as if it had never been merged into that row.
    """
    heirs = defaultdict(set)
    for paper_id, rows in came_from.items():
        for row in rows:
            heirs[row].add(paper_id)
    pairs: set[tuple[int, int]] = set()
    for row in (row for row, divided_into in heirs.items() if len(divided_into) > 1):
        marked = (IdentifierRow.paper_id == row, IdentifierRow.announced)
        announced = session.exec(select(IdentifierRow.value).where(*marked)).all()
        others = {i for i in heirs[row] if papers[i].identifiers.isdisjoint(announced)}
        if others != heirs[row]:  # Otherwise a correction has removed the announced identifier.
            pairs.update((row, i) for i in others)
    return pairs


def _was_hidden(paper: Paper, parts: Sequence[PaperRow], now: datetime) -> bool:
    """Whether this is a recent preprint that digests could only show as another paper."""
    if len(parts) != 1 or not identifiers.arxiv_id(paper.id):
        return False
    [row] = parts
    other = identifiers.arxiv_id(row.key) and row.key not in paper.identifiers
    recent = row.arrived_at and now - row.arrived_at <= _STILL_NEWS
    return bool(other and recent and row.title != paper.title)


def mark_citing(session: Session, identifiers: Collection[str]) -> None:
    """Notes that these papers were just found to cite others, so that alerts look at them again."""
    if paper_ids := set(catalog.row_ids(session, identifiers).values()):
        version = _lock(session) + 1
        for some in chunks(paper_ids):
            these = update(PaperRow).where(col(PaperRow.id).in_(some))
            session.exec(these.values(referenced_in=version))
        session.exec(update(CatalogRow).values(version=version))


def wake(session: Session, person_keys: Collection[str], paper_keys: Collection[str]) -> None:
    """Adds to the index these dormant papers, and those by these people and their coauthors."""
    theirs = select(AuthorshipRow.paper_id).where(col(AuthorshipRow.person_key).in_(person_keys))
    circle = select(AuthorshipRow.person_key).where(col(AuthorshipRow.paper_id).in_(theirs))
    near = select(AuthorshipRow.paper_id).where(col(AuthorshipRow.person_key).in_(circle))
    # This runs for every plan, and rarely changes anything, so check before taking the lock.
    dormant = select(PaperRow.id).where(PaperRow.dormant)
    if session.exec(dormant.limit(1)).first() is None:
        return
    named = chunks(catalog.row_ids(session, paper_keys).values())
    wanted = [col(PaperRow.id).in_(near), *map(col(PaperRow.id).in_, named)]
    found = (session.exec(dormant.where(condition)) for condition in wanted)
    if sleeping := {paper_id for ids in found for paper_id in ids}:
        version = _lock(session) + 1
        for some in chunks(sleeping):
            these = update(PaperRow).where(col(PaperRow.id).in_(some), col(PaperRow.dormant))
            session.exec(these.values(dormant=False, changed_in=version))
        session.exec(update(CatalogRow).values(version=version))


def drop_orphaned_uploads(session: Session) -> list[str]:
    """Deletes the uploaded papers that nobody holds or has rated, and returns their titles."""
    version = _lock(session)
    held = col(IdentifierRow.value).in_(readers_papers.identifiers())
    in_libraries = select(IdentifierRow.paper_id).where(held)
    orphaned = (~col(PaperRow.vouched), col(PaperRow.id).not_in(in_libraries))
    titles = list(session.exec(select(PaperRow.title).where(*orphaned)))
    if known_as := session.exec(select(IdentifierRow.value).join(PaperRow).where(*orphaned)).all():
        for chunk in chunks(known_as):
            session.exec(delete(LookupRow).where(col(LookupRow.identifier).in_(chunk)))
        session.exec(delete(PaperRow).where(*orphaned))
        session.exec(update(CatalogRow).values(version=version + 1))
    return titles


def outdate_indexes(session: Session) -> None:
    """Gives the catalog a new id, so that every machine builds its index from nothing."""
    session.exec(update(CatalogRow).values(id=secrets.token_hex(8)))


def retract_uploads(session: Session, keys: Collection[str]) -> None:
    """Deletes the uploaded records of these papers. The caller adds their replacements."""
    if keys:
        _lock(session)
        _drop_uploads(session, catalog.row_ids(session, keys).values())


def _drop_uploads(session: Session, paper_ids: Collection[int]) -> None:
    uploads = col(RecordRow.origin) == Origin.UPLOAD
    session.exec(delete(RecordRow).where(uploads, col(RecordRow.paper_id).in_(paper_ids)))


def _blank_uploads(session: Session, contents: Mapping[int, Sequence[Record]]) -> None:
    """Once a source has described a paper, all that is kept of an upload is its identifier."""
    if uploaded := {
        (record.paper.id, i)
        for i, records in contents.items()
        for record in records
        if record.origin is Origin.UPLOAD
    }:
        _drop_uploads(session, {i for _, i in uploaded})
        _store_records(
            session,
            ((_new_record(Paper(id=key, title=""), Origin.UPLOAD), i) for key, i in uploaded),
        )


def _lock(session: Session) -> int:
    return session.exec(select(CatalogRow.version).with_for_update()).one()


def _unseen(session: Session, papers: Iterable[Paper], origin: Origin) -> list[NewRecord]:
    """Returns the records that are not stored yet, or that have changed."""
    records = {new.fingerprint: new for new in (_new_record(paper, origin) for paper in papers)}
    as_given = func.coalesce(DisputeRow.content, RecordRow.content)
    query = select(RecordRow.fingerprint, as_given).outerjoin(DisputeRow).distinct()
    for chunk in chunks(list(records)):
        stored = session.exec(query.where(col(RecordRow.fingerprint).in_(chunk)))
        for fingerprint, content in stored:
            if content == records[fingerprint].content:
                del records[fingerprint]
    return list(records.values())


def _new_record(paper: Paper, origin: Origin) -> NewRecord:
    paper = replace(paper, fresh=False) if paper.fresh else paper
    content = catalog.to_json(paper)
    # Papers move between namesakes' lists, so their new record replaces the old. Others are added.
    if origin in (Origin.DBLP, Origin.DUMP, Origin.OPENALEX_LIST):
        subject = matching.dblp_key(paper) or paper.id
    else:
        subject = f"{paper.id} {hashlib.blake2b(content.encode(), digest_size=8).hexdigest()}"
    # Files come in the order of their ids, so such keys are neighbours in the table's index.
    fingerprint = f"{origin} {subject}"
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
    paper: Paper, parts: Sequence[PaperRow], arrived: Sequence[PaperRow], change: _Change
) -> dict[str, Any]:
    """Returns a paper's columns, given its records' former rows and which of these arrived."""
    origin, version = change.origin, change.version
    first = min(arrived, key=lambda row: row.arrived_in or 0, default=None)
    referenced_in = max(filter(None, (row.referenced_in for row in parts)), default=None)
    has_references = bool(paper.references) and paper.has_all_references
    if first and has_references and not first.has_references:
        referenced_in = version
    from_source = origin is not Origin.UPLOAD or any(row.vouched for row in parts)
    readable = bool(paper.title) and not paper.withdrawn and paper.is_research
    return {
        "key": paper.id,
        "title": paper.title,
        "date": paper.date,
        "vouched": from_source,
        "recommendable": from_source and readable,
        "has_references": has_references,
        "dormant": origin is Origin.DUMP and all(row.dormant for row in parts),
        "arrived_at": first.arrived_at if first else None,
        "arrived_in": first.arrived_in if first else None,
        "referenced_in": referenced_in,
        "announced_in": max(filter(None, (row.announced_in for row in arrived)), default=None),
        "changed_in": version,
    }


def _absorb(session: Session, survivor_of: dict[int, int]) -> None:
    for gone, survivor in survivor_of.items():
        moved = update(IdentifierRow).where(col(IdentifierRow.paper_id) == gone)
        session.exec(moved.values(paper_id=survivor))
        session.exec(delete(PaperRow).where(col(PaperRow.id) == gone))


def _store_records(session: Session, records: Iterable[tuple[NewRecord, int]]) -> None:
    columns = ["fingerprint", "paper_id", "origin", "title_key", "content"]
    rows = (
        (new.fingerprint, paper_id, new.record.origin.value, new.title_key, new.content)
        for new, paper_id in records
    )
    bulk.insert(session, RecordRow, columns, rows, overwrite=["title_key", "content"])


def _store_identifiers(session: Session, papers: dict[int, Paper]) -> None:
    """An identifier that no record gives any more stays, so that links and ratings still work."""
    rows = sorted((value, i) for i, paper in papers.items() for value in (paper.id, *paper.aliases))
    bulk.insert(session, IdentifierRow, ["value", "paper_id"], rows, overwrite=["paper_id"])


def _store_authors(
    session: Session, papers: dict[int, Paper], origin: Origin, known: Collection[int]
) -> None:
    for chunk in chunks(i for i in papers if i in known):
        session.exec(delete(AuthorshipRow).where(col(AuthorshipRow.paper_id).in_(chunk)))
    signatures = [
        (author.key, i, author)
        for i, paper in papers.items()
        for author in paper.authors
        if paper.kind != PROCEEDINGS and len(author.name) <= names.LONGEST
    ]
    at_openalex = [(key, i) for i, paper in papers.items() for key in paper.openalex_authors]
    authorships = sorted([*((key, i) for key, i, _ in signatures), *at_openalex])
    bulk.insert(session, AuthorshipRow, ["person_key", "paper_id"], authorships)
    # The dump's pids come from its own people, who are stored first.
    listed = {(key, a.name) for key, _, a in signatures if not (a.pid and origin is Origin.DUMP)}
    people.mention(session, listed)
