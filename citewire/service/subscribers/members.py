"""What the operator can do to a subscriber: see, pause, resume, move and remove them."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum

from sqlmodel import Session

from citewire.mail import addresses
from citewire.model import names
from citewire.model.errors import InputError
from citewire.service.delivery.stop_address import restore_subscriber
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.subscribers import account
from citewire.service.subscribers.subscribe import refuse_if_unsubscribed
from citewire.store import due, identities, subscribers
from citewire.store.tables.subscribers import SubscriberRow


class State(StrEnum):
    ACTIVE = "active"
    PAUSED = "paused"
    STOPPED = "stopped"
    """Citewire stopped the address, because mail to it bounced."""
    UNSUBSCRIBED = "unsubscribed"


def state_of(row: SubscriberRow) -> State:
    if row.unsubscribed_at:
        return State.STOPPED if row.is_stopped else State.UNSUBSCRIBED
    return State.PAUSED if row.preferences.paused else State.ACTIVE


def everyone(app: Installation) -> list[SubscriberRow]:
    """Returns all who have a confirmed address, in the order of their addresses."""
    with app.database.read() as session:
        return sorted(subscribers.confirmed(session), key=lambda row: str(row.email))


def newest(app: Installation, offset: int, limit: int) -> Sequence[SubscriberRow]:
    """Returns a page of those who have a confirmed address, the latest to join first."""
    with app.database.read() as session:
        return subscribers.confirmed(session, offset, limit)


def find(app: Installation, typed: str) -> list[SubscriberRow]:
    """Returns those with this text in their address or a name, whatever its case and accents."""

    def fits(text: str) -> bool:
        return any(key(typed) in key(text) for key in (names.fold, names.search_key))

    return [row for row in everyone(app) if any(map(fits, [str(row.email), *row.names]))]


def pause(app: Installation, email: str) -> None:
    """Stops digests until `resume`. The first one after that covers the gap."""
    with app.database.write() as session:
        row = _locked(session, email)
        row.preferences, row.waiting_since = replace(row.preferences, paused=True), None
        due.finish(row, None)


def resume(app: Installation, email: str) -> None:
    """Ends a pause, or a stop after bounces. Someone who has unsubscribed is refused."""
    now = app.clock.now()
    with app.database.write() as session:
        row = _locked(session, email)
        refuse_if_unsubscribed(app, row)
        row.preferences = replace(row.preferences, paused=False)
        if row.is_stopped:
            restore_subscriber(app, session, row)
        if row.seen_version is None:
            row.due_at = now
        row.due_at = row.due_at or row.schedule_after(now)
    plan.plan(app, row)


def move(app: Installation, email: str, new_email: str) -> None:
    """Gives an account another address, without asking for confirmation.

    A stop after bounces ends, since it was about the old address. An unsubscribe stays.
    """
    with app.database.write() as session:
        row, new = _locked(session, email), addresses.normalise(new_email)
        if new != row.email and new in app.settings.operators and identities.of(session, row.id):
            raise InputError(
                f"{new} is an operator's address, and whoever signs in to {row.email} at the "
                "provider would become one. They can change the address in their account, or "
                f"you can first run: citewire subscribers unlink {row.email}"
            )
        account.set_address(app, session, row, new)


def remove(app: Installation, email: str) -> None:
    """Deletes the account and all its data."""
    with app.database.read() as session:
        subscriber_id = _found(session, email).id
    account.delete(app, subscriber_id)


def _locked(session: Session, typed: str) -> SubscriberRow:
    return subscribers.lock(session, _found(session, typed).id)


def _found(session: Session, typed: str) -> SubscriberRow:
    email = addresses.normalise(typed)
    if row := subscribers.by_email(session, email):
        return row
    raise InputError(f"{email} is not a subscriber. `citewire subscribers list` shows who is.")
