"""Claims on work that is due. Each is one conditional update, so two processes never both win."""

from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from functools import cache
from typing import TypeVar, cast

from sqlalchemy import ColumnElement, bindparam
from sqlmodel import Session, and_, col, exists, or_, select, update
from sqlmodel.sql.expression import SelectOfScalar

from citewire.store.tables.base import Due

_Row = TypeVar("_Row", bound=Due)

_QUEUE_PATIENCE = timedelta(minutes=2)
_FIRST_RETRY = timedelta(seconds=30)
_LONGEST_RETRY = timedelta(hours=1)


def _passed(moment: datetime | None, now: datetime) -> ColumnElement[bool]:
    return or_(col(moment).is_(None), col(moment) <= now)


def owed(table: type[Due], now: datetime) -> ColumnElement[bool]:
    return and_(col(table.due_at) <= now, _passed(table.retry_at, now))


def idle(table: type[Due], now: datetime) -> ColumnElement[bool]:
    return and_(_passed(table.queued_until, now), _passed(table.leased_until, now))


def waiting(
    session: Session, table: type[Due], now: datetime, *only: ColumnElement[bool]
) -> Sequence[int]:
    """The rows that are owed and that nobody is seeing to, longest due first."""
    query = select(table.id).where(owed(table, now), idle(table, now), *only)
    return session.exec(query.order_by(col(table.due_at), col(table.id)).limit(5000)).all()


def any_waiting(session: Session, tables: tuple[type[Due], ...], now: datetime) -> bool:
    """Nearly every tick finds nothing, so this is one statement, which is built once."""
    return session.exec(_any_waiting(tables), params={"now": now}).one()


@cache
def _any_waiting(tables: tuple[type[Due], ...]) -> SelectOfScalar[bool]:
    now = cast("datetime", bindparam("now"))
    return select(or_(*(exists().where(owed(t, now), idle(t, now)) for t in tables)))


def mark_queued(
    session: Session, table: type[Due], ids: Collection[int], now: datetime
) -> list[int]:
    """Take those of the rows for which no other tick has queued a task."""
    statement = update(table).where(col(table.id).in_(ids), owed(table, now), idle(table, now))
    taken = statement.values(queued_until=now + _QUEUE_PATIENCE).returning(col(table.id))
    return sorted(session.exec(taken).scalars())


def lease(
    session: Session,
    table: type[_Row],
    ids: Collection[int],
    now: datetime,
    length: timedelta,
    *,
    early: bool = False,
) -> list[_Row]:
    """Take those of the rows on which nobody is at work. `early` takes them even if not owed."""
    statement = update(table).where(col(table.id).in_(ids), _passed(table.leased_until, now))
    if not early:
        statement = statement.where(owed(table, now))
    taken = statement.values(leased_until=now + length, queued_until=None).returning(table)
    return sorted(session.exec(taken).scalars(), key=lambda row: row.id)


def finish(row: Due, next_due: datetime | None) -> None:
    row.due_at, row.failures = next_due, 0
    row.retry_at = row.leased_until = row.queued_until = row.error = None


def postpone(row: Due, until: datetime | None) -> None:
    """Give the row back, still owed."""
    row.retry_at, row.leased_until = until, None


def fail(row: Due, error: str, now: datetime, retry_at: datetime | None = None) -> None:
    """Give the row back, to be tried after a pause that doubles with each failure."""
    pause = min(_FIRST_RETRY * 2 ** min(row.failures, 10), _LONGEST_RETRY)
    row.failures += 1
    row.error = error
    postpone(row, retry_at or now + pause)


def is_owed(row: Due, now: datetime) -> bool:
    return row.due_at is not None and row.due_at <= now


def restart(row: Due, now: datetime) -> None:
    """Make the row due now, and take it from whoever is at work on it."""
    finish(row, now)
