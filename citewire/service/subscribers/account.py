"""Changing an account's address, renewing its feed, and deleting it."""

from datetime import timedelta

from sqlmodel import Session

from citewire.display.links import BadLinkError, Purpose
from citewire.mail import addresses
from citewire.mail.transport import Maildir
from citewire.model.errors import InputError
from citewire.service.delivery import notices, reasons, stop_address
from citewire.service.indexing import caches
from citewire.service.installation import Installation
from citewire.service.subscribers import login
from citewire.store import (
    catalog,
    erasure,
    group_invitations,
    groups,
    identities,
    invitations,
    member_imports,
    outbox,
    shares,
    subscribers,
    tokens,
)
from citewire.store.merge import merge
from citewire.store.tables.subscribers import SubscriberRow


def renew_feed(app: Installation, subscriber_id: int) -> None:
    """Gives the feed a new URL. The old URL stops working."""
    with app.database.write() as session:
        subscribers.renew_feed(subscribers.lock(session, subscriber_id))


def request_address(app: Installation, row: SubscriberRow, typed: str) -> tuple[str, bool]:
    """Mails a confirmation link to the new address. Nothing changes until it is confirmed.

    Returns the address, and whether the link was sent.
    """
    email = notices.admissible(app, typed)
    until = app.clock.now() + timedelta(days=1)
    link = app.links.to(Purpose.ADDRESS, row.uid, row.access_key, email, until=until)
    with app.database.write() as session:
        return email, notices.send(app, session, "address", email, link, row.id)


def pending_address(app: Installation, token: str, visitor_id: int | None = None) -> str:
    with app.database.read() as session:
        return _requested(app, session, token, visitor_id)[1]


def change_address(app: Installation, token: str, visitor_id: int | None = None) -> SubscriberRow:
    """Applies a confirmed change. `visitor_id` is who is signed in where the link was opened."""
    with app.database.write() as session:
        row, email = _requested(app, session, token, visitor_id)
        set_address(app, session, row, email)
        return row


def set_address(app: Installation, session: Session, row: SubscriberRow, email: str) -> None:
    """Sends all mail to this address from now on, and tells both addresses.

    Someone else may read the former mailbox, so every session, API token and mailed link ends.
    """
    if subscribers.by_email(session, email) not in (None, row):
        raise InputError(f"{email} has an account already. Delete that one first.")
    former, now = str(row.email), app.clock.now()
    login.end_access(session, row)
    tokens.delete_all(session, row.id)
    readdress(app, session, row, email, row.uid if email == former else subscribers.new_uid())
    if email != former:
        for kind, to, path in (("moved-away", former, "/"), ("moved-here", email, "/account")):
            notice = app.composer.notice(kind, to, now, app.links.site + path)
            outbox.add(session, notice, now, row.id)


def readdress(
    app: Installation, session: Session, row: SubscriberRow, email: str, uid: str
) -> None:
    """Gives the account and its undelivered digests this address and uid.

    A stop after bounces ends, since it was about the former address.
    """
    for message in outbox.undelivered_digests(session, row.id):
        message.recipient = addresses.on_the_wire(email)
        message.content = app.composer.readdressed(message.content, email, row.uid, uid)
    shares.tie_to(session, row)
    row.email, row.uid, row.bounced_digests = email, uid, []
    invitations.accept(session, row)
    if row.is_stopped:
        stop_address.restore_subscriber(app, session, row)


def delete(app: Installation, subscriber_id: int) -> None:
    """Deletes the account with its uploads and mail, and overwrites their space in SQLite."""
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        uploads = catalog.uploaded(session)
        recipients = delete_rows(session, row)
        if catalog.uploaded(session) != uploads:
            merge.outdate_indexes(session)  # They hold the uploads' text.
    Maildir(app.settings.home / "outbox").discard(recipients)
    caches.erase_deleted(app, at_once=True)


def delete_rows(session: Session, row: SubscriberRow) -> set[str]:
    """Deletes what the database holds of an account. Returns every address that it has had."""
    for group, _ in groups.of(session, row.id):
        reasons.remove_members(session, group, [row])
    group_invitations.drop_of(session, row)
    address = addresses.on_the_wire(row.email) if row.email else ""
    recipients = outbox.drop_all(session, row.id, address)
    for email in (str(row.email), *(one.email for one in invitations.of(session, row.id))):
        member_imports.forget(session, email)  # The row of an invited address has no owner.
    erasure.delete_subscriber(session, row)
    return recipients


def _requested(
    app: Installation, session: Session, token: str, visitor_id: int | None
) -> tuple[SubscriberRow, str]:
    uid, access_key, email, _ = app.links.read(Purpose.ADDRESS, token, now=app.clock.now())
    row = subscribers.by_uid(session, uid)
    if not row and subscribers.by_email(session, email):
        raise notices.AlreadyConfirmedError(f"Your address is {email}. There is no more to do.")
    if not row or row.access_key != access_key:
        raise BadLinkError("This link was used or has ended. Ask for a new one in your account.")
    # A link to the provider outlasts the change. So one click by the holder of the new address
    # would give someone else that address, with its shares or an operator's role.
    if visitor_id != row.id and identities.of(session, row.id):
        raise InputError(
            "Sign in to the account whose address is to change, and open this link in that "
            "browser. If you asked for no change, you need do nothing."
        )
    return row, email
