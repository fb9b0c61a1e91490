"""Subscribers' alerts, and the record of what they have delivered."""

from collections.abc import Collection
from datetime import datetime

from sqlmodel import Session, col, select

from citewire.model.alerts import Alert
from citewire.store import catalog
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.alerts import AlertRow
from citewire.store.tables.subscribers import SubscriberRow


def rows_of_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, list[AlertRow]]:
    """Returns each subscriber's alerts and mutes: "Cited you", and then the oldest first."""
    query = select(AlertRow).where(one_of(session, AlertRow.subscriber_id, subscriber_ids))
    rows = session.exec(query.order_by(col(AlertRow.id))).all()
    ordered = sorted(rows, key=lambda row: not row.alert.is_cited_you)
    return by_subscriber((row.subscriber_id, row) for row in ordered)


def rows_of(session: Session, subscriber_id: int) -> list[AlertRow]:
    return rows_of_each(session, [subscriber_id])[subscriber_id]


def of_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, list[Alert]]:
    """Like `rows_of_each`, for callers that need only what the alerts ask for."""
    rows = rows_of_each(session, subscriber_ids)
    return {number: [row.alert for row in rows[number]] for number in subscriber_ids}


def of(session: Session, subscriber_id: int) -> list[Alert]:
    return of_each(session, [subscriber_id])[subscriber_id]


def add(session: Session, subscriber: SubscriberRow, alert: Alert, now: datetime) -> AlertRow:
    row = AlertRow(
        subscriber_id=subscriber.id, query=alert.query, name=alert.name, mode=alert.mode.value
    )
    start(session, subscriber, row, now)
    session.add(row)
    session.flush()
    return row


def start(session: Session, subscriber: SubscriberRow, row: AlertRow, now: datetime) -> None:
    """Makes an alert begin with the papers that the subscriber's next digest chooses from."""
    seen = subscriber.seen_version
    row.start_version = catalog.edition(session).version if seen is None else seen
    row.seen_version, row.started_at = row.start_version, now
