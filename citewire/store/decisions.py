"""A collection's own ratings: the papers that it holds are relevant, and the rejected are not.

A paper that is both held and rejected is relevant only if the collection's owner has saved it.
"""

from collections.abc import Collection, Mapping
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import ColumnElement, Select, Subquery, literal, select, union_all
from sqlmodel import Session, col, delete

from citewire.store import bulk, catalog
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.decisions import RejectedRow
from citewire.store.tables.saved import CollectionRow, SavedRow


class Decision(NamedTuple):
    relevant: bool
    made_at: datetime
    is_owners: bool
    """False for a paper that a colleague has added."""


def every() -> Subquery:
    """Returns all collections' decisions: `collection_id`, `identifier` and a `Decision`."""
    rejected: Select[int, str, bool, datetime, bool] = select(
        col(RejectedRow.collection_id),
        col(RejectedRow.identifier),
        literal(False).label("relevant"),
        col(RejectedRow.rejected_at).label("made_at"),
        literal(True).label("is_owners"),
    )
    held = select(
        col(SavedRow.collection_id),
        col(SavedRow.identifier),
        literal(True),
        col(SavedRow.saved_at),
        col(SavedRow.added_by).is_not_distinct_from(CollectionRow.subscriber_id),
    )
    return union_all(rejected, held.join_from(SavedRow, CollectionRow)).subquery()


def is_followed() -> ColumnElement[bool]:
    """Returns the condition that new papers are sought for a collection.

    They are if it has a section in the digest, or a rejected paper. Others are mere lists.
    """
    rejecting = select(col(RejectedRow.collection_id)).correlate(None)
    return col(CollectionRow.is_interest) | col(CollectionRow.id).in_(rejecting)


def kept_by_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, list[list[str]]]:
    """Returns by subscriber id the identifiers of the papers in each followed collection."""
    owner = col(CollectionRow.subscriber_id)
    query = (
        select(owner, col(CollectionRow.id), col(SavedRow.identifier))
        .join_from(CollectionRow, SavedRow)
        .where(one_of(session, owner, subscriber_ids), is_followed())
        .order_by(col(CollectionRow.id))
    )
    collections = groupby(session.execute(query), lambda row: row[:2])
    return by_subscriber((of[0], [row[2] for row in rows]) for of, rows in collections)


def of(session: Session, collection_id: int) -> dict[str, Decision]:
    """Returns a collection's decisions by paper key. The rejected papers come first."""
    return of_each(session, [collection_id])[collection_id]


def of_each(session: Session, collection_ids: Collection[int]) -> dict[int, dict[str, Decision]]:
    found: dict[int, dict[str, Decision]] = {number: {} for number in collection_ids}
    if not found:
        return found
    made = every().c
    query = (
        select(made.collection_id, col(PaperRow.key), made.relevant, made.made_at, made.is_owners)
        .join_from(PaperRow, IdentifierRow)
        .where(made.identifier == IdentifierRow.value, made.collection_id.in_(collection_ids))
        .order_by(made.relevant, made.made_at, col(PaperRow.key))
    )
    for number, key, relevant, made_at, is_owners in session.execute(query):
        if is_owners or key not in found[number]:
            found[number][key] = Decision(relevant, made_at, is_owners)
    return found


def on_papers(
    session: Session, collection_id: int, identifiers: Collection[str]
) -> dict[str, bool]:
    """Returns whether each decided one of these papers is relevant, by the given identifier."""
    named = catalog.identifiers_of(session, identifiers)
    made = every().c
    query = select(made.identifier, made.is_owners, made.relevant).where(
        made.collection_id == collection_id,
        one_of(session, made.identifier, {alias for _, alias in named}),
    )
    rows = session.execute(query.order_by(made.is_owners, made.relevant))
    said = {alias: (is_owners, relevant) for alias, is_owners, relevant in rows}
    decided = ((said[alias], given) for given, alias in named if alias in said)
    return {given: relevant for (_, relevant), given in sorted(decided)}


def record(
    session: Session, collection: CollectionRow, decided: Mapping[str, bool | None], now: datetime
) -> None:
    """Replaces the decisions on these papers, under any of their identifiers. None removes one."""
    aliases = {alias for _, alias in catalog.identifiers_of(session, decided)}
    for table in (RejectedRow, SavedRow):
        within = col(table.collection_id) == collection.id
        session.exec(delete(table).where(within, one_of(session, table.identifier, aliases)))
    rejected = ((collection.id, key, now) for key, said in decided.items() if said is False)
    bulk.insert(session, RejectedRow, ["collection_id", "identifier", "rejected_at"], rejected)
    kept = ((collection.id, key, now, collection.subscriber_id) for key in decided if decided[key])
    bulk.insert(session, SavedRow, ["collection_id", "identifier", "saved_at", "added_by"], kept)
