"""Decides what follows a refusal or a bounce: a retry, giving up, or stopping the address."""

from collections.abc import Sequence
from datetime import timedelta

from sqlmodel import Session

from citewire.mail.faults import Fault, is_content_refusal
from citewire.model.backoff import Backoff
from citewire.service.delivery import outage_detection, problem_reports, stop_address
from citewire.service.installation import Installation
from citewire.store import due, outbox
from citewire.store.tables.subscribers import MessageRow

_DAY, _WEEK = timedelta(days=1), timedelta(weeks=1)
_RESEND = Backoff(timedelta(hours=4), timedelta(hours=20))
"""The longest pause is under a day, so that a digest arrives within a day of a repair."""
_COUNTED = (Fault.PASSING, Fault.REFUSED, Fault.DEAD_ADDRESS)
"""The faults that count towards stopping an address for repeated bounces."""


def refused(app: Installation, session: Session, row: MessageRow, fault: Fault, why: str) -> None:
    """Handle a refusal by our own mail server."""
    now, is_repeat = app.clock.now(), row.fault == fault
    _set_fault(app, row, fault, why)
    is_dead = False
    if not outbox.is_digest(row.name):
        if fault is Fault.DEAD_ADDRESS and _is_mistyped(session, row):
            _give_up_message(row)
            return
    elif not row.widespread:
        peers = outage_detection.peers(session, row)
        _mark_widespread(app, session, row, peers)
        if is_repeat and fault is Fault.DEAD_ADDRESS and not row.widespread:
            is_dead = _is_confirmed_dead(app, session, row, peers)
    retried_for = 4 * _WEEK if row.widespread or fault is Fault.OUR_ACCOUNT else _WEEK
    if is_dead:
        stop_address.give_up(app, session, row, fault, why)
    elif is_repeat and _age(app, row) > retried_for:
        _give_up_message(row)
        _count(app, session, row)
    else:
        due.fail(row, why, now)


def bounced(app: Installation, session: Session, row: MessageRow, fault: Fault, why: str) -> None:
    """Handle a report that a message did not arrive, or was marked as spam."""
    if fault is Fault.COMPLAINT:
        stop_address.give_up(app, session, row, fault, why)
        return
    # A second copy leaves apart from its run, so the other digests say nothing about its bounce.
    is_first_copy = not row.failing_since or bool(row.fault and not row.leased_until)
    _set_fault(app, row, fault, why)
    _give_up_message(row)
    if not outbox.is_digest(row.name):
        is_wanted = not row.subscriber_id or outbox.has_active_subscriber(session, row)
        if _must_arrive(row) and is_wanted and _age(app, row) < _WEEK:
            _resend_later(app, row)
        return
    if not row.widespread:
        peers = outage_detection.peers(session, row)
        _mark_widespread(app, session, row, [peer for peer in peers if peer.sent_at or peer.fault])
        doubted = (
            outage_detection.in_doubt(session, row, peers, app.clock.now()) if is_first_copy else []
        )
        for other in doubted:
            if other is not row and other.fault == Fault.DEAD_ADDRESS and other.due_at is None:
                _clear_address(app, session, other, row)
        if fault is Fault.DEAD_ADDRESS and is_first_copy and not (row.widespread or doubted):
            stop_address.give_up(app, session, row, fault, why)
            return
    _count(app, session, row)
    if _age(app, row) < _resent_for(row) and outbox.has_active_subscriber(session, row):
        _resend_later(app, row)


def _age(app: Installation, row: MessageRow) -> timedelta:
    """Return its age when this try fell due, so that no downtime or wrong clock gives it up."""
    return min(app.clock.now(), row.retry_at or row.sent_at or row.created_at) - row.created_at


def _must_arrive(notice: MessageRow) -> bool:
    """Return whether nobody can ask for this notice again, as they can for a login link."""
    return notice.name.startswith((f"{problem_reports.KIND}-", "welcome-"))


def _set_fault(app: Installation, row: MessageRow, fault: Fault, why: str) -> None:
    if row.fault != fault or not row.failing_since:
        row.failing_since = app.clock.now()
    row.fault, row.error = fault, why


def _mark_widespread(
    app: Installation, session: Session, row: MessageRow, peers: Sequence[MessageRow]
) -> None:
    """If the fault hits many, clear their addresses, including those already stopped for it."""
    for message in outage_detection.failing_together(row, peers):
        if not message.widespread:
            message.widespread = True
            _clear_address(app, session, message, row)


def _clear_address(
    app: Installation, session: Session, message: MessageRow, in_hand: MessageRow
) -> None:
    """Undo a message's failure, and resend what it cost. The caller sees to `in_hand`."""
    for digest in stop_address.undo_failure(app, session, message):
        if digest is not in_hand and digest.due_at is None:
            _resend_later(app, digest)


def _is_mistyped(session: Session, notice: MessageRow) -> bool:
    """Return whether to believe that the address of a login link or confirmation is unknown."""
    return not _must_arrive(notice) and not outbox.any_widespread(session, Fault.DEAD_ADDRESS)


def _is_confirmed_dead(
    app: Installation, session: Session, row: MessageRow, peers: Sequence[MessageRow]
) -> bool:
    """Return whether the server has shown that it refuses this address and accepts others."""
    if row.reports or outage_detection.in_doubt(session, row, peers, app.clock.now()):
        return False  # As with a bounce, neither a second copy nor a run in doubt is evidence.
    if outbox.any_digest_sent_since_failure(session, row):
        return True
    # The last digests of a run have none after them, so those before them must do.
    others_arrived = any(peer.sent_at and not peer.fault for peer in peers)
    is_alone = sum(peer.fault == row.fault for peer in peers) < outage_detection.SEVERAL
    lasted = app.clock.now() - (row.failing_since or row.created_at)
    return others_arrived and is_alone and lasted >= _DAY


def _give_up_message(row: MessageRow) -> None:
    row.due_at = row.retry_at = row.leased_until = row.queued_until = None


def _count(app: Installation, session: Session, row: MessageRow) -> None:
    if outbox.is_digest(row.name) and row.fault in _COUNTED and not row.widespread:
        stop_address.count_bounce(app, session, row)


def _resent_for(row: MessageRow) -> timedelta:
    """Return for how long a digest that keeps bouncing is sent again."""
    if row.widespread:
        return _WEEK
    if row.fault == Fault.OUR_AUTHENTICATION:
        return 2 * _DAY  # Probably a forwarder, which may be keeping every copy.
    return timedelta() if is_content_refusal(row.error or "") else _WEEK


def _resend_later(app: Installation, row: MessageRow) -> None:
    now = app.clock.now()
    row.due_at, row.retry_at = now, now + _RESEND.pause(max(len(row.reports) - 1, 0))
