"""Who may get an account by proving an address, and the empty account that they then get."""

from dataclasses import replace

from sqlmodel import Session

from citewire.mail.addresses import is_in_domains
from citewire.model.errors import InputError
from citewire.model.schedule import Schedule
from citewire.service.installation import Installation
from citewire.store import invitations, subscribers
from citewire.store.tables.subscribers import SubscriberRow


def is_expected(app: Installation, session: Session, email: str) -> bool:
    """Returns whether the operator has named this very address."""
    return email in app.settings.operators or bool(invitations.pending(session, email))


def may_join(app: Installation, session: Session, email: str) -> bool:
    domains = app.settings.signup_domains
    is_open_to_it = is_in_domains(email, domains) if domains else not app.settings.members_only
    return is_open_to_it or is_expected(app, session, email)


def who_may_join(app: Installation) -> str:
    """Returns the rule of `may_join` as a sentence."""
    if domains := app.settings.signup_domains:
        return f"Anyone with an address at {' or '.join(domains)} can join, and those invited."
    return "Only those invited can join." if app.settings.members_only else "Anyone can join."


def refuse_outsider(app: Installation, session: Session, email: str) -> None:
    if not (subscribers.by_email(session, email) or may_join(app, session, email)):
        raise InputError(
            f"{email} has no account here. {who_may_join(app)} "
            "Ask the person who runs this Citewire for an invitation."
        )


def account_for(app: Installation, session: Session, email: str) -> SubscriberRow:
    """Returns the account of an address that was just proved, and makes one if there is none.

    A new account is blank, so it gets no digest until its owner says what they work on.
    """
    refuse_outsider(app, session, email)
    if row := subscribers.by_email(session, email):
        return row
    now = app.clock.now()
    row = subscribers.add(session, now)
    weekly = Schedule(weekday=now.weekday(), hour=now.hour)
    row.email, row.preferences = email, replace(row.preferences, schedule=weekly)
    row.due_at = row.schedule_after(now)
    invitations.accept(session, row)
    return row


def is_blank(app: Installation, row: SubscriberRow) -> bool:
    """Returns whether the subscriber has yet to take the first steps."""
    with app.database.read() as session:
        return subscribers.is_blank(session, row)
