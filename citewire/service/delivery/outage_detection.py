"""Tells the fault of one address from a fault that hits many, by comparing nearby digests."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.mail.faults import Fault
from citewire.store import outbox, subscribers
from citewire.store.tables.subscribers import MessageRow

SEVERAL = 3

_SAME_RUN = timedelta(hours=1)
_FEWEST_PEERS = 5
"""Subscribers choose their own hours, so a run can be this small or smaller."""
_FARTHEST = timedelta(days=3)


def peers(session: Session, digest: MessageRow) -> list[MessageRow]:
    """Return, for each address, its digest nearest in time to this one. The nearest come first."""
    nearest = {digest.recipient: digest}
    nearby = outbox.digests_near(session, digest, _FARTHEST)
    for other in sorted(nearby, key=lambda other: _distance(digest, other)):
        nearest.setdefault(other.recipient, other)
    return list(nearest.values())


def failing_together(digest: MessageRow, others: Sequence[MessageRow]) -> list[MessageRow]:
    """Return the peers with this digest's fault, if they are too many for a coincidence.

    All peers are considered, and then those at the same domain.
    """
    if digest.fault == Fault.OUR_ACCOUNT:
        return [digest]
    # A different fault hides whether a digest would have had this one.
    known = [other for other in others if other.fault in (None, digest.fault)]
    # A failed SPF check never stops an address, so less evidence is enough to call it ours.
    is_authentication = digest.fault == Fault.OUR_AUTHENTICATION
    share, fewest = (0.2, 1) if is_authentication else (0.5, 2)
    if len(known) >= fewest and all(other.fault for other in known):
        return known
    domain = _domain(digest.recipient)
    for group in (known, [other for other in known if _domain(other.recipient) == domain]):
        run = [other for other in group if _distance(digest, other) <= _SAME_RUN]
        run = max(run, group[:_FEWEST_PEERS], key=len)
        failing = [other for other in run if other.fault]
        if len(failing) >= SEVERAL and len(failing) > share * len(run):
            return failing
    return []


def in_doubt(
    session: Session, digest: MessageRow, others: Sequence[MessageRow], now: datetime
) -> list[MessageRow]:
    """Return the digests of this run whose failure may be part of an outage that does not show.

    That is so if few have arrived, overall or at this domain, and several have not: they failed in
    any way, or have yet to be built or sent.
    """
    run = [other for other in others if _distance(digest, other) <= _SAME_RUN]
    unbuilt = subscribers.owed_a_digest(session, now)
    for ending in ("", f"@{_domain(digest.recipient)}"):
        group = [other for other in run if other.recipient.endswith(ending)]
        arrived = {other.recipient for other in group if other.sent_at and not other.fault}
        expected = {other.recipient for other in group}
        expected.update(address for address in unbuilt if address.endswith(ending))
        if len(arrived) < SEVERAL <= len(expected - arrived):
            return [other for other in group if other.fault]
    return []


def _distance(one: MessageRow, other: MessageRow) -> timedelta:
    return abs(one.created_at - other.created_at)


def _domain(address: str) -> str:
    return address.rpartition("@")[2]
