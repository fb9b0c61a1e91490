"""Decides what a subscriber may do with a collection. Every use of one by its id asks here."""

from enum import Enum, auto

from sqlmodel import Session

from citewire.model.errors import NotFoundError
from citewire.store.tables.saved import CollectionRow

NO_SUCH_COLLECTION = "You have no such collection. It may have been deleted: reload the page."


class Right(Enum):
    READ = auto()
    ADD = auto()
    """To add papers and notes."""
    SEE_DRAFT = auto()
    """To see the draft, and whatever is made from its text."""
    MANAGE = auto()
    """To change its settings, draft, ratings and sharing, and to delete it."""


def require(
    session: Session, subscriber_id: int, collection_id: int, right: Right
) -> CollectionRow:
    """Returns the collection. To someone who may not read it, it looks as if it did not exist."""
    row = session.get(CollectionRow, collection_id)
    if not row or row.subscriber_id != subscriber_id:
        raise NotFoundError(NO_SUCH_COLLECTION)
    return row
