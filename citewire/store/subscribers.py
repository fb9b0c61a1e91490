"""Subscribers, and guests: visitors who have begun to sign up and not confirmed an address."""

import secrets
from collections.abc import Collection, Sequence
from datetime import datetime

from sqlmodel import Session, col, delete, exists, func, or_, select

from citewire.model.alerts import CITED_YOU, CITES_ME, Alert
from citewire.model.preferences import Preferences
from citewire.store import alerts, due
from citewire.store.tables.alerts import AlertRow
from citewire.store.tables.saved import CollectionRow
from citewire.store.tables.subscribers import FeedbackRow, LibraryRow, ListRow, SubscriberRow
from citewire.store.tables.zotero import ZoteroLinkRow


def lock(session: Session, subscriber_id: int) -> SubscriberRow:
    return session.get_one(SubscriberRow, subscriber_id, with_for_update=True)


def lock_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, SubscriberRow]:
    """Locks these subscribers' rows in the order of their ids. Other orders can deadlock."""
    query = select(SubscriberRow).where(col(SubscriberRow.id).in_(subscriber_ids))
    rows = session.exec(query.order_by(col(SubscriberRow.id)).with_for_update())
    return {row.id: row for row in rows}


def with_ids(session: Session, subscriber_ids: Collection[int]) -> Sequence[SubscriberRow]:
    return session.exec(
        select(SubscriberRow).where(col(SubscriberRow.id).in_(subscriber_ids))
    ).all()


def by_email(session: Session, email: str) -> SubscriberRow | None:
    return session.exec(select(SubscriberRow).where(SubscriberRow.email == email)).first()


def by_uid(session: Session, uid: str) -> SubscriberRow | None:
    return session.exec(select(SubscriberRow).where(SubscriberRow.uid == uid)).first()


def by_feed_key(session: Session, key: str) -> SubscriberRow | None:
    return session.exec(select(SubscriberRow).where(SubscriberRow.feed_key == key)).first()


def active(session: Session) -> Sequence[SubscriberRow]:
    """Returns the subscribers who have not unsubscribed, oldest first. Some may be paused."""
    query = select(SubscriberRow).where(
        col(SubscriberRow.email).is_not(None), col(SubscriberRow.unsubscribed_at).is_(None)
    )
    return session.exec(query.order_by(col(SubscriberRow.id))).all()


def count_active(session: Session) -> int:
    active = (col(SubscriberRow.email).is_not(None), col(SubscriberRow.unsubscribed_at).is_(None))
    return session.exec(select(func.count()).where(*active)).one()


def owed_a_digest(session: Session, now: datetime) -> Sequence[str]:
    """Returns the addresses whose digest is about to be built, unless building it keeps failing."""
    untried = (due.owed(SubscriberRow, now), col(SubscriberRow.error).is_(None))
    return [email for email in session.exec(select(SubscriberRow.email).where(*untried)) if email]


def stopped(session: Session, since: datetime | None = None) -> Sequence[SubscriberRow]:
    """Returns the subscribers whose address Citewire has stopped, ever or since a time."""
    when = col(SubscriberRow.unsubscribed_at)
    query = select(SubscriberRow).where(
        col(SubscriberRow.stop_reason).is_not(None), when >= since if since else when.is_not(None)
    )
    return session.exec(query.order_by(col(SubscriberRow.id))).all()


def confirmed(
    session: Session, offset: int = 0, limit: int | None = None
) -> Sequence[SubscriberRow]:
    """Returns everyone with a confirmed address, or a page of them, newest first."""
    query = select(SubscriberRow).where(col(SubscriberRow.email).is_not(None))
    return session.exec(
        query.order_by(col(SubscriberRow.id).desc()).offset(offset).limit(limit)
    ).all()


def is_blank(session: Session, row: SubscriberRow) -> bool:
    """Returns whether they have had no digest, and have given nothing to make one from."""
    if row.seen_version is not None or row.preferences.interests:
        return False
    tables = (ListRow, LibraryRow, ZoteroLinkRow, FeedbackRow, CollectionRow)
    given = [exists().where(col(table.subscriber_id) == row.id) for table in tables]
    given += [
        exists().where(col(AlertRow.subscriber_id) == row.id, col(AlertRow.query) != CITES_ME)
    ]
    return not session.exec(select(or_(*given))).one()


def add(session: Session, now: datetime) -> SubscriberRow:
    """Adds a guest, with no address and no papers yet."""
    uid = new_uid()
    row = SubscriberRow(
        uid=uid,
        permanent_id=uid,
        feed_key=secrets.token_urlsafe(24),
        access_key=secrets.token_urlsafe(8),
        subscribed_at=now,
        preferences=Preferences(),
    )
    session.add(row)
    session.flush()
    alerts.add(session, row, Alert(CITES_ME, CITED_YOU), now)
    return row


def new_uid() -> str:
    return secrets.token_urlsafe(12)


def renew_feed(row: SubscriberRow) -> None:
    row.feed_key = secrets.token_urlsafe(24)


def drop_guests(session: Session, before: datetime) -> None:
    guest = col(SubscriberRow.email).is_(None)
    session.exec(delete(SubscriberRow).where(guest, col(SubscriberRow.subscribed_at) < before))
