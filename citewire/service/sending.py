"""The pace of sending, and what a fault does to it and to the recipient."""

import logging
from datetime import timedelta

from sqlmodel import Session

from citewire.mail.addresses import on_the_wire
from citewire.mail.faults import Fault
from citewire.service import unsubscribe
from citewire.service.installation import Installation
from citewire.store import due, outbox, running
from citewire.store.tables.subscribers import MessageRow, SubscriberRow

_log = logging.getLogger(__name__)

ALERT = "alert"
"""The kind of message that tells the operator of a pause, and is not held by it."""


def wait_for_turn(app: Installation) -> None:
    if not (rate := app.settings.mail_per_minute):
        return
    with app.database.write() as session:
        row, now = running.lock_sending(session), app.clock.now()
        turn = max(row.next_at or now, now)
        row.next_at = turn + timedelta(minutes=1 / rate)
    app.clock.sleep((turn - now).total_seconds())


def is_paused(app: Installation, session: Session) -> bool:
    until = running.sending(session).paused_until
    return until is not None and until > app.clock.now()


def went_well(app: Installation, session: Session) -> None:
    if running.sending(session).fault and not is_paused(app, session):
        running.lock_sending(session).fault = None


def pause(app: Installation, session: Session, reason: str, length: timedelta) -> None:
    """Every message would fail alike, and each failure would harm our name with the providers."""
    row, now = running.lock_sending(session), app.clock.now()
    is_news = row.fault is None
    row.paused_until, row.fault = now + length, reason
    _log.error("Sending is paused for %s. %s Then run: citewire resume", length, reason)
    if is_news and (operator := app.settings.operator_email):
        alert = app.composer.notice(ALERT, operator, now, f"{app.links.site}/operator")
        outbox.add(session, alert, now)


def resume(app: Installation) -> int:
    """End a pause, and try again all mail that failed through our fault. Returns how much."""
    with app.database.write() as session:
        row = running.lock_sending(session)
        row.paused_until = row.fault = None
        held = outbox.held_up(session, Fault.OUR_AUTHENTICATION)
        for message in held:
            message.sent_at = message.fault = None
            due.restart(message, app.clock.now())
        return len(held)


def give_up(
    app: Installation, session: Session, message: MessageRow, fault: Fault, why: str
) -> None:
    """Note that a message did not arrive. A dead address or a complaint stops all further mail."""
    due.finish(message, None)
    message.fault, message.error = fault, why
    if fault in (Fault.DEAD_ADDRESS, Fault.COMPLAINT) and message.subscriber_id:
        subscriber = session.get_one(SubscriberRow, message.subscriber_id)
        # A late report on a former address says nothing about the present one.
        if on_the_wire(str(subscriber.email)) == message.recipient:
            unsubscribe.stop(app, session, subscriber)
            _log.warning("Mail to subscriber %d is stopped: %s.", subscriber.id, fault)
