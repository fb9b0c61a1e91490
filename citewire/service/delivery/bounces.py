"""Reads bounces and spam complaints. They can be forged, so each must quote a message of ours."""

import hashlib
import logging
import mailbox
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from sqlmodel import Session

from citewire.formats.streams import open_path
from citewire.mail.bounces import Report, read_report
from citewire.mail.faults import Fault
from citewire.model.errors import CitewireError, InputError
from citewire.service.delivery import failures, mail_problems, problem_reports, servers
from citewire.service.installation import Installation
from citewire.store import outbox, processes
from citewire.store.tables.subscribers import MessageRow

_log = logging.getLogger(__name__)

LONGEST_REPORT = 2_000_000
"""How many bytes of a report are read. Its status and the quoted headers come long before."""
TOPIC = "bounce mailbox"
_OLDEST_REPORT = timedelta(days=30)
_FINAL = (Fault.DEAD_ADDRESS, Fault.COMPLAINT)


@dataclass(frozen=True, slots=True)
class Bounce:
    fault: Fault | None
    detail: str
    recipient: str | None
    """None unless it is about a message that we sent."""


def receive(app: Installation, raw: bytes) -> Bounce:
    """Act on one report. Receiving it again changes nothing."""
    report = read_report(raw[:LONGEST_REPORT])
    checksum = hashlib.sha256(raw.strip()).hexdigest()[:16]
    with app.database.write() as session:
        processes.lock_sending(session)  # A bounce can change other messages, so take turns.
        message = outbox.quoted(session, sorted(report.messages), sorted(report.server_ids))
        acted = message is not None and _act(app, session, message, report, checksum)
    if acted:
        mail_problems.report(app)
    return Bounce(report.fault, report.detail, message.recipient if message else None)


def read_mailbox(app: Installation, path: Path) -> Iterator[Bounce]:
    """Read an mbox, a single message, or a Maildir's new messages, which are marked as read."""
    if (path / "new").is_dir():
        yield from _read_maildir(app, path)
    elif (start := _start_of(path)).startswith(b"From ") and path.is_file():
        box = mailbox.mbox(path, create=False)
        try:
            yield from (receive(app, box.get_bytes(key)) for key in box.iterkeys())
        finally:
            box.close()
    else:
        yield receive(app, start)


def read_imap(app: Installation) -> Iterator[Bounce]:
    """Read the mail that has reached the IMAP folder since the last call."""
    if not (folder := servers.bounce_folder(app)):
        raise InputError("Set CITEWIRE_BOUNCE_IMAP_URL to imaps://user:password@host/folder.")
    with app.database.read() as session:
        start = processes.sending(session).imap_cursor
    since = (app.clock.now() - _OLDEST_REPORT).date()
    for raw, cursor in folder.new_mail(servers.oauth(app), start, since, LONGEST_REPORT):
        bounce = receive(app, raw)
        with app.database.write() as session:
            processes.lock_sending(session).imap_cursor = cursor
        yield bounce


def read_configured(app: Installation) -> None:
    """Read the mailboxes that the settings name, and record a problem if one cannot be read."""
    path, errors = app.settings.bounce_mailbox, []
    readers = [read_mailbox(app, path)] if path else []
    readers += [read_imap(app)] if app.settings.bounce_imap_url else []
    for reader in readers:
        try:
            for _ in reader:
                pass
        except (CitewireError, OSError) as error:
            _log.warning("Bounces cannot be read. %s", error)
            errors.append(f"Bounces cannot be read. {error}")
    problems = (
        [problem_reports.Problem(TOPIC, " ".join(errors), timedelta(hours=1))] if errors else []
    )
    with app.database.write() as session:
        problem_reports.record(app, session, [TOPIC], problems)


def _act(
    app: Installation, session: Session, message: MessageRow, report: Report, checksum: str
) -> bool:
    if not report.fault or report.is_delay or checksum in message.reports:
        return False
    message.reports = [*message.reports, checksum]
    # A second report on the same copy matters only if it is more serious than the first.
    is_second = message.fault and not message.leased_until
    if message.fault == Fault.COMPLAINT or (is_second and report.fault not in _FINAL):
        return False
    message.sent_at = message.sent_at or app.clock.now()
    failures.bounced(app, session, message, report.fault, f"It came back: {report.detail}")
    return True


def _read_maildir(app: Installation, path: Path) -> Iterator[Bounce]:
    """Read every new message. One that cannot be read is reported after the others."""
    (path / "cur").mkdir(exist_ok=True)
    failure = None
    for file in sorted(file for file in (path / "new").iterdir() if file.is_file()):
        try:
            yield receive(app, _start_of(file))
            file.replace(path / "cur" / f"{file.name}:2,S")
        except (InputError, OSError) as error:
            failure = error if file.exists() else failure  # Another daemon may have moved it.
    if failure:
        raise InputError(f"A message in {path} could not be read or moved: {failure}")


def _start_of(path: Path) -> bytes:
    with open_path(path) as stream:
        return stream.read(LONGEST_REPORT)
