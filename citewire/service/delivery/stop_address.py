"""Stops mail to a subscriber after a bounce, a complaint or an unsubscribe, and undoes a stop.

`failures.py` decides whether a failure proves that an address is dead.
"""

import logging
from collections.abc import Sequence
from datetime import timedelta

from sqlmodel import Session

from citewire.mail.addresses import normalise, on_the_wire
from citewire.mail.faults import Fault
from citewire.model.errors import InputError
from citewire.service.installation import Installation
from citewire.store import digests, due, outbox, subscribers, watches
from citewire.store.tables.subscribers import MessageRow, SubscriberRow

_log = logging.getLogger(__name__)

_MOST_BOUNCES = 4
_SHORTEST_STREAK = timedelta(weeks=2)
"""So that a mailbox that is full for a few days does not stop a daily digest."""


def give_up(
    app: Installation, session: Session, message: MessageRow, fault: Fault, why: str
) -> None:
    """Stop trying a message. A dead address or a complaint also stops all further digests."""
    due.finish(message, None)
    message.fault, message.error = fault, why
    if subscriber := _recipient(session, message):
        if fault is Fault.COMPLAINT:
            stop(app, session, subscriber)
            _log.warning("Subscriber %d reported a digest as spam.", subscriber.id)
        elif fault is Fault.DEAD_ADDRESS:
            stop_address(app, session, subscriber, fault)


def count_bounce(app: Installation, session: Session, message: MessageRow) -> None:
    """Record that a digest bounced, and stop the address if too many in a row have."""
    if not (subscriber := _recipient(session, message)):
        return
    bounced = {*subscriber.bounced_digests, message.created_at.isoformat()}
    streak = []
    for created_at in digests.creation_times(session, subscriber.id, limit=31):
        if created_at.isoformat() in bounced:
            streak.append(created_at)
        elif streak:
            break
    subscriber.bounced_digests = [created_at.isoformat() for created_at in streak]
    if len(streak) >= _MOST_BOUNCES and streak[0] - streak[-1] >= _SHORTEST_STREAK:
        stop_address(app, session, subscriber, "repeated bounces")


def undo_failure(app: Installation, session: Session, message: MessageRow) -> Sequence[MessageRow]:
    """Take back what a digest's failure did to its address, which was not the cause after all.

    Return the digests that may have been given up because of it.
    """
    if not (subscriber := _recipient(session, message)) or subscriber.has_unsubscribed:
        return []
    this = message.created_at.isoformat()
    subscriber.bounced_digests = [time for time in subscriber.bounced_digests if time != this]
    if not subscriber.is_stopped:
        return [message]
    _reactivate(app, subscriber)
    return outbox.undelivered_digests(session, subscriber.id)


def stop(app: Installation, session: Session, subscriber: SubscriberRow) -> None:
    """Unsubscribe someone at their own wish. Only they can undo this."""
    now = app.clock.now()
    subscriber.unsubscribed_at, subscriber.stop_reason = subscriber.unsubscribed_at or now, None
    due.finish(subscriber, None)
    outbox.cancel(session, subscriber.id)
    watches.assign(session, subscriber.id, [], now)


def restore(app: Installation, email: str | None) -> list[str]:
    """Undo the stop of this address, or of all with None. Return the restored addresses."""
    with app.database.write() as session:
        rows = [_stopped(session, normalise(email))] if email else subscribers.stopped(session)
        for row in rows:
            restore_subscriber(app, session, row)
        return [str(row.email) for row in rows]


def restore_subscriber(app: Installation, session: Session, subscriber: SubscriberRow) -> None:
    """Start a stopped subscriber's digests again, and resend those that did not arrive."""
    _reactivate(app, subscriber)
    for message in outbox.undelivered_digests(session, subscriber.id):
        message.fault = None
        due.restart(message, app.clock.now())


def stop_address(app: Installation, session: Session, row: SubscriberRow, reason: str) -> None:
    """Stop an address. Its watches and unsent digests are kept, so that this can be undone."""
    if row.unsubscribed_at:
        return
    row.unsubscribed_at, row.stop_reason, row.bounced_digests = app.clock.now(), reason, []
    due.finish(row, None)
    for message in outbox.undelivered_digests(session, row.id):
        message.due_at = message.retry_at = None
    _log.warning("Mail to subscriber %d is stopped: %s.", row.id, reason)


def _reactivate(app: Installation, row: SubscriberRow) -> None:
    stopped_at = row.unsubscribed_at or app.clock.now()
    row.unsubscribed_at = row.stop_reason = None
    if not row.preferences.paused:
        now = app.clock.now()
        has_missed_one = row.preferences.schedule.next_after(stopped_at) <= now
        row.due_at = now if has_missed_one else row.schedule_after(now)


def _recipient(session: Session, message: MessageRow) -> SubscriberRow | None:
    """Return the message's subscriber, unless they have changed their address since."""
    row = subscribers.lock(session, message.subscriber_id) if message.subscriber_id else None
    return row if row and on_the_wire(str(row.email)) == message.recipient else None


def _stopped(session: Session, email: str) -> SubscriberRow:
    row = subscribers.by_email(session, email)
    if not row:
        raise InputError(f"{email} has not subscribed. `citewire status` lists stopped addresses.")
    if row.has_unsubscribed:
        raise InputError(
            f"{email} unsubscribed or reported spam, which only they can undo. "
            "They can sign in on the site and subscribe again on the Delivery page."
        )
    if not row.is_stopped:
        raise InputError(f"Mail to {email} is not stopped, so there is nothing to undo.")
    return row
