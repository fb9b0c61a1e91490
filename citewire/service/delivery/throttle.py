"""Limits what all processes together ask of the mail server, and pauses digests while it fails."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from sqlmodel import Session

from citewire.mail.faults import Fault
from citewire.service.installation import Installation
from citewire.service.rate_limits import SharedRateLimiter
from citewire.sources.rate_limits import Source
from citewire.store import due, outbox, processes

_log = logging.getLogger(__name__)

_SLOT_LEASE = timedelta(minutes=5)


def wait_for_turn(app: Installation, *, is_bulk: bool) -> None:
    """Sleep until the rate that all processes share allows another message. Bulk mail is last."""
    if rate := app.settings.mail_per_minute:
        limiter = SharedRateLimiter(app.database, app.clock, interactive=not is_bulk)
        limiter.wait_for_turn(Source("Mail server", interval=60 / rate))


def bulk_slots(app: Installation) -> range:
    """Return the connection slots that bulk mail may use. The first is kept for login links."""
    count = app.settings.smtp_connections
    return range(min(1, count - 1), count)


@contextmanager
def connection(app: Installation, *, is_bulk: bool) -> Iterator[Callable[[Session], None] | None]:
    """Hold a connection slot. Yield a function that renews it, or None if all are in use."""
    if not app.settings.smtp_url:
        yield lambda _: None
        return
    slots = bulk_slots(app) if is_bulk else range(app.settings.smtp_connections)
    with app.database.write() as session:
        now = app.clock.now()
        slot = processes.take_slot(session, slots, now, now + _SLOT_LEASE)
    if slot is None:
        yield None
        return
    try:
        yield lambda session: processes.hold_slot(session, slot, app.clock.now() + _SLOT_LEASE)
    finally:
        with app.database.write() as session:
            processes.hold_slot(session, slot, None)


def is_paused(app: Installation, session: Session) -> bool:
    until = processes.sending(session).paused_until
    return until is not None and until > app.clock.now()


def clear_fault(app: Installation, session: Session) -> None:
    """Forget the reason for the last pause, if that is over. Call it after a message was sent."""
    if processes.sending(session).fault and not is_paused(app, session):
        processes.lock_sending(session).fault = None


def pause(app: Installation, session: Session, reason: str, length: timedelta) -> None:
    """Hold back bulk mail for a while. Login links and other notices are still tried."""
    row = processes.lock_sending(session)
    row.paused_until, row.fault = app.clock.now() + length, reason
    _log.error("Digests are paused for %s. %s", length, reason)


def resume(app: Installation) -> int:
    """End a pause, retry the mail that waits or failed through our fault, and return its count."""
    with app.database.write() as session:
        row = processes.lock_sending(session)
        row.paused_until = row.fault = None
        held = outbox.held_up(session, Fault.OUR_AUTHENTICATION)
        for message in held:
            message.fault = None
            due.restart(message, app.clock.now())
        return len(held)
