"""Finds what is wrong with outgoing mail, and describes it for the operator."""

import re
from collections.abc import Sequence
from datetime import timedelta

from sqlmodel import Session

from citewire.mail.faults import Fault
from citewire.service.delivery import problem_reports, throttle
from citewire.service.delivery.outage_detection import SEVERAL
from citewire.service.delivery.problem_reports import Problem
from citewire.service.installation import Installation
from citewire.store import outbox, processes, subscribers
from citewire.store.tables.subscribers import MessageRow

SENDING, _UNDELIVERED, _STOPPED = "sending", "undelivered mail", "stopped addresses"

_RECENT = timedelta(weeks=1)
_TEMPORARY = (Fault.PASSING, Fault.RATE_LIMIT)
_ADVICE = {
    Fault.OUR_AUTHENTICATION: "Check the SPF, DKIM and DMARC records of the sender's domain.",
    Fault.OUR_ACCOUNT: "Check the mail account's login, quota and permission to send.",
}


def find(app: Installation, session: Session) -> list[Problem]:
    since = app.clock.now() - _RECENT
    failed = outbox.failed(session, since)
    sending = _sending(app, session, [message for message in failed if message.due_at])
    found = [sending] if sending else []
    if not sending and (digests := [m for m in failed if outbox.is_digest(m.name)]):
        detail = f"Digests to {_addresses(digests)} have not arrived. {_quote(digests[-1])}"
        onsets = outbox.failure_onsets(session, {digest.recipient for digest in digests})
        found.append(Problem(_UNDELIVERED, detail, timedelta(hours=6), onsets))
    if stopped := subscribers.stopped(session, since):
        detail = (
            f"Addresses stopped after bounces in the last week: {len(stopped):,}. "
            "`citewire status` lists them, and `citewire resume --email ADDRESS` undoes a stop."
        )
        stops = [row.unsubscribed_at for row in stopped if row.unsubscribed_at]
        found.append(Problem(_STOPPED, detail, timedelta(hours=1), stops))
    return found


def report(app: Installation) -> int | None:
    """Record the problems with mail. Return the report's id, if one is queued."""
    with app.database.write() as session:
        return problem_reports.record(
            app, session, (SENDING, _UNDELIVERED, _STOPPED), find(app, session)
        )


def without_recipient(text: str, recipient: str) -> str:
    """Return a server's reply without the address, which servers like to quote."""
    return re.sub(re.escape(recipient), "…", text, flags=re.IGNORECASE)


def _sending(app: Installation, session: Session, waiting: Sequence[MessageRow]) -> Problem | None:
    """Return the fault that is ours to repair, if there is one."""
    ours = [message for message in waiting if message.fault == Fault.OUR_ACCOUNT]
    widespread = [message for message in waiting if message.fault and message.widespread]
    enough = min(SEVERAL, subscribers.count_active(session))
    if not ours and len({message.recipient for message in widespread}) >= enough:
        ours = widespread
    if ours:
        worst = max(ours, key=lambda message: (message.fault not in _TEMPORARY, message.id))
        advice = _ADVICE.get(Fault(str(worst.fault)), "Check the mail server.")
        detail = (
            f"Mail to {_addresses(ours)} is failing. It will be tried again, "
            f"and nobody is unsubscribed for it. {_quote(worst)} {advice}"
        )
        return Problem(SENDING, detail, timedelta(minutes=30 if worst.fault in _TEMPORARY else 0))
    fault = processes.sending(session).fault
    if fault and (waiting or throttle.is_paused(app, session)):
        return Problem(SENDING, fault, timedelta(minutes=30))
    return None


def _addresses(messages: Sequence[MessageRow]) -> str:
    count = len({message.recipient for message in messages})
    return "1 address" if count == 1 else f"{count:,} addresses"


def _quote(message: MessageRow) -> str:
    return without_recipient(message.error or "", message.recipient).rstrip(".") + "."
