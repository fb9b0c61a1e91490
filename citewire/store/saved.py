"""Queries on saved papers and their collections."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime

from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, func, select

from citewire.store import bulk
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.saved import CollectionRow, SavedRow

_SAVED_AS = aliased(IdentifierRow)
_HOLDING = (
    select(IdentifierRow.value, SavedRow.collection_id)
    .join(_SAVED_AS, col(_SAVED_AS.paper_id) == IdentifierRow.paper_id)
    .join(SavedRow, col(SavedRow.identifier) == _SAVED_AS.value)
)


def collections(session: Session, subscriber_id: int) -> Sequence[CollectionRow]:
    """Return a subscriber's collections, the oldest first."""
    query = select(CollectionRow).where(CollectionRow.subscriber_id == subscriber_id)
    return session.exec(query.order_by(col(CollectionRow.id))).all()


def interests_of_each(
    session: Session, subscriber_ids: Collection[int]
) -> dict[int, list[CollectionRow]]:
    """Return the collections that each subscriber uses as interests, the oldest first."""
    theirs = one_of(session, CollectionRow.subscriber_id, subscriber_ids)
    query = select(CollectionRow).where(theirs, CollectionRow.is_interest)
    rows = session.exec(query.order_by(col(CollectionRow.id)))
    return by_subscriber((row.subscriber_id, row) for row in rows if row.subscriber_id)


def sizes(
    session: Session, collection_ids: Collection[int], *, public_only: bool = False
) -> dict[int, int]:
    """Return the number of papers in each collection that has any."""
    query = (
        select(SavedRow.collection_id, func.count(col(IdentifierRow.paper_id).distinct()))
        .join(IdentifierRow, col(IdentifierRow.value) == SavedRow.identifier)
        .where(col(SavedRow.collection_id).in_(collection_ids))
    )
    if public_only:
        query = query.join(PaperRow).where(PaperRow.vouched)
    return dict(session.exec(query.group_by(col(SavedRow.collection_id))).all())


def keys(
    session: Session,
    collection_ids: Collection[int],
    offset: int = 0,
    limit: int | None = None,
    *,
    public_only: bool = False,
) -> dict[str, datetime]:
    """Return the keys of the papers in these collections and when each was saved, latest first."""
    saved_at = func.max(SavedRow.saved_at)
    query = (
        select(PaperRow.key, saved_at)
        .join(IdentifierRow)
        .join(SavedRow, col(SavedRow.identifier) == IdentifierRow.value)
        .where(col(SavedRow.collection_id).in_(collection_ids))
        .group_by(PaperRow.key)
        .order_by(saved_at.desc(), PaperRow.key)
    )
    if public_only:
        query = query.where(PaperRow.vouched)
    return dict(session.exec(query.offset(offset).limit(limit)).all())


def titles(session: Session, collection_ids: Collection[int], reader: int) -> dict[str, str]:
    """Return by key the titles of the public papers and the reader's own, latest saved first."""
    query = (
        select(PaperRow.key, PaperRow.title)
        .join(IdentifierRow)
        .join(SavedRow, col(SavedRow.identifier) == IdentifierRow.value)
        .join(CollectionRow)
        .where(col(SavedRow.collection_id).in_(collection_ids))
        .where(col(PaperRow.vouched) | (col(CollectionRow.subscriber_id) == reader))
        .order_by(col(SavedRow.saved_at).desc(), PaperRow.key)
    )
    return dict(session.exec(query).all())


def added_by(session: Session, subscriber_id: int) -> Sequence[SavedRow]:
    """Return what a subscriber has added to collections that are not theirs, the oldest first."""
    query = select(SavedRow).join(CollectionRow).where(SavedRow.added_by == subscriber_id)
    query = query.where(col(CollectionRow.subscriber_id).is_distinct_from(subscriber_id))
    return session.exec(query.order_by(col(SavedRow.saved_at), SavedRow.identifier)).all()


def holding(
    session: Session, collection_ids: Collection[int], identifiers: Collection[str]
) -> dict[str, set[int]]:
    """Return, for each identifier of a saved paper, those of the collections that hold it."""
    if not collection_ids:
        return {}
    query = _HOLDING.where(
        one_of(session, IdentifierRow.value, identifiers),
        col(SavedRow.collection_id).in_(collection_ids),
    )
    found = defaultdict(set)
    for identifier, collection_id in session.exec(query):
        found[identifier].add(collection_id)
    return dict(found)


def add(
    session: Session, collection_id: int, identifier: str, now: datetime, added_by: int
) -> None:
    """Save a paper, unless the collection already has it under any of its identifiers."""
    if not holding(session, [collection_id], [identifier]):
        columns = ["collection_id", "identifier", "saved_at", "added_by"]
        bulk.insert(session, SavedRow, columns, [(collection_id, identifier, now, added_by)])


def remove(
    session: Session, collection_id: int, identifier: str, added_by: int | None = None
) -> datetime | None:
    """Remove a paper under any of its identifiers, and return when it was saved.

    With `added_by`, it is removed only if that subscriber added it.
    """
    paper = select(IdentifierRow.paper_id).where(IdentifierRow.value == identifier)
    aliases = select(IdentifierRow.value).where(col(IdentifierRow.paper_id).in_(paper))
    within = col(SavedRow.collection_id) == collection_id
    removal = delete(SavedRow).where(within, col(SavedRow.identifier).in_(aliases))
    if added_by:
        removal = removal.where(col(SavedRow.added_by) == added_by)
    return max(session.exec(removal.returning(col(SavedRow.saved_at))).scalars(), default=None)
