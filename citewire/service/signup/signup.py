"""Subscribing on the site: look at the papers and a preview, give an address, confirm it."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import timedelta

from sqlmodel import Session

from citewire.display.links import BadLinkError, Purpose
from citewire.model.digest import Digest
from citewire.model.errors import InputError
from citewire.model.subscription import Applicant, Role
from citewire.service.delivery import notices
from citewire.service.installation import Installation
from citewire.service.polling import readiness
from citewire.service.subscribers import interests, joining, library, subscribe
from citewire.store import due, feedback, subscribers
from citewire.store.tables.subscribers import SubscriberRow

GUESTS_STAY = timedelta(weeks=1)


@dataclass(frozen=True, slots=True)
class Visit:
    shelf: library.Library
    preview: Digest | None
    """None while it is being made."""
    interests: list[interests.Summary]
    place: int | None = None
    """The place of their publication list in DBLP's queue, while it waits there."""


def begin(app: Installation, applicant: Applicant) -> str:
    """Store a guest (a subscriber without an address), and return their page's token."""
    now = app.clock.now()
    with app.database.write() as session:
        guest = subscribers.add(session, now)
        subscribe.describe(app, session, guest, applicant)
        guest.due_at = now if applicant.ticked else None
    return app.links.sign(Purpose.SIGNUP, guest.uid)


def visit(app: Installation, token: str) -> Visit:
    with app.database.read() as session:
        guest = _visitor(app, session, token)
        return Visit(
            library.read(session, guest.id),
            guest.preview,
            interests.read(app, session, guest),
            readiness.place_in_queue(session, guest, app.clock.now()),
        )


def guest(app: Installation, token: str) -> SubscriberRow:
    """Return the guest whose sign-up page has this token."""
    with app.database.read() as session:
        return _visitor(app, session, token)


def mark_as_liked(app: Installation, token: str, keys: Collection[str]) -> None:
    """Count these papers as ones that the guest likes, after they were uploaded as their own."""
    with app.database.write() as session:
        row = _visitor(app, session, token)
        library.set_role(session, row.id, keys, Role.LIKED)
        row.preview = None
        due.restart(row, app.clock.now())


def search_pubmed(app: Installation, token: str, *, allowed: bool) -> None:
    """Note whether the guest's topics may be sent to Europe PMC, once they have subscribed."""
    with app.database.write() as session:
        interests.search_pubmed(_visitor(app, session, token), allowed=allowed)


def tick(app: Installation, token: str, shown: Collection[str], ticked: Collection[str]) -> None:
    with app.database.write() as session:
        guest = _visitor(app, session, token)
        if library.tick(session, guest.id, shown, ticked):
            guest.preview = None
            due.restart(guest, app.clock.now())


def request_confirmation(app: Installation, token: str, typed: str) -> tuple[str, bool]:
    """Mail a confirmation link, and return the address and whether the link was sent.

    The result does not reveal whether the address is known.
    """
    email = notices.admissible(app, typed)
    with app.database.write() as session:
        guest = _described(app, session, token)
        link = app.links.to(Purpose.CONFIRM, guest.uid, email)
        return email, notices.send(app, session, "confirm", email, link)


def add_to_account(app: Installation, token: str, email: str) -> SubscriberRow:
    """Finish the sign-up of someone who is signed in, whose address needs no confirmation."""
    with app.database.write() as session:
        return subscribe.admit(app, session, _described(app, session, token), email)


def pending_address(app: Installation, token: str) -> str:
    """Return the address that this link would confirm."""
    uid, email = app.links.read(Purpose.CONFIRM, token)
    with app.database.read() as session:
        _confirmable(app, session, uid, email)
    return email


def confirm(app: Installation, token: str) -> SubscriberRow:
    uid, email = app.links.read(Purpose.CONFIRM, token)
    with app.database.write() as session:
        return subscribe.admit(app, session, _confirmable(app, session, uid, email), email)


def _visitor(app: Installation, session: Session, token: str) -> SubscriberRow:
    [uid] = app.links.read(Purpose.SIGNUP, token)
    if guest := _guest(app, session, uid):
        return guest
    raise BadLinkError("This sign-up is complete, or more than a week old. You can start again.")


def _described(app: Installation, session: Session, token: str) -> SubscriberRow:
    guest = _visitor(app, session, token)
    papers = library.read(session, guest.id)
    likes = any(rating.relevant for rating in feedback.of(session, guest.id).values())
    if not (papers.lists or papers.ticked or likes or guest.preferences.interests):
        raise InputError("Tick at least one paper first, so that we know what you work on.")
    return guest


def _confirmable(app: Installation, session: Session, uid: str, email: str) -> SubscriberRow:
    if guest := _guest(app, session, uid):
        joining.refuse_outsider(app, session, email)
        return guest
    known = subscribers.by_email(session, email)
    if known and not known.unsubscribed_at:
        raise notices.AlreadyConfirmedError(f"{email} is already subscribed.")
    raise BadLinkError("This link has been used, or is more than a week old. You can start again.")


def _guest(app: Installation, session: Session, uid: str) -> SubscriberRow | None:
    row = subscribers.by_uid(session, uid)
    staying = row and row.email is None and app.clock.now() - row.subscribed_at <= GUESTS_STAY
    return row if staying else None
