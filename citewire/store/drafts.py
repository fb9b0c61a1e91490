"""Queries on collections' drafts."""

from collections.abc import Collection

from sqlmodel import Session, select

from citewire.store import catalog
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


def cited_keys(session: Session, rows: Collection[DraftRow]) -> dict[int, list[str]]:
    """Returns the keys of the public papers that each draft cites, by its collection's id."""
    pairs = [(row.collection_id, entry) for row in rows for entry in row.content.references]
    found = catalog.recognised(session, [entry for _, entry in pairs])
    keys = catalog.keys(session, filter(None, found))
    cited: dict[int, list[str]] = {row.collection_id: [] for row in rows}
    for (collection_id, _), identifier in zip(pairs, found, strict=True):
        if identifier:
            cited[collection_id].append(keys[identifier])
    return cited
