"""Personal tokens, with which a program acts for one subscriber."""

import hashlib
import secrets
from collections.abc import Sequence

from citewire.model.errors import InputError
from citewire.service import hold
from citewire.service.installation import Installation
from citewire.store import subscribers, tokens
from citewire.store.tables.subscribers import SubscriberRow
from citewire.store.tables.tokens import TokenRow

LONGEST_NAME = 80
_MOST_TOKENS = 20


class BadTokenError(InputError):
    """A token is missing, mistyped or revoked."""


def create(app: Installation, subscriber_id: int, name: str) -> str:
    """Make a token and return it. Only its hash is stored, so it cannot be shown again."""
    name = " ".join(name.split())
    if not name or len(name) > LONGEST_NAME:
        raise InputError(f"Give the token a name of up to {LONGEST_NAME} characters.")
    token, now = f"citewire_{secrets.token_urlsafe(32)}", app.clock.now()
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        names = [row.name for row in tokens.of(session, subscriber_id)]
        if name in names:  # This also keeps a form that is sent twice from making two.
            raise InputError(
                f"You have a token named “{name}” already, and no other was made. "
                "If you have not copied it, revoke it and make it again."
            )
        if len(names) >= _MOST_TOKENS:
            raise InputError(f"You can have {_MOST_TOKENS} tokens. Revoke one first.")
        session.add(
            TokenRow(subscriber_id=subscriber_id, name=name, sha256=_hash(token), created_at=now)
        )
    return token


def listed(app: Installation, subscriber_id: int) -> Sequence[TokenRow]:
    """Return a subscriber's tokens, the oldest first."""
    with app.database.read() as session:
        return tokens.of(session, subscriber_id)


def revoke(app: Installation, subscriber_id: int, token_id: int) -> str | None:
    """Delete one of the subscriber's tokens, and return its name. Any other id changes nothing."""
    with app.database.write() as session:
        for row in tokens.of(session, subscriber_id):
            if row.id == token_id:
                session.delete(row)
                return row.name
    return None


def owner(app: Installation, token: str) -> SubscriberRow:
    """Return the subscriber whose token this is, or raise `BadTokenError`."""
    with app.database.read() as session:
        if subscriber := tokens.owner(session, _hash(token.strip())):
            hold.check(session)
            return subscriber
    raise BadTokenError(
        f"The token is missing, mistyped or revoked. Make one at {app.settings.site}/account/tokens"
    )


def _hash(token: str) -> str:
    # A token is 256 random bits. Unlike a password, it needs neither salt nor a slow hash.
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
