"""Decides what a subscriber may do with a collection. Every use of one by its id asks here.

Rights are worked out from the shares and memberships at each use, so they end when those do.
"""

from dataclasses import dataclass
from enum import Flag, auto

from sqlmodel import Session

from citewire.model.errors import NotAllowedError, NotFoundError
from citewire.store import shares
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
