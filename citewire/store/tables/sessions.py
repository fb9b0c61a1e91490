"""The sessions of subscribers and of the operator."""

from datetime import datetime

from sqlmodel import Field

from citewire.store.tables.base import Table


class SessionRow(Table, table=True):
    """One sign-in. The row outlives a sign-out, because it also shows that its link was used."""

    __tablename__ = "session"

    id: str = Field(primary_key=True)
    """A hash of the link that opened it."""
    subscriber_id: int | None = Field(foreign_key="subscriber.id", ondelete="CASCADE", index=True)
    """None for the operator."""
    started_at: datetime
    ended: bool = False
