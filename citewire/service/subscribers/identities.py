"""Finds the account of someone whom an OpenID Connect provider has signed in.

An account is known by the provider's issuer and subject. The address matters only the first time,
to find an existing account or to make a new one, and it must then be verified or confirmed by mail.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Self

from sqlmodel import Session

from citewire.display.links import BadLinkError, Purpose
from citewire.mail import addresses
from citewire.model.errors import InputError
from citewire.service.delivery import notices
from citewire.service.installation import Installation
from citewire.service.subscribers import joining, login
from citewire.store import identities, subscribers
from citewire.store.tables.identities import IdentityRow
from citewire.store.tables.subscribers import SubscriberRow

CONFIRM_WITHIN = timedelta(hours=1)
_VERIFIED_CLAIMS = ("email_verified", "xms_edov")
"""Microsoft Entra sends only the second, and only if the application asks for it."""


@dataclass(frozen=True, slots=True)
class Identity:
    issuer: str
    subject: str
    email: str
    """Empty if the provider gave none that can be used."""
    is_verified: bool = False

    @classmethod
    def from_claims(cls, claims: Mapping[str, Any]) -> Self:
        email = ""
        with suppress(InputError):
            email = addresses.normalise(str(claims.get("email") or ""))
        # Some providers send these as text, and "false" must not count.
        verified = any(str(claims.get(name)).lower() in ("true", "1") for name in _VERIFIED_CLAIMS)
        return cls(str(claims["iss"]), str(claims["sub"]), email, verified)


@dataclass(frozen=True, slots=True)
class Recognised:
    subscriber: SubscriberRow
    new_address: str | None = None
    """The provider's address for them, if it has changed since they last came and is not ours."""


def recognise(app: Installation, identity: Identity) -> Recognised | None:
    """Returns the person's account, or None after mailing a link to an unverified address."""
    with app.database.write() as session:
        if linked := identities.get(session, identity.issuer, identity.subject):
            row = session.get_one(SubscriberRow, linked.subscriber_id)
            has_moved = identity.email not in ("", linked.email, row.email)
            linked.email = identity.email or linked.email
            return Recognised(row, identity.email if has_moved else None)
        if not identity.email:
            raise InputError(
                "The provider gave no e-mail address for you. Add one to your account there, "
                "or ask the person who runs this Citewire to have the claim “email” sent."
            )
        if identity.is_verified:
            return Recognised(_link(app, session, identity))
        email = identity.email
        if subscribers.by_email(session, email) or joining.may_join(app, session, email):
            until = app.clock.now() + CONFIRM_WITHIN
            link = app.links.to(
                Purpose.IDENTITY, identity.issuer, identity.subject, email, until=until
            )
            notices.send(app, session, "identity", email, link)
        return None


def to_confirm(app: Installation, token: str) -> Identity:
    """Returns the identity whose address a mailed link confirms."""
    issuer, subject, email, _ = app.links.read(Purpose.IDENTITY, token, now=app.clock.now())
    with app.database.read() as session:
        if identities.get(session, issuer, subject):
            raise BadLinkError("This address is confirmed already. You can sign in now.")
    return Identity(issuer, subject, email)


def confirm(app: Installation, identity: Identity) -> SubscriberRow:
    """Links an identity whose holder has also opened the link that was mailed to its address."""
    with app.database.write() as session:
        return _link(app, session, identity)


def unlink(app: Installation, subscriber: SubscriberRow) -> None:
    """Signs the account out everywhere, and lets the next person with its address be linked."""
    with app.database.write() as session:
        if not (linked := identities.of(session, subscriber.id)):
            raise InputError(f"{subscriber.email} is not linked to anyone at a provider.")
        for row in linked:
            session.delete(row)
        login.end_access(session, subscribers.lock(session, subscriber.id))


def _link(app: Installation, session: Session, identity: Identity) -> SubscriberRow:
    row = joining.account_for(app, session, identity.email)
    # Institutes give the address of someone who has left, or was renamed, to someone else.
    if any(linked.issuer == identity.issuer for linked in identities.of(session, row.id)):
        raise InputError(
            f"The account of {identity.email} is linked to another person at the provider. "
            "If it is yours, ask the person who runs this Citewire to unlink it."
        )
    session.add(
        IdentityRow(
            issuer=identity.issuer,
            subject=identity.subject,
            subscriber_id=row.id,
            email=identity.email,
        )
    )
    return row
