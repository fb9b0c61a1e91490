"""What tables have in common: base classes, keys and column types."""

import zlib
from datetime import datetime
from typing import Any, Generic, Literal, TypeVar

from pydantic import TypeAdapter
from sqlalchemy import Dialect, LargeBinary, MetaData, String, TypeDecorator
from sqlmodel import Field, SQLModel

_T = TypeVar("_T")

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
    """Declares a primary key that the database assigns on flush."""
    return Field(default=None, primary_key=True)


def owned_by(parent: str, *, primary_key: bool = False, index: bool = False) -> Any:
    """Declares a foreign key whose row is deleted with its parent."""
    return Field(
        foreign_key=f"{parent}.id", ondelete="CASCADE", primary_key=primary_key, index=index
    )


def refers_to(parent: str, on_delete: Literal["CASCADE", "SET NULL"], *, index: bool = True) -> Any:
    """Declares a foreign key that may be empty."""
    return Field(default=None, foreign_key=f"{parent}.id", ondelete=on_delete, index=index)


class Due(Table):
    """Columns for scheduled work. They are the record of it; the queue only wakes a worker."""

    id: int = serial()
    due_at: datetime | None = Field(default=None, index=True)
    """When the work is due, or None if there is none."""
    retry_at: datetime | None = None
    """The earliest time of the next try."""
    queued_until: datetime | None = None
    """Set while a task is queued. After this time the task counts as lost, and is queued again."""
    leased_until: datetime | None = None
    """Set while a process does the work. After this time another process may take it over."""
    failures: int = 0
    error: str | None = None


class Stored(TypeDecorator[_T], Generic[_T]):
    """A dataclass, stored as JSON."""

    impl = String
    cache_ok = True

    def __init__(self, kind: type[_T]) -> None:
        super().__init__()
        self.kind = kind
        self._adapter = TypeAdapter(kind)

    def process_bind_param(self, value: _T | None, dialect: Dialect) -> str | None:
        return None if value is None else self._adapter.dump_json(value).decode()

    def process_result_value(self, value: Any, dialect: Dialect) -> _T | None:
        return None if value is None else self._adapter.validate_json(value)


class Compressed(TypeDecorator[bytes]):
    """Bytes, stored compressed."""

    impl = LargeBinary
    cache_ok = True

    def process_bind_param(self, value: bytes | None, dialect: Dialect) -> bytes | None:
        return None if value is None else zlib.compress(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> bytes | None:
        return None if value is None else zlib.decompress(value)
