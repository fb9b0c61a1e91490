"""The operator's invitations. An invited person has no account, and gets no mail but this one."""

from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session

from citewire.mail import addresses
from citewire.model.errors import InputError
from citewire.service.installation import Installation
from citewire.service.subscribers import login
from citewire.store import invitations, member_imports, outbox, subscribers


@dataclass(frozen=True, slots=True)
class Invitation:
    email: str
    invited_at: datetime
    is_accepted: bool
    can_be_withdrawn: bool
    """It can be while no account has the address, so also after its holder has moved away."""
    mail_error: str | None
    """Why its mail has not arrived, if that has failed."""


def invite(app: Installation, session: Session, email: str, name: str, by: str) -> int | None:
    """Queues an invitation and returns its message's id, or None if the address has had one."""
    now = app.clock.now()
    if not invitations.add(session, email, name, now):
        return None
    details = [
        f"You were invited by {by or 'the operator of this Citewire'}.",
        f"The link works for {login.INVITATION_LASTS.days} days. "
        f"After that, sign in with this address at {app.settings.site}/login",
    ]
    link = login.invitation_link(app, email)
    return outbox.add(session, app.composer.notice("invitation", email, now, link, details), now)


def listed(app: Installation) -> list[Invitation]:
    """Returns every invitation, in the order of the addresses."""
    with app.database.read() as session:
        errors = outbox.errors_by_recipient(session, "invitation")
        taken = {row.email for row in subscribers.confirmed(session)}
        return [
            Invitation(
                row.email,
                row.invited_at,
                row.subscriber_id is not None,
                row.email not in taken,
                errors.get(addresses.on_the_wire(row.email)) if errors else None,
            )
            for row in invitations.every(session)
        ]


def withdraw(app: Installation, typed: str) -> None:
    """Forgets an invited address and its mail. The link then stops working."""
    email = addresses.normalise(typed)
    with app.database.write() as session:
        row = invitations.get(session, email)
        if not row or subscribers.by_email(session, email):
            raise InputError(f"{email} has no open invitation. It was accepted or withdrawn.")
        session.delete(row)
        member_imports.forget(session, email)
        outbox.drop_kind(session, "invitation", addresses.on_the_wire(email))
