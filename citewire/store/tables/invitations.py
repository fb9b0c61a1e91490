"""The addresses that the operator has invited."""

from datetime import datetime

from sqlmodel import Field

from citewire.store.tables.base import Table


class InvitationRow(Table, table=True):
    __tablename__ = "invitation"

    email: str = Field(primary_key=True)
    name: str
    """What to call them, if the operator's table said so."""
    invited_at: datetime
    subscriber_id: int | None = Field(
        default=None, foreign_key="subscriber.id", ondelete="CASCADE", index=True
    )
    """Their account, once they have accepted."""
