"""Queries on collections' drafts."""

from collections.abc import Collection, Iterable

from sqlmodel import Session, col, delete, select

from citewire.model.paper import Paper
from citewire.store import catalog
from citewire.store.bulk import one_of
from citewire.store.tables.drafts import DraftLookupRow, DraftRow
from citewire.store.tables.polling import LookupRow, Need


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


def set_lookups(session: Session, collection_id: int, entries: Iterable[Paper]) -> set[str]:
    """Stores which references of a draft may be looked up. Returns the ids of the new ones."""
    its = col(DraftLookupRow.collection_id) == collection_id
    removal = delete(DraftLookupRow).where(its).returning(col(DraftLookupRow.identifier))
    earlier, by_id = set(session.scalars(removal)), {entry.id: entry for entry in entries}
    session.add_all(
        DraftLookupRow(collection_id=collection_id, identifier=identifier, entry=entry)
        for identifier, entry in by_id.items()
    )
    session.flush()
    return by_id.keys() - earlier


def reference(session: Session, identifier: str) -> Paper | None:
    """Returns what a source may be told of the reference with this id."""
    query = select(DraftLookupRow).where(DraftLookupRow.identifier == identifier)
    return next((row.entry for row in session.exec(query.limit(1))), None)


def awaited(session: Session, collection_id: int) -> set[str]:
    """Returns the ids of the draft's references about which a source has yet to answer."""
    query = (
        select(DraftLookupRow.identifier)
        .join(LookupRow, col(LookupRow.identifier) == DraftLookupRow.identifier)
        .where(DraftLookupRow.collection_id == collection_id, col(LookupRow.due_at).is_not(None))
        .where(col(LookupRow.need).in_([Need.REQUESTED, Need.MATCH]))
    )
    return set(session.exec(query))
