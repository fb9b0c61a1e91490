"""Unsubscribing. The subscriber's papers and ratings are kept, in case they come back."""

from dataclasses import replace

from sqlmodel import Session

from citewire.display.links import Purpose
from citewire.model.schedule import Cadence
from citewire.service.delivery.stop_address import stop
from citewire.service.installation import Installation
from citewire.service.subscribers import preferences
from citewire.store import subscribers
from citewire.store.tables.subscribers import SubscriberRow

_RARER = {Cadence.DAILY: Cadence.WEEKLY, Cadence.WEEKLY: Cadence.MONTHLY}


def subscription(app: Installation, token: str) -> SubscriberRow | None:
    """Return the subscriber whom an unsubscribe link belongs to, unless they have left."""
    with app.database.read() as session:
        subscriber = _subscriber(app, session, token)
    return subscriber if subscriber and not subscriber.has_unsubscribed else None


def has_account(app: Installation, token: str) -> bool:
    """Return False if the link's account was deleted, or has moved to another address."""
    with app.database.read() as session:
        return _subscriber(app, session, token) is not None


def rarer_cadence(subscriber: SubscriberRow) -> Cadence | None:
    return _RARER.get(subscriber.preferences.schedule.cadence)


def send_less(app: Installation, token: str, cadence: Cadence | None) -> None:
    """Send the digests this often, or pause them with None. The link never causes more mail."""
    if not (row := subscription(app, token)) or row.preferences.paused or row.is_stopped:
        return
    chosen = row.preferences
    if cadence and cadence is not rarer_cadence(row):
        return
    preferences.set_delivery(
        app,
        row.id,
        replace(chosen.schedule, cadence=cadence or chosen.schedule.cadence),
        length=chosen.length,
        channel=chosen.channel,
        paused=cadence is None,
        classic=chosen.classic,
        person=chosen.person,
    )


def unsubscribe(app: Installation, token: str) -> None:
    with app.database.write() as session:
        if subscriber := _subscriber(app, session, token):
            stop(app, session, subscriber)


def _subscriber(app: Installation, session: Session, token: str) -> SubscriberRow | None:
    [uid] = app.links.read(Purpose.UNSUBSCRIBE, token)
    return subscribers.by_uid(session, uid)
