"""Claims on work that is due. Each is one conditional update, so two processes never both win."""

from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from functools import cache
from typing import TypeVar, cast

from sqlalchemy import ColumnElement, Update, bindparam
from sqlmodel import Session, and_, col, exists, func, or_, select, update
from sqlmodel.sql.expression import SelectOfScalar

from citewire.model.backoff import Backoff
from citewire.store.tables.base import Due

_Row = TypeVar("_Row", bound=Due)

_REQUEUE_AFTER = timedelta(minutes=2)
_RETRY = Backoff(timedelta(seconds=30), timedelta(hours=1))


def _passed(moment: datetime | None, now: datetime) -> ColumnElement[bool]:
    return or_(col(moment).is_(None), col(moment) <= now)


def owed(table: type[Due], now: datetime) -> ColumnElement[bool]:
    """Match the rows that are due and not waiting for a retry."""
    return and_(col(table.due_at) <= now, _passed(table.retry_at, now))


def idle(table: type[Due], now: datetime) -> ColumnElement[bool]:
    """Match the rows that are neither queued nor leased."""
    return and_(_passed(table.queued_until, now), _passed(table.leased_until, now))


def waiting(
    session: Session, table: type[Due], now: datetime, *only: ColumnElement[bool]
) -> Sequence[int]:
    """Return the ids of due rows that are neither queued nor leased.

    They are ordered by failures and then by age, so that failing rows never hold up the others.
    """
    query = select(table.id).where(owed(table, now), idle(table, now), *only)
    order = (col(table.failures), col(table.due_at), col(table.id))
    return session.exec(query.order_by(*order).limit(5000)).all()


def waiting_in_turn(
    session: Session, table: type[Due], now: datetime, *only: ColumnElement[bool]
) -> Sequence[int]:
    """Like `waiting`, but return nothing while any row is queued or leased."""
    if session.exec(select(exists().where(~idle(table, now)))).one():
        return []
    return waiting(session, table, now, *only)


def any_due(session: Session, table: type[Due]) -> bool:
    """Return whether any row has work to come, now or later."""
    return session.exec(select(exists().where(col(table.due_at).is_not(None)))).one()


def count_failing(session: Session, table: type[Due]) -> int:
    failing = (col(table.due_at).is_not(None), col(table.failures) > 0)
    return session.exec(select(func.count()).where(*failing)).one()


def count_untried(session: Session, table: type[Due], before: datetime) -> int:
    """Count the rows that have been due since before this time, and have not failed."""
    untried = (owed(table, before), col(table.error).is_(None))
    return session.exec(select(func.count()).where(*untried)).one()


def any_waiting(session: Session, tables: tuple[type[Due], ...], now: datetime) -> bool:
    """Return whether any row is waiting. Most ticks stop here, so it is one cached query."""
    return session.exec(_any_waiting(tables), params={"now": now}).one()


@cache
def _any_waiting(tables: tuple[type[Due], ...]) -> SelectOfScalar[bool]:
    now = cast("datetime", bindparam("now"))
    return select(or_(*(exists().where(owed(t, now), idle(t, now)) for t in tables)))


def mark_queued(
    session: Session, table: type[Due], ids: Collection[int], now: datetime
) -> list[int]:
    """Mark the rows as queued and return their ids, except those that are queued already."""
    statement = _update(table, ids, owed(table, now), idle(table, now))
    taken = statement.values(queued_until=now + _REQUEUE_AFTER).returning(col(table.id))
    return sorted(session.exec(taken).scalars())


def requeue(session: Session, table: type[Due], ids: Collection[int], when: datetime) -> None:
    """Have the tick queue these rows again at this time."""
    session.exec(_update(table, ids).values(queued_until=when))


def lease(
    session: Session,
    table: type[_Row],
    ids: Collection[int],
    now: datetime,
    length: timedelta,
    *,
    early: bool = False,
) -> list[_Row]:
    """Lease and return the due rows that nobody holds. `early` includes rows not yet due."""
    only_due = () if early else (owed(table, now),)
    statement = _update(table, ids, _passed(table.leased_until, now), *only_due)
    taken = statement.values(leased_until=now + length, queued_until=None).returning(table)
    return sorted(session.exec(taken).scalars(), key=lambda row: row.id)


def _update(table: type[Due], ids: Collection[int], *only: ColumnElement[bool]) -> Update:
    """It locks the rows in the order of their ids. In any other, two processes can deadlock."""
    rows = select(table.id).where(col(table.id).in_(ids), *only).order_by(col(table.id))
    locked = rows.with_for_update(key_share=True).correlate(None)
    return update(table).where(col(table.id).in_(locked))


def finish(row: Due, next_due: datetime | None) -> None:
    row.due_at, row.failures = next_due, 0
    row.retry_at = row.leased_until = row.queued_until = row.error = None


def postpone(row: Due, until: datetime | None) -> None:
    """Release the lease. The row stays due, and is tried again at `until`."""
    row.retry_at, row.leased_until = until, None


def fail(row: Due, error: str, now: datetime, retry_at: datetime | None = None) -> None:
    """Release the lease, and retry after a delay that doubles with each failure."""
    pause = _RETRY.pause(row.failures)
    row.failures += 1
    row.error = error
    postpone(row, retry_at or now + pause)


def is_owed(row: Due, now: datetime) -> bool:
    return row.due_at is not None and row.due_at <= now


def restart(row: Due, now: datetime) -> None:
    """Make the row due now, and cancel any lease on it."""
    finish(row, now)
