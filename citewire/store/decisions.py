"""A collection's own ratings: the papers that it holds are relevant, and the rejected are not."""

from collections.abc import Collection, Mapping
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import ColumnElement, Subquery, literal, select, union_all
from sqlmodel import Session, col, delete

from citewire.store import bulk, catalog
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.decisions import RejectedRow
from citewire.store.tables.saved import CollectionRow, SavedRow

_TABLES = ((RejectedRow, False, "rejected_at"), (SavedRow, True, "saved_at"))
"""Each table, whether its papers are relevant, and its column of times."""


class Decision(NamedTuple):
    relevant: bool
    made_at: datetime


def every() -> Subquery:
    """Returns all collections' decisions: `collection_id`, `identifier`, `relevant`, `made_at`."""
    return union_all(
        *(
            select(
                col(table.collection_id),
                col(table.identifier),
                literal(relevant).label("relevant"),
                col(getattr(table, time)).label("made_at"),
            )
            for table, relevant, time in _TABLES
        )
    ).subquery()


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
        select(made.collection_id, col(PaperRow.key), made.relevant, made.made_at)
        .join_from(PaperRow, IdentifierRow)
        .where(made.identifier == IdentifierRow.value, made.collection_id.in_(collection_ids))
        .order_by(made.relevant, made.made_at, col(PaperRow.key))
    )
    for number, key, relevant, made_at in session.execute(query):
        found[number][key] = Decision(relevant, made_at)
    return found


def on_papers(
    session: Session, collection_id: int, identifiers: Collection[str]
) -> dict[str, bool]:
    """Returns whether each decided one of these papers is relevant, by the given identifier."""
    named = catalog.identifiers_of(session, identifiers)
    made = every().c
    query = select(made.identifier, made.relevant).where(made.collection_id == collection_id)
    query = query.where(one_of(session, made.identifier, {alias for _, alias in named}))
    said = dict(session.execute(query.order_by(made.relevant)).all())
    decided = ((said[alias], given) for given, alias in named if alias in said)
    return {given: relevant for relevant, given in sorted(decided)}


def record(
    session: Session, collection_id: int, decided: Mapping[str, bool | None], now: datetime
) -> None:
    """Replaces the decisions on these papers, under any of their identifiers. None removes one."""
    aliases = {alias for _, alias in catalog.identifiers_of(session, decided)}
    for table, relevant, time in _TABLES:
        within = col(table.collection_id) == collection_id
        session.exec(delete(table).where(within, one_of(session, table.identifier, aliases)))
        rows = ((collection_id, key, now) for key, said in decided.items() if said is relevant)
        bulk.insert(session, table, ["collection_id", "identifier", time], rows)
