"""The outbox: mail is stored with what caused it, and sent afterwards."""

import logging
from collections.abc import Iterable
from contextlib import closing
from datetime import timedelta
from email.message import EmailMessage

from sqlmodel import Session

from citewire.mail.links import Purpose
from citewire.mail.transport import (
    Envelope,
    MailDeferredError,
    Maildir,
    MailRefusedError,
    Smtp,
    SmtpServer,
    Transport,
)
from citewire.service.installation import Installation
from citewire.settings import reveal
from citewire.store import due
from citewire.store.tables.subscribers import MessageRow

_log = logging.getLogger(__name__)

_LEASE = timedelta(minutes=5)


def enqueue(
    app: Installation, session: Session, message: EmailMessage, subscriber_id: int | None = None
) -> int:
    row = MessageRow(
        name=message["Message-ID"].strip("<>").partition("@")[0],
        subscriber_id=subscriber_id,
        sender=app.composer.sender.addr_spec,
        recipient=str(message["To"]),
        subject=str(message["Subject"]),
        content=message.as_bytes(),
        created_at=app.clock.now(),
        due_at=app.clock.now(),
    )
    session.add(row)
    session.flush()
    return row.id


def deliver(app: Installation, message_ids: Iterable[int]) -> list[MessageRow]:
    """Send those that are owed, and return those that did not leave.

    Each is claimed, sent and recorded alone, so that a crash can repeat at most one.
    """
    failed = []
    with closing(_transport(app)) as transport:
        for message_id in message_ids:
            with app.database.write() as session:
                leased = due.lease(session, MessageRow, [message_id], app.clock.now(), _LEASE)
            failed += [message for message in leased if not _send(app, transport, message)]
    return failed


def _transport(app: Installation) -> Transport:
    if url := reveal(app.settings.smtp_url):
        return Smtp(SmtpServer.from_url(url))
    return Maildir(app.settings.home / "outbox")


def _send(app: Installation, transport: Transport, message: MessageRow) -> bool:
    failure: Exception | None = None
    try:
        transport.send(Envelope(message.name, message.sender, message.recipient, message.content))
    except (MailDeferredError, MailRefusedError) as error:
        failure, message.error = error, str(error)
        _log.warning("Mail to %s did not leave. %s", message.recipient, error)
    with app.database.write() as session:
        # The row is gone if its subscriber left in the meantime.
        if row := session.get(MessageRow, message.id):
            if isinstance(failure, MailDeferredError):
                due.fail(row, str(failure), app.clock.now())
            else:
                due.finish(row, None)
                row.sent_at, row.error = (
                    (None, str(failure)) if failure else (app.clock.now(), None)
                )
    if isinstance(transport, Maildir) and not failure:
        _log.info(
            "Mail to %s: %s\n  Read it at %s\n  or in %s",
            message.recipient,
            message.subject,
            app.links.to(Purpose.MESSAGE, message.name),
            transport.path(message.name),
        )
    return failure is None
