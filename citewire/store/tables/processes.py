"""State that all processes of one installation share."""

from datetime import datetime

from sqlmodel import Field

from citewire.store.tables.base import Table


class HeartbeatRow(Table, table=True):
    __tablename__ = "heartbeat"

    part: str = Field(primary_key=True)
    """The scheduler, or a queue whose worker has just run."""
    at: datetime


class SendingRow(Table, table=True):
    """The one row through which all workers share the state of sending, such as a pause."""

    __tablename__ = "sending"

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    paused_until: datetime | None = None
    fault: str | None = None
    """Why sending was paused. It stays until a message has left again."""
    imap_cursor: str | None = None
    """How far the IMAP mailbox for bounces has been read."""
    held_backup_at: datetime | None = None
    """When the restored backup was made, while everything waits for the operator to confirm it."""


class ConnectionSlotRow(Table, table=True):
    """A process leases one of these while it is connected to the mail server."""

    __tablename__ = "connection_slot"

    number: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    leased_until: datetime | None = None


class ProblemRow(Table, table=True):
    """How long a problem has lasted, and whether the operator was mailed about it."""

    __tablename__ = "problem"

    topic: str = Field(primary_key=True)
    detail: str | None = None
    """None once the problem is over. It names no subscriber."""
    since: datetime
    alerted_at: datetime | None = None


class KeyRow(Table, table=True):
    """A secret key that has signed links, stored as a fingerprint that does not reveal it."""

    __tablename__ = "signing_key"

    fingerprint: str = Field(primary_key=True)
