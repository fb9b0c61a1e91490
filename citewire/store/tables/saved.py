"""Saved papers in named collections, the notes on them, and with whom a collection is shared."""

from datetime import datetime

from sqlalchemy import Index, UniqueConstraint
from sqlmodel import Field

from citewire.store.tables.base import NEVER_REUSE_IDS, Table, owned_by, serial


class CollectionRow(Table, table=True):
    """A collection belongs either to a subscriber or to a group."""

    __tablename__ = "collection"
    __table_args__ = (UniqueConstraint("subscriber_id", "name"), NEVER_REUSE_IDS)

    id: int = serial()
    subscriber_id: int | None = Field(default=None, foreign_key="subscriber.id", ondelete="CASCADE")
    group_id: int | None = Field(
        default=None, foreign_key="reading_group.id", ondelete="CASCADE", index=True
    )
    name: str
    is_interest: bool = False
    """If set, it has its own section in its owner's digest."""


class SavedRow(Table, table=True):
    __tablename__ = "saved_paper"
    __table_args__ = (Index(None, "collection_id", "saved_at"),)

    collection_id: int = owned_by("collection", primary_key=True)
    identifier: str = Field(primary_key=True)
    saved_at: datetime
    added_by: int | None = Field(
        default=None, foreign_key="subscriber.id", ondelete="SET NULL", index=True
    )
    """Who added it. None if they have since left its group, or deleted their account."""


class NoteRow(Table, table=True):
    """A note on a paper in a collection. It stays when the paper is taken out of the collection."""

    __tablename__ = "note"

    collection_id: int = owned_by("collection", primary_key=True)
    subscriber_id: int = owned_by("subscriber", primary_key=True, index=True)
    identifier: str = Field(primary_key=True)
    text: str
    is_shown: bool = False
    """Whether its author shows it to the collection's other readers."""
    written_at: datetime


class ShareRow(Table, table=True):
    """Lets a group's members, or the subscriber with an address, read a collection."""

    __tablename__ = "share"
    __table_args__ = NEVER_REUSE_IDS

    id: int = serial()
    collection_id: int = owned_by("collection", index=True)
    group_id: int | None = Field(
        default=None, foreign_key="reading_group.id", ondelete="CASCADE", index=True
    )
    email: str | None = Field(default=None, index=True)
    """The address that the owner gave. It is stored whether or not it has an account."""
    subscriber_id: int | None = Field(
        default=None, foreign_key="subscriber.id", ondelete="CASCADE", index=True
    )
    """Set when that account moves to another address, so that the share follows it."""
    may_add: bool = False
    shows_draft: bool = False
