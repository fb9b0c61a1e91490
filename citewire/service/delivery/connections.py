"""Limits the connections that all processes together have open to the mail server."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from sqlmodel import Session

from citewire.service.delivery import throttle
from citewire.service.installation import Installation
from citewire.store import processes

_LEASE = timedelta(minutes=5)


@contextmanager
def lease(app: Installation, *, for_digests: bool) -> Iterator[Callable[[Session], None] | None]:
    """Hold a connection slot. Yield a function that renews it, or None if all are in use."""
    if not app.settings.smtp_url:
        yield lambda _: None
        return
    slots = throttle.digest_slots(app) if for_digests else range(app.settings.smtp_connections)
    with app.database.write() as session:
        now = app.clock.now()
        slot = processes.take_slot(session, slots, now, now + _LEASE)
    if slot is None:
        yield None
        return
    try:
        yield lambda session: processes.hold_slot(session, slot, app.clock.now() + _LEASE)
    finally:
        with app.database.write() as session:
            processes.hold_slot(session, slot, None)
