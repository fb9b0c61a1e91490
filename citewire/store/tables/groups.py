"""Groups of subscribers, what their digests have held, and what members recommend to them."""

from datetime import datetime

from sqlalchemy import Column
from sqlmodel import Field

from citewire.model.preferences import Preferences
from citewire.store.tables.base import NEVER_REUSE_IDS, Due, Stored, Table, owned_by


class GroupRow(Due, table=True):
    """A group. `due_at` is the time of its next digest."""

    __tablename__ = "reading_group"
    __table_args__ = NEVER_REUSE_IDS

    uid: str = Field(unique=True)
    """A random id that stands for the group in links and Message-IDs."""
    name: str = Field(unique=True)
    seen_version: int | None = None
    """The catalog version that its last digest covered. None before the first."""
    preferences: Preferences = Field(sa_column=Column(Stored(Preferences), nullable=False))
    """Its schedule, the length of its digest, and its own topics as `interests`."""


class MemberRow(Table, table=True):
    __tablename__ = "group_member"

    group_id: int = owned_by("reading_group", primary_key=True)
    subscriber_id: int = owned_by("subscriber", primary_key=True, index=True)
    shares_reasons: bool = False
    """Whether the group may see why a paper suits them, which can name papers they have rated."""


class GroupPaperRow(Table, table=True):
    """A paper that a group's digest has held, and that no later one repeats."""

    __tablename__ = "group_paper"

    group_id: int = owned_by("reading_group", primary_key=True)
    identifier: str = Field(primary_key=True)


class SuggestionRow(Table, table=True):
    """A paper that a member recommends for the group's next meeting."""

    __tablename__ = "group_suggestion"

    group_id: int = owned_by("reading_group", primary_key=True)
    subscriber_id: int = owned_by("subscriber", primary_key=True, index=True)
    identifier: str = Field(primary_key=True)
    note: str
    suggested_at: datetime
