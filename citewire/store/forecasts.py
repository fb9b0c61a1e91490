"""Queries on forecasts, which are early rankings of coming digests."""

from collections.abc import Sequence
from datetime import datetime

from sqlmodel import Session, col, delete, exists, select

from citewire.store import bulk
from citewire.store.tables.forecasts import ForecastRow
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import SubscriberRow

Forecast = tuple[int | None, int | None, datetime | None]
"""A subscriber's id or a group's, and when their digest is due."""


def missing(session: Session, now: datetime, until: datetime) -> list[Forecast]:
    """Return the digests due in this time that have no forecast yet."""

    def of_table(
        table: type[SubscriberRow | GroupRow], owner: int | None
    ) -> Sequence[tuple[int, datetime | None]]:
        has_one = exists().where(col(owner) == table.id, col(ForecastRow.digest_at) == table.due_at)
        coming = (col(table.due_at) > now, col(table.due_at) <= until)
        return session.exec(select(table.id, table.due_at).where(*coming, ~has_one)).all()

    return [
        *((one, None, at) for one, at in of_table(SubscriberRow, ForecastRow.subscriber_id)),
        *((None, one, at) for one, at in of_table(GroupRow, ForecastRow.group_id)),
    ]


def add(session: Session, forecasts: Sequence[Forecast], now: datetime) -> None:
    """Make them due. Where only the watch on a draft is coming, they are done from the start."""
    theirs = bulk.one_of(session, SubscriberRow.id, [one[0] for one in forecasts if one[0]])
    between = select(SubscriberRow).where(theirs, SubscriberRow.due_at == SubscriberRow.alerts_at)
    done = {row.id for row in session.exec(between) if row.owes_only_watch(row.due_at or now)}
    columns = ["subscriber_id", "group_id", "digest_at", "due_at", "failures"]
    rows = ((*one, None if one[0] in done else now, 0) for one in forecasts)
    bulk.insert(session, ForecastRow, columns, rows)


def drop_past(session: Session, now: datetime) -> None:
    session.exec(delete(ForecastRow).where(col(ForecastRow.digest_at) < now))
