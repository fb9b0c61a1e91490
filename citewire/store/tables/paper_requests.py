"""Subscribers' requests for papers that the catalog lacks."""

from datetime import datetime

from sqlmodel import Field

from citewire.store.tables.base import NEVER_REUSE_IDS, Table, owned_by, serial


class PaperRequestRow(Table, table=True):
    """It counts towards the subscriber's limit, and says what to do when the paper has come."""

    __tablename__ = "paper_request"
    __table_args__ = NEVER_REUSE_IDS

    id: int = serial()
    subscriber_id: int = owned_by("subscriber", index=True)
    identifier: str
    requested_at: datetime
    collection_id: int | None = Field(
        default=None, foreign_key="collection.id", ondelete="SET NULL"
    )
    """Where the paper is to be saved."""
    note: str = ""
    """What they will say of it to the collection's other readers."""
    error: str | None = None
    """Why that could not be done when the paper came."""
