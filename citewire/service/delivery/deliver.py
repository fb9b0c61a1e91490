"""Sends the messages in the outbox."""

import logging
from collections.abc import Callable, Iterable
from contextlib import closing
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.display.links import Purpose
from citewire.mail.addresses import normalise
from citewire.mail.faults import Fault
from citewire.mail.transport import Envelope, Maildir, MailError, ServerError, Transport
from citewire.service import hold
from citewire.service.delivery import (
    failures,
    mail_problems,
    problem_reports,
    servers,
    throttle,
)
from citewire.service.installation import Installation
from citewire.store import due, outbox, processes
from citewire.store.tables.subscribers import MessageRow

_log = logging.getLogger(__name__)

_LEASE = timedelta(minutes=5)
_WAIT_FOR_CONNECTION = timedelta(seconds=3)
_PAUSE_AFTER_OUTAGE = timedelta(minutes=1)
_PAUSE_AFTER_REFUSAL = timedelta(minutes=15)
"""Longer, because providers lock an account after many refused logins."""


def deliver(app: Installation, message_ids: Iterable[int]) -> list[int]:
    """Send those of the messages that are due, and return the ids of any that were not sent.

    Each is leased, sent and recorded on its own, so that a crash can repeat at most one.
    """
    with app.database.read() as session:
        names = outbox.names_if_due(session, list(message_ids), app.clock.now())
        if not all(name.startswith(problem_reports.KIND) for name in names.values()):
            hold.check(session)
    if not names:
        return []
    is_bulk = all(map(outbox.is_bulk, names.values()))
    with throttle.connection(app, is_bulk=is_bulk) as renew_slot:
        if renew_slot is None:
            with app.database.write() as session:
                due.requeue(session, MessageRow, names, app.clock.now() + _WAIT_FOR_CONNECTION)
            return list(names)
        with closing(servers.transport(app)) as transport:
            unsent = _send_all(app, transport, names, renew_slot)
            # The report is sent here, because `citewire digest` may have no service beside it.
            if unsent and (report := mail_problems.report(app)):
                throttle.wait_for_turn(app, is_bulk=False)
                _send_one(app, transport, report, renew_slot)
    return unsent


def send_test(app: Installation, address: str) -> None:
    """Send a test message now, or raise MailError. It is not retried, but its bounce is matched."""
    now = app.clock.now()
    message = app.composer.notice("test", normalise(address), now, app.links.site)
    with app.database.write() as session:
        row = session.get_one(MessageRow, outbox.add(session, message, now))
        due.finish(row, None)
        row.sent_at = now
    with closing(servers.transport(app)) as transport:
        server_id = transport.send(_envelope(app, row))
    with app.database.write() as session:
        session.get_one(MessageRow, row.id).server_id = server_id


def _send_all(
    app: Installation,
    transport: Transport,
    names: dict[int, str],
    renew_slot: Callable[[Session], None],
) -> list[int]:
    unsent, server_failed = [], False
    for message_id, name in names.items():
        with app.database.read() as session:
            if not outbox.name_if_owed(session, message_id, app.clock.now()):
                continue  # Another process has sent it meanwhile.
            held = outbox.is_bulk(name) and throttle.is_paused(app, session)
        if held or server_failed:
            unsent.append(message_id)
            continue
        throttle.wait_for_turn(app, is_bulk=outbox.is_bulk(name))
        if error := _send_one(app, transport, message_id, renew_slot):
            unsent.append(message_id)
            server_failed = isinstance(error, ServerError)
    return unsent


def _send_one(
    app: Installation, transport: Transport, message_id: int, renew_slot: Callable[[Session], None]
) -> MailError | None:
    with app.database.write() as session:
        started = app.clock.now()
        leased = due.lease(session, MessageRow, [message_id], started, _LEASE)
        renew_slot(session)
    if not leased:
        return None
    [message], server_id, failure = leased, None, None
    try:
        server_id = transport.send(_envelope(app, message))
    except MailError as error:
        failure = error
        _log.warning("Mail to %s was not sent. %s", message.recipient, error)
    with app.database.write() as session:
        if failure:
            processes.lock_sending(session)  # A failure can change other messages, so take turns.
        # The row is gone if its subscriber has left, and a bounce can be quicker than we are.
        row = session.get(MessageRow, message_id, with_for_update=True)
        if row and row.reports == message.reports:
            if failure:
                _record_failure(app, session, row, failure)
            else:
                _record_success(app, session, row, started, server_id)
    if isinstance(transport, Maildir) and not failure:
        _log.info(
            "Mail to %s: %s\n  Read it at %s\n  or in %s",
            message.recipient,
            message.subject,
            app.links.to(Purpose.MESSAGE, message.name),
            transport.path(message.name),
        )
    return failure


def _envelope(app: Installation, message: MessageRow) -> Envelope:
    content = app.signer.sign(message.content) if app.signer else message.content
    return Envelope(message.name, servers.envelope_sender(app), message.recipient, content)


def _record_success(
    app: Installation, session: Session, row: MessageRow, started: datetime, server_id: str | None
) -> None:
    due.finish(row, None)
    row.sent_at, row.server_id = started, server_id
    row.fault = None
    throttle.clear_fault(app, session)


def _record_failure(app: Installation, session: Session, row: MessageRow, error: MailError) -> None:
    if not isinstance(error, ServerError):
        failures.refused(app, session, row, error.fault, str(error))
        return
    # This says nothing about the message, so it is kept however long the fault lasts.
    due.fail(row, str(error), app.clock.now())
    is_outage = error.fault is Fault.PASSING
    row.fault = row.fault if is_outage else Fault.OUR_ACCOUNT
    reason = mail_problems.without_recipient(str(error), row.recipient)
    throttle.pause(app, session, reason, _PAUSE_AFTER_OUTAGE if is_outage else _PAUSE_AFTER_REFUSAL)
