"""Leaving. What a subscriber has taught us is kept, in case they come back."""

from sqlmodel import Session

from citewire.mail.links import Purpose
from citewire.service.installation import Installation
from citewire.store import due, outbox, subscribers, watches
from citewire.store.tables.subscribers import SubscriberRow


def is_subscribed(app: Installation, token: str) -> bool:
    with app.database.read() as session:
        subscriber = _subscriber(app, session, token)
        return subscriber is not None and subscriber.unsubscribed_at is None


def unsubscribe(app: Installation, token: str) -> None:
    with app.database.write() as session:
        if subscriber := _subscriber(app, session, token):
            stop(app, session, subscriber)


def stop(app: Installation, session: Session, subscriber: SubscriberRow) -> None:
    now = app.clock.now()
    subscriber.unsubscribed_at = subscriber.unsubscribed_at or now
    due.finish(subscriber, None)
    outbox.cancel(session, subscriber.id)
    watches.assign(session, subscriber.id, [], now)


def _subscriber(app: Installation, session: Session, token: str) -> SubscriberRow | None:
    [uid] = app.links.read(Purpose.UNSUBSCRIBE, token)
    return subscribers.by_uid(session, uid)
