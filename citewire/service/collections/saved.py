"""Saving papers in named collections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session

from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.service.catalog import on_demand
from citewire.service.installation import Installation
from citewire.service.privacy import visible_paper
from citewire.service.subscribers import zotero
from citewire.store import catalog, saved, subscribers
from citewire.store.tables.saved import CollectionRow

DEFAULT_NAME = "Read later"
LONGEST_NAME = 80
_MOST_COLLECTIONS = 50
_MOST_PAPERS = 5000
"""In one collection."""
_NO_SUCH_COLLECTION = "You have no such collection. It may have been deleted: reload the page."

Places = Mapping[int, datetime]
"""When a paper was saved in each of the collections that hold it, by the collection's id."""


@dataclass(frozen=True, slots=True)
class Collection:
    id: int
    name: str
    is_interest: bool
    size: int


def collections(app: Installation, subscriber_id: int) -> list[Collection]:
    """Return a subscriber's collections, the oldest first."""
    with app.database.read() as session:
        rows = saved.collections(session, subscriber_id)
        sizes = saved.sizes(session, [row.id for row in rows])
        return [Collection(r.id, r.name, r.is_interest, sizes.get(r.id, 0)) for r in rows]


def papers(
    app: Installation,
    subscriber_id: int,
    collection_id: int | None = None,
    *,
    offset: int = 0,
    limit: int | None = None,
) -> list[Paper]:
    """Return the papers of one collection, or of all of them, the latest saved first."""
    with app.database.read() as session:
        ids = [row.id for row in _chosen(session, subscriber_id, collection_id)]
        keys = saved.keys(session, ids, offset, limit)
        found = catalog.papers(session, keys)
    return [found[key] for key in keys]


def save(
    app: Installation, subscriber_id: int, paper_id: str, collection_id: int | None = None
) -> int:
    """Save a paper in a collection, by default in "Read later", and return the collection's id.

    Saving twice changes nothing. A paper that the catalog lacks is fetched and then saved, which
    `PaperAwaitedError` says.
    """
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        rows = _chosen(session, subscriber_id, collection_id)
        if collection_id is None:
            rows = [row for row in rows if row.name.casefold() == DEFAULT_NAME.casefold()]
        row = rows[0] if rows else _create(session, subscriber_id, DEFAULT_NAME)
        if key := on_demand.known_key(app, session, paper_id):
            _add(app, session, row, key, app.clock.now())
            return row.id
        identifier = on_demand.fetchable(app, paper_id)
    key = on_demand.require(app, subscriber_id, identifier, on_demand.Purpose(collection_id=row.id))
    return save(app, subscriber_id, key, row.id)


def unsave(
    app: Installation, subscriber_id: int, paper_id: str, *collection_ids: int | None
) -> Places:
    """Remove a paper from these collections, or from all of them. Return where it was."""
    with app.database.write() as session:
        chosen = (_chosen(session, subscriber_id, one) for one in collection_ids or [None])
        return saved.remove(session, [row.id for rows in chosen for row in rows], paper_id)


def restore(app: Installation, subscriber_id: int, paper_id: str, places: Places) -> None:
    """Put a paper back where `unsave` found it, in the collections that still exist."""
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        rows = [row for row in saved.collections(session, subscriber_id) if row.id in places]
        if not rows:
            raise InputError(_NO_SUCH_COLLECTION)
        for row in rows:
            _add(app, session, row, paper_id, min(places[row.id], app.clock.now()))


def create(app: Installation, subscriber_id: int, name: str) -> int:
    """Create an empty collection, and return its id."""
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        return _create(session, subscriber_id, name).id


def change(
    app: Installation, subscriber_id: int, collection_id: int, *, name: str, is_interest: bool
) -> None:
    """Rename a collection, and choose whether recommendations are based on it."""
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        [row] = _chosen(session, subscriber_id, collection_id)
        others = [other for other in saved.collections(session, subscriber_id) if other is not row]
        row.name, row.is_interest = _free_name(name, others), is_interest


def delete(app: Installation, subscriber_id: int, collection_id: int) -> None:
    """Delete a collection. Papers that are also in other collections stay there."""
    with app.database.write() as session:
        session.delete(*_chosen(session, subscriber_id, collection_id))


def _chosen(
    session: Session, subscriber_id: int, collection_id: int | None
) -> Sequence[CollectionRow]:
    rows = saved.collections(session, subscriber_id)
    if collection_id is None:
        return rows
    if chosen := [row for row in rows if row.id == collection_id]:
        return chosen
    raise InputError(_NO_SUCH_COLLECTION)


def _add(
    app: Installation, session: Session, row: CollectionRow, paper_id: str, saved_at: datetime
) -> None:
    paper = visible_paper(session, paper_id)
    if saved.sizes(session, [row.id]).get(row.id, 0) >= _MOST_PAPERS:
        raise InputError(
            f"“{row.name}” is full, with {_MOST_PAPERS:,} papers. Use another collection."
        )
    saved.add(session, row.id, paper.id, saved_at)
    zotero.send_soon(app, session, row.subscriber_id)


def _create(session: Session, subscriber_id: int, name: str) -> CollectionRow:
    others = saved.collections(session, subscriber_id)
    if len(others) >= _MOST_COLLECTIONS:
        raise InputError(f"You can have {_MOST_COLLECTIONS} collections. Delete one first.")
    session.add(row := CollectionRow(subscriber_id=subscriber_id, name=_free_name(name, others)))
    session.flush()
    return row


def _free_name(typed: str, others: Sequence[CollectionRow]) -> str:
    name = " ".join(typed.split())
    if not name or len(name) > LONGEST_NAME:
        raise InputError(f"Give the collection a name of up to {LONGEST_NAME} characters.")
    if any(other.name.casefold() == name.casefold() for other in others):
        raise InputError(f"You already have a collection called “{name}”. Choose another name.")
    return name
