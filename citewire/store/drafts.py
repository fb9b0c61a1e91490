"""Queries on collections' drafts."""

from collections.abc import Collection

from sqlmodel import Session, select

from citewire.store.bulk import one_of
from citewire.store.tables.drafts import DraftRow


def of(session: Session, collection_id: int) -> DraftRow | None:
    return session.get(DraftRow, collection_id)


def of_each(session: Session, collection_ids: Collection[int]) -> dict[int, DraftRow]:
    """Returns the drafts of those collections that have one, by the collection's id."""
    if not collection_ids:
        return {}
    query = select(DraftRow).where(one_of(session, DraftRow.collection_id, collection_ids))
    return {row.collection_id: row for row in session.exec(query)}
