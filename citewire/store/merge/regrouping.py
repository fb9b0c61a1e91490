"""Sorts the records of linked catalog rows into papers again, and stores each record's place."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, select

from citewire.model import matching, partition
from citewire.model.paper import Paper
from citewire.model.records import Origin, Record
from citewire.store import bulk, catalog
from citewire.store.database import chunks
from citewire.store.merge.grouping import Groups, NewRecord
from citewire.store.tables.catalog import DisputeRow, IdentifierRow, RecordRow, SplitRow


@dataclass(slots=True)
class Member:
    """A stored or new record, with all the identifiers that its source gave."""

    fingerprint: str
    record: Record
    title_key: str | None
    paper_id: int | None = None
    """The row that it has belonged to so far."""
    content: str | None = None
    """Its JSON, if that is new and must be stored."""
    was_disputed: bool = False
    disputed: frozenset[str] = frozenset()
    """Its identifiers that belong to another paper."""

    def revise(self, paper: Paper) -> None:
        self.record, self.content = replace(self.record, paper=paper), catalog.to_json(paper)

    @property
    def counted(self) -> Record:
        """The record as the catalog uses it."""
        if not self.disputed:
            return self.record
        return replace(self.record, paper=partition.without(self.record.paper, self.disputed))


@dataclass(slots=True)
class Cluster:
    """Records that are linked by identifiers or titles. Nearly always they are one paper."""

    members: list[Member] = field(default_factory=list)
    obsolete: list[str] = field(default_factory=list)
    """The fingerprints of stored records that a new one has replaced."""

    def add(self, new: NewRecord, row_id: int | None) -> None:
        """Adds a record, which may replace or correct an earlier one from its source."""
        added = Member(new.fingerprint, new.record, new.title_key, content=new.content)
        if not self.members:
            added.paper_id = row_id  # A row is without records while its upload is replaced.
        for old in [member for member in self.members if member.paper_id is not None]:
            if old.fingerprint == new.fingerprint or _replaces(added, old):
                self.members.remove(old)
                self.obsolete.append(old.fingerprint)
                added.paper_id = old.paper_id
            elif _comparable(added, old) and (
                lost := partition.withdrawn_by(new.record, old.record)
            ):
                old.revise(partition.without(old.record.paper, lost))
        self.members.append(added)

    def papers(self, splits: Collection[tuple[str, str]]) -> list[list[Member]]:
        """Returns the members of each paper, and notes their disputed identifiers."""
        sources = [m for m in self.members if m.record.origin is not Origin.UPLOAD]
        parts = partition.partition([m.record for m in sources], splits) if sources[1:] else []
        if len(parts) < 2:
            return [self.members]
        papers = {part: list[Member]() for part in parts}
        part_of = {name: part for part in parts for name in part.subjects}
        for member in sources:
            part = part_of[partition.subject(member.record)]
            member.disputed = member.record.paper.identifiers - part.identifiers
            papers[part].append(member)
        for upload in (m for m in self.members if m.record.origin is Origin.UPLOAD):
            papers[max(parts, key=lambda part: _fit(upload, part, papers[part]))].append(upload)
        return list(papers.values())


def _comparable(new: Member, old: Member) -> bool:
    """DBLP's records replace each other by fingerprint, and an upload corrects nothing."""
    origin = new.record.origin
    return origin is old.record.origin and origin not in (Origin.DBLP, Origin.DUMP, Origin.UPLOAD)


def _replaces(new: Member, old: Member) -> bool:
    # If both were kept, a source that returned to its first version would seem to say nothing new.
    return _comparable(new, old) and partition.is_repeat(new.record.paper, old.record.paper)


def _fit(
    upload: Member, part: partition.RecordGroup, members: Sequence[Member]
) -> tuple[bool, ...]:
    """An upload follows its identifier, else its title, else the records that it was with."""
    paper = upload.record.paper
    titled = (m for m in members if upload.title_key and m.title_key == upload.title_key)
    return (
        paper.id in part.identifiers,
        any(matching.same_paper(paper, member.record.paper) for member in titled),
        any(member.paper_id == upload.paper_id for member in members),
    )


def link_rivals(session: Session, groups: Groups) -> None:
    """Joins to the groups every paper that is linked to one of theirs, but was kept apart from it.

    A new record can change which of these papers belong together. If any were left out, the result
    would depend on the order in which the records came.
    """
    disputes = _disputes(session)
    waiting = set(groups.members())
    while waiting:
        links = [(ours, other) for ours in waiting for other in disputes.get(ours, ())]
        links += _title_matches(session, waiting)
        waiting = {other for _, other in links if other not in groups.members()}
        for link in links:
            groups.join(link)


def _disputes(session: Session) -> dict[int, set[int]]:
    """Returns for each paper the others that claim one of its identifiers, or own one it claims."""
    query = (
        select(RecordRow.paper_id, IdentifierRow.paper_id)
        .join(DisputeRow, col(DisputeRow.fingerprint) == RecordRow.fingerprint)
        .join(IdentifierRow, col(IdentifierRow.value) == DisputeRow.identifier)
    )
    rivals = defaultdict(set)
    for claimant, owner in session.exec(query):
        rivals[claimant].add(owner)
        rivals[owner].add(claimant)
    return rivals


def _title_matches(session: Session, paper_ids: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Yields each of these papers with each other paper that has a record of matching title."""
    ours, theirs = aliased(RecordRow), aliased(RecordRow)
    query = select(ours.paper_id, theirs.paper_id, ours.content, theirs.content).where(
        ours.title_key == theirs.title_key,
        ours.paper_id != theirs.paper_id,
        ours.origin != Origin.UPLOAD,
        theirs.origin != Origin.UPLOAD,
    )
    for chunk in chunks(paper_ids):
        for one, other, *contents in session.exec(query.where(col(ours.paper_id).in_(chunk))):
            if matching.same_paper(*map(catalog.from_json, contents)):
                yield one, other


def load(session: Session, groups: Groups, *, as_given: bool) -> defaultdict[int, Cluster]:
    """Returns each group's stored records. With `as_given`, they have their disputed ids too."""
    clusters = defaultdict[int, Cluster](Cluster)
    for chunk in chunks(groups.members()):
        ours = col(RecordRow.paper_id).in_(chunk)
        disputes = select(DisputeRow.fingerprint, DisputeRow.content).join(RecordRow).where(ours)
        given = dict(session.exec(disputes).all()) if as_given else {}
        query = RecordRow.__table__.select().where(ours)  # type: ignore[attr-defined]
        for row in session.connection().execute(query.order_by(RecordRow.fingerprint)):
            paper = catalog.from_json(given.get(row.fingerprint, row.content))
            record = Record(Origin(row.origin), paper)
            member = Member(row.fingerprint, record, row.title_key, row.paper_id)
            member.was_disputed = row.fingerprint in given
            clusters[groups.root(row.paper_id)].members.append(member)
    return clusters


def adopt_identifiers(
    session: Session, groups: Groups, clusters: Mapping[int, Cluster], records: Sequence[NewRecord]
) -> None:
    """Writes into stored records the identifiers that a migration gave their papers.

    Feeds and files are now read with other ids than before, and only records link papers.
    """
    unlisted = defaultdict(list)
    for new in records:
        if cluster := clusters.get(groups.paper_of(new)):
            given = (member.record.paper.identifiers for member in cluster.members)
            for identifier in new.record.paper.identifiers.difference(*given):
                unlisted[identifier].append(new.record.paper)
    for identifier, paper_id in catalog.row_ids(session, unlisted).items():
        for member in clusters[groups.root(paper_id)].members:
            old = member.record.paper
            read_by_us = member.record.origin in (Origin.FEED, Origin.IMPORT)
            same = any(matching.similar_titles(old, paper) for paper in unlisted[identifier])
            if member.paper_id == paper_id and read_by_us and same:
                member.revise(replace(old, aliases=(*old.aliases, identifier)))


def splits(session: Session) -> set[tuple[str, str]]:
    return set(session.exec(select(SplitRow.one, SplitRow.other)))


def save(session: Session, papers: dict[int, list[Member]], obsolete: Iterable[str]) -> None:
    """Stores the records that are new, corrected or disputed, or that moved to another row."""
    changed = [
        (paper_id, m)
        for paper_id, members in papers.items()
        for m in members
        if m.content or m.disputed or m.was_disputed or m.paper_id != paper_id
    ]
    rewritten = (m.fingerprint for _, m in changed if m.paper_id is not None)
    for chunk in chunks({*obsolete, *rewritten}):
        session.exec(delete(RecordRow).where(col(RecordRow.fingerprint).in_(chunk)))
    rows = (
        (m.fingerprint, paper_id, m.record.origin.value, m.title_key, _content(m))
        for paper_id, m in changed
    )
    bulk.insert(
        session, RecordRow, ["fingerprint", "paper_id", "origin", "title_key", "content"], rows
    )
    disputes = (
        (m.fingerprint, identifier, catalog.to_json(m.record.paper))
        for _, m in changed
        for identifier in m.disputed
    )
    bulk.insert(session, DisputeRow, ["fingerprint", "identifier", "content"], disputes)


def _content(member: Member) -> str:
    return (not member.disputed and member.content) or catalog.to_json(member.counted.paper)
