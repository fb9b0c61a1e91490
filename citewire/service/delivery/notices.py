"""Login links and confirmations. Anyone can request them for any address, so they are limited."""

from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.display.links import BadLinkError
from citewire.mail.addresses import is_in_domains, normalise, on_the_wire
from citewire.model.errors import InputError
from citewire.service.installation import Installation
from citewire.store import outbox

_MOST = 5
_WITHIN = timedelta(hours=6)
_CONFIRMATIONS = ("confirm", "address", "identity")
_FRESH_LOGIN = timedelta(minutes=45)
"""A login link works for an hour. One this new is still good, so no other is needed."""


class AlreadyConfirmedError(BadLinkError):
    """The confirmation link was used, and what it asked for is done."""


def admissible(app: Installation, typed: str) -> str:
    """Return the normalised address, or raise an error if its domain may not sign up."""
    email, allowed = normalise(typed), app.settings.signup_domains
    if allowed and not is_in_domains(email, allowed):
        raise InputError(
            f"This Citewire is for addresses at {' or '.join(allowed)}. Use yours there."
        )
    return email


def send(
    app: Installation,
    session: Session,
    kind: str,
    to: str,
    link: str,
    owner: int | None = None,
    *,
    counted_from: datetime | None = None,
) -> bool:
    """Queue a notice, unless the address has had too many. Return whether it was queued.

    Of a login link that must not be told, because it would reveal who subscribes.
    `owner` is a subscriber whose deletion also deletes the message. Login links from before
    `counted_from`, the last sign-in, do not count: they were wanted, and the latest may be used up.
    """
    now = app.clock.now()
    if is_allowed := _is_allowed(session, kind, on_the_wire(to), now, counted_from):
        outbox.add(session, app.composer.notice(kind, to, now, link), now, owner)
    return is_allowed


def _is_allowed(
    session: Session, kind: str, to: str, now: datetime, counted_from: datetime | None
) -> bool:
    """Apply the limit so that a stranger who uses it up cannot lock a subscriber out."""
    if kind != "login":
        counted = _CONFIRMATIONS if kind in _CONFIRMATIONS else [kind]
        return outbox.count_notices(session, to, now - _WITHIN, counted) < _MOST
    has_fresh_link = outbox.count_notices(session, to, now - _FRESH_LOGIN, [kind]) > 0
    since = max(now - _WITHIN, counted_from or now - _WITHIN)
    return not has_fresh_link or outbox.count_notices(session, to, since, [kind]) < _MOST
