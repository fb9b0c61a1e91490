"""Groups of subscribers, their invitations, what their digests have held, and their meetings."""

import secrets
from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import Column, String
from sqlmodel import Field

from citewire.model.preferences import Preferences
from citewire.store.tables.base import (
    NEVER_REUSE_IDS,
    Due,
    Stored,
    Table,
    owned_by,
    refers_to,
    serial,
)

BY_VOTE = 0
"""In place of an alert's id, for a paper that the members' vote chose."""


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


def new_calendar_key() -> str:
    return secrets.token_urlsafe(24)


class MemberRow(Table, table=True):
    __tablename__ = "group_member"

    group_id: int = owned_by("reading_group", primary_key=True)
    subscriber_id: int = owned_by("subscriber", primary_key=True, index=True)
    shares_reasons: bool = False
    """Whether the group may see why a paper suits them, which can name papers they have rated."""
    is_owner: bool = False
    """True of one member, or of none in a group that the operator has made."""
    joined_at: datetime
    calendar_key: str = Field(default_factory=new_calendar_key, unique=True)
    """The secret in the address of their copy of the group's calendar."""


class InvitationState(StrEnum):
    OPEN = "open"
    DECLINED = "declined"
    ENDED = "ended"
    """It was accepted or withdrawn."""


class GroupInvitationRow(Table, table=True):
    """It names an address, with or without an account. Ended ones still count towards limits."""

    __tablename__ = "group_invitation"
    __table_args__ = NEVER_REUSE_IDS

    id: int = serial()
    group_id: int | None = refers_to("reading_group", "SET NULL")
    subscriber_id: int = owned_by("subscriber", index=True)
    """Who invited."""
    email: str = Field(index=True)
    invited_at: datetime
    state: InvitationState = Field(default=InvitationState.OPEN, sa_type=String)
    message_id: int | None = refers_to("message", "SET NULL")


class GroupPaperRow(Table, table=True):
    """A paper that a group's digest has held. No later vote chooses it, nor does the same alert."""

    __tablename__ = "group_paper"

    group_id: int = owned_by("reading_group", primary_key=True)
    identifier: str = Field(primary_key=True)
    alert_id: int = Field(primary_key=True)


class MeetingRow(Table, table=True):
    """When a group discusses a paper, and who presents it. It shows while the paper is listed."""

    __tablename__ = "group_meeting"

    group_id: int = owned_by("reading_group", primary_key=True)
    identifier: str = Field(primary_key=True)
    day: date | None = None
    time: str = ""
    """As `14:30` in the group's time zone. It is empty if only the day is set."""
    presenter_id: int | None = refers_to("subscriber", "SET NULL")
    changed_at: datetime
