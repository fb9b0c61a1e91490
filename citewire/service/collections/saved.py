"""Saving papers in named collections."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session

from citewire.model.errors import InputError, NotFoundError
from citewire.model.paper import Paper
from citewire.service.catalog import on_demand, uploads
from citewire.service.collections import access
from citewire.service.collections.access import Access, Right
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.privacy import public_papers, visible_paper
from citewire.service.subscribers import zotero
from citewire.store import catalog, paper_requests, saved, shares, subscribers
from citewire.store.tables.saved import CollectionRow

DEFAULT_NAME = "Read later"
LONGEST_NAME = 80
_MOST_COLLECTIONS = 50
MOST_PAPERS = 5000
"""In one collection."""

Places = Mapping[int, datetime]
"""When a paper was saved in each of the collections that hold it, by the collection's id."""


@dataclass(frozen=True, slots=True)
class Collection:
    id: int
    name: str
    is_interest: bool
    size: int
    rights: Right
    owner: str | None
    """The name of the colleague who owns it. None for one's own and for a group's."""
    group_id: int | None
    is_shared: bool
    """Whether it is one's own, and shared with others."""
    label: str
    """Its name, and whose it is unless it is one's own."""

    @property
    def is_own(self) -> bool:
        return Right.MANAGE in self.rights

    @property
    def may_add(self) -> bool:
        return Right.ADD in self.rights

    @property
    def shows_draft(self) -> bool:
        return Right.SEE_DRAFT in self.rights


def collections(app: Installation, subscriber_id: int) -> list[Collection]:
    """Return a subscriber's collections, the oldest first, and then those shared with them."""
    with app.database.read() as session:
        found = access.every(session, subscriber_id)
        own = {number for number, one in found.items() if one.is_own}
        sizes = saved.sizes(session, own)
        if shared := found.keys() - own:
            sizes |= saved.sizes(session, shared, public_only=True)
        shared_out = shares.shared_among(session, own)
        owners = access.owners(session, found.values())
    return [
        Collection(
            number,
            one.row.name,
            one.is_own and one.row.is_interest,
            sizes.get(number, 0),
            one.rights,
            owners.get(number),
            one.row.group_id,
            number in shared_out,
            one.label(owners),
        )
        for number, one in found.items()
    ]


def collection(app: Installation, subscriber_id: int, collection_id: int) -> Collection:
    """Return one of the collections that a subscriber may read."""
    return among(collections(app, subscriber_id), collection_id)


def among(found: Iterable[Collection], collection_id: int) -> Collection:
    for one in found:
        if one.id == collection_id:
            return one
    raise NotFoundError(access.NO_SUCH_COLLECTION)


def papers(
    app: Installation,
    subscriber_id: int,
    collection_id: int | None = None,
    *,
    offset: int = 0,
    limit: int | None = None,
) -> list[Paper]:
    """Return the papers of one collection, or of all their own, the latest saved first.

    A paper that only an upload describes is shown to nobody but the collection's owner.
    """
    with app.database.read() as session:
        chosen = _chosen(session, subscriber_id, collection_id)
        ids, is_own = [one.row.id for one in chosen], all(one.is_own for one in chosen)
        keys = saved.keys(session, ids, offset, limit, public_only=not is_own)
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
        if collection_id is None:
            row = _default(session, subscriber_id)
        else:
            row = access.require(session, subscriber_id, collection_id, Right.ADD)
        if key := on_demand.known_key(app, session, paper_id):
            _add(app, session, subscriber_id, row, key, app.clock.now())
            return row.id
        identifier = on_demand.fetchable(app, paper_id)
    key = on_demand.require(app, subscriber_id, identifier, on_demand.Purpose(collection_id=row.id))
    return save(app, subscriber_id, key, row.id)


def unsave(
    app: Installation, subscriber_id: int, paper_id: str, *collection_ids: int | None
) -> Places:
    """Remove a paper from these collections, or from all their own. Return where it was."""
    with app.database.write() as session:
        chosen = (_chosen(session, subscriber_id, one) for one in collection_ids or [None])
        removed = {
            one.row.id: _remove(session, subscriber_id, one, paper_id)
            for some in chosen
            for one in some
        }
    return {number: saved_at for number, saved_at in removed.items() if saved_at}


def restore(app: Installation, subscriber_id: int, paper_id: str, places: Places) -> None:
    """Put a paper back where `unsave` found it, in the collections that they still have."""
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        found = [one for n, one in access.every(session, subscriber_id).items() if n in places]
        if not found:
            raise NotFoundError(access.NO_SUCH_COLLECTION)
        for row in (one.require(Right.ADD) for one in found):
            _add(app, session, subscriber_id, row, paper_id, min(places[row.id], app.clock.now()))


def create(app: Installation, subscriber_id: int, name: str) -> int:
    """Create an empty collection, and return its id."""
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        return _create(session, subscriber_id, name).id


def change(
    app: Installation, subscriber_id: int, collection_id: int, *, name: str, is_interest: bool
) -> None:
    """Rename a collection, and choose whether it has its own section in the digest."""
    with app.database.write() as session:
        owner = subscribers.lock(session, subscriber_id)
        row = access.require(session, subscriber_id, collection_id, Right.MANAGE)
        others = [other for other in saved.collections(session, subscriber_id) if other is not row]
        row.name, row.is_interest = _free_name(name, others), is_interest
    plan.plan_changed(app, [owner])


def delete(app: Installation, subscriber_id: int, collection_id: int) -> None:
    """Delete a collection. Papers that are also in other collections stay there."""
    with app.database.write() as session:
        owner = subscribers.lock(session, subscriber_id)
        session.delete(access.require(session, subscriber_id, collection_id, Right.MANAGE))
        session.flush()
        uploads.drop_removed(session, subscriber_id)
        paper_requests.drop_unrequested_lookups(session)
    app.database.erase_traces()
    plan.plan_changed(app, [owner])


def _chosen(session: Session, subscriber_id: int, collection_id: int | None) -> list[Access]:
    if collection_id is None:
        return [one for one in access.every(session, subscriber_id).values() if one.is_own]
    return [access.to(session, subscriber_id, collection_id)]


def _default(session: Session, subscriber_id: int) -> CollectionRow:
    for row in saved.collections(session, subscriber_id):
        if row.name.casefold() == DEFAULT_NAME.casefold():
            return row
    return _create(session, subscriber_id, DEFAULT_NAME)


def _remove(session: Session, subscriber_id: int, one: Access, paper_id: str) -> datetime | None:
    row = one.require(Right.ADD)
    if Right.REMOVE in one.rights:
        return saved.remove(session, row.id, paper_id)
    saved_at = saved.remove(session, row.id, paper_id, added_by=subscriber_id)
    if saved.holding(session, [row.id], public_papers(session, [paper_id])):
        one.require(Right.REMOVE)
    return saved_at


def _add(
    app: Installation,
    session: Session,
    subscriber_id: int,
    row: CollectionRow,
    paper_id: str,
    saved_at: datetime,
) -> None:
    paper = visible_paper(session, paper_id)
    if row.subscriber_id == subscriber_id:  # It becomes theirs, even if a colleague added it first.
        saved_at = saved.remove(session, row.id, paper.id) or saved_at
    if saved.sizes(session, [row.id]).get(row.id, 0) >= MOST_PAPERS:
        raise InputError(
            f"“{row.name}” is full, with {MOST_PAPERS:,} papers. Use another collection."
        )
    saved.add(session, row.id, paper.id, saved_at, subscriber_id)
    zotero.send_soon(app, session, subscriber_id)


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
