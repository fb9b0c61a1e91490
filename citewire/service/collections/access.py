"""Decides what a subscriber may do with a collection. Every use of one by its id asks here.

Rights are worked out from the shares and memberships at each use, so they end when those do.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Flag, auto

from sqlmodel import Session

from citewire.model.errors import NotAllowedError, NotFoundError
from citewire.service.subscribers.display_names import display_names
from citewire.store import shares, subscribers
from citewire.store.tables.saved import CollectionRow

NO_SUCH_COLLECTION = (
    "You have no such collection. It may have been deleted, or no longer be shared with you."
)


class Right(Flag):
    READ = auto()
    ADD = auto()
    """To add papers and notes, and to remove the papers that one has added."""
    REMOVE = auto()
    """To remove the papers that others have added."""
    SEE_DRAFT = auto()
    """To see the draft, and whatever is made from its text."""
    MANAGE = auto()
    """To change its settings, draft, ratings and sharing, and to delete it."""


_REFUSALS = {
    Right.ADD: "You may only read “{}”. Ask its owner to let you add to it.",
    Right.REMOVE: "You may remove from “{}” only the papers that you added. Ask its owner.",
    Right.SEE_DRAFT: "No draft of “{}” is shared with you.",
    Right.MANAGE: "Only the owner of “{}” may do this.",
}


@dataclass(frozen=True, slots=True)
class Access:
    """A collection, and what one subscriber may do with it."""

    row: CollectionRow
    rights: Right

    @property
    def is_own(self) -> bool:
        return Right.MANAGE in self.rights

    def label(self, owners: Mapping[int, str]) -> str:
        """Returns its name, and whose it is unless it is their own. Two can have one name."""
        return self.row.name + ("" if self.is_own else f" ({owners.get(self.row.id, 'group')})")

    def require(self, right: Right) -> CollectionRow:
        if right not in self.rights:
            raise NotAllowedError(_REFUSALS[right].format(self.row.name))
        return self.row


def every(session: Session, subscriber_id: int) -> dict[int, Access]:
    """Returns by id the collections that a subscriber may read: their own first, oldest first."""
    found: dict[int, Access] = {}
    grants = shares.grants_to(session, subscriber_id)
    for grant in sorted(grants, key=lambda one: one.collection.subscriber_id != subscriber_id):
        row = grant.collection
        earlier = found[row.id].rights if row.id in found else Right.READ
        found[row.id] = Access(row, earlier | _rights(grant))
    return found


def to(session: Session, subscriber_id: int, collection_id: int) -> Access:
    """Returns the access. To someone who may not read it, a collection seems not to exist."""
    if access := every(session, subscriber_id).get(collection_id):
        return access
    raise NotFoundError(NO_SUCH_COLLECTION)


def one_or_every(session: Session, subscriber_id: int, collection_id: int | None) -> list[int]:
    """Returns this id if they may read the collection. For None, returns all that they may."""
    if collection_id is None:
        return list(every(session, subscriber_id))
    return [to(session, subscriber_id, collection_id).row.id]


def owners(session: Session, found: Iterable[Access]) -> dict[int, str]:
    """Returns by collection the name of the colleague who owns it, for those that have one."""
    ids = {a.row.id: a.row.subscriber_id for a in found if a.row.subscriber_id and not a.is_own}
    names = display_names(subscribers.with_ids(session, set(ids.values()))) if ids else {}
    return {number: names[owner] for number, owner in ids.items()}


def require(
    session: Session, subscriber_id: int, collection_id: int, right: Right
) -> CollectionRow:
    """Returns the collection, or raises an error if the subscriber lacks the right."""
    return to(session, subscriber_id, collection_id).require(right)


def _rights(grant: shares.Grant) -> Right:
    if grant.collection.subscriber_id == grant.subscriber_id:
        return ~Right(0)
    if grant.collection.group_id:
        return Right.ADD | Right.REMOVE
    adding = Right.ADD if grant.may_add else Right(0)
    return adding | (Right.SEE_DRAFT if grant.shows_draft else Right(0))
