"""What tables have in common."""

from datetime import datetime
from typing import Any

from sqlalchemy import MetaData
from sqlmodel import Field, SQLModel

NEVER_REUSE_IDS = {"sqlite_autoincrement": True}
"""For rows that a link or a queued task names by id."""


class Table(SQLModel):
    # Later migrations can only alter a constraint that has a name.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        }
    )


def serial() -> Any:
    """A primary key that the database assigns on flush."""
    return Field(default=None, primary_key=True)


def owned_by(parent: str, *, primary_key: bool = False, index: bool = False) -> Any:
    """A foreign key whose row goes when its parent does."""
    return Field(
        foreign_key=f"{parent}.id", ondelete="CASCADE", primary_key=primary_key, index=index
    )


class Due(Table):
    """Work that is owed. These columns are the record of it; the queue only wakes a worker."""

    id: int = serial()
    due_at: datetime | None = Field(default=None, index=True)
    """None when nothing is owed."""
    retry_at: datetime | None = None
    """Not to be tried before this, although due."""
    queued_until: datetime | None = None
    """A task is on its way. After this, the broker is taken to have lost it."""
    leased_until: datetime | None = None
    """A process is at work. After this, it is taken to have died."""
    failures: int = 0
    error: str | None = None
