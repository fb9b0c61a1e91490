"""Finds and corrects the stored times that only a clock which was ahead can have written.

Every time column of every table is covered. A column records the past, unless `_FURTHEST` says
how far ahead Citewire sets it.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Column, ColumnElement, DateTime
from sqlmodel import Session, col, exists, or_, select, update

from citewire.store.tables import Table
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.polling import WatchRow
from citewire.store.tables.subscribers import SubscriberRow

_SKEW = timedelta(minutes=5)
"""The clocks of two machines may differ by this much."""
_HOURS, _DAYS = timedelta(hours=4), timedelta(days=2)
_FURTHEST = {
    "leased_until": _HOURS,
    "queued_until": _HOURS,
    "paused_until": _HOURS,
    "free_at": _HOURS,
    "digest_at": _HOURS,
    "due_at": _HOURS,
    "retry_at": _DAYS,
    "alerts_at": timedelta(days=3),
    "wanted.due_at": timedelta(days=8),
    "subscriber.due_at": timedelta(days=36),
    "reading_group.due_at": timedelta(days=36),
    "watch.due_at": timedelta(days=91),
}
"""By column, or by table and column."""
_WORK_TABLES = ("connection_slot", "heartbeat", "problem", "sending", "source")
"""With the tables that have a `due_at`, these decide when work is done."""
_HISTORY_COLUMNS = ("subscribed_at", "unsubscribed_at")
_PLACE = ("since", "began", "until", "token", "offset", "etag", "volumes")
"""The parts of a watch's cursor that say where to go on. Without them, it starts afresh."""


def any_in_work(session: Session, now: datetime) -> bool:
    """Returns whether such a time holds up any work."""
    found = (exists().where(_too_far(column, now)) for column in _columns(history=False))
    return session.exec(select(or_(exists().where(_polled_too_late(now)), *found))).one()


def correct_work(session: Session, now: datetime) -> None:
    """Ends the waits that lie too far ahead, and puts digests back on their schedules."""
    for watch in session.exec(select(WatchRow).where(_polled_too_late(now))).all():
        watch.cursor = {key: value for key, value in watch.cursor.items() if key not in _PLACE}
        watch.due_at = watch.due_at and now
    for table in (SubscriberRow, GroupRow):
        rows: Any = session.exec(select(table).where(col(table.due_at) > now + _DAYS))
        for row in rows.all():
            # A digest that left less than a day early stands for the one that was due.
            if row.due_at > row.preferences.schedule.next_after(now + timedelta(days=1)):
                row.due_at = row.preferences.schedule.next_after(now)
    session.flush()
    _set_to_now(session, now, history=False)


def correct_history(session: Session, now: datetime) -> None:
    """Dates to now the digests, ratings, arrivals and other events that lie in the future."""
    _set_to_now(session, now, history=True)


def _set_to_now(session: Session, now: datetime, *, history: bool) -> None:
    for column in _columns(history=history):
        session.exec(update(column.table).where(_too_far(column, now)).values({column: now}))


def _columns(*, history: bool) -> Iterator[Column[datetime]]:
    for table in Table.metadata.sorted_tables:
        is_work = table.name in _WORK_TABLES or "due_at" in table.columns
        for column in table.columns:
            is_time = isinstance(getattr(column.type, "impl", column.type), DateTime)
            if is_time and history == (not is_work or column.name in _HISTORY_COLUMNS):
                yield column


def _too_far(column: Column[datetime], now: datetime) -> ColumnElement[bool]:
    usual = _FURTHEST.get(column.name, _SKEW)
    return column > now + _FURTHEST.get(f"{column.table.name}.{column.name}", usual)


def _polled_too_late(now: datetime) -> ColumnElement[bool]:
    """Matches the watches that were polled in the future, or were added then and never polled."""
    added = col(WatchRow.polled_at).is_(None) & (col(WatchRow.due_at) > now + _DAYS)
    return added | (col(WatchRow.polled_at) > now + _SKEW)
