"""Signing in to an account or the operator's page by a link, and out again.

There are no passwords. A session's id is derived from the link that opened it, so a link works
once. Its cookie holds that id, signed, so a copy of the database opens no session.
"""

import hashlib
import secrets
from datetime import timedelta

from sqlmodel import Session

from citewire.display.links import BadLinkError, ExpiredLinkError, Purpose
from citewire.model.errors import InputError
from citewire.service.delivery import notices
from citewire.service.installation import Installation
from citewire.service.subscribers import joining
from citewire.store import invitations, sessions, subscribers
from citewire.store.tables.sessions import SessionRow
from citewire.store.tables.subscribers import SubscriberRow

SESSION_LASTS = timedelta(days=30)
INVITATION_LASTS = timedelta(days=30)
_OPERATOR_SESSION_LASTS = timedelta(hours=12)
_LINK_LASTS = timedelta(hours=1)


def request_login(app: Installation, email: str) -> None:
    """Mail a link if this normalised address has an account, or can get one by signing in.

    On an open site, only someone whom the operator has named can. Others sign up from a preview.
    """
    require_links(app)
    is_welcome = joining.may_join if app.settings.members_only else joining.is_expected
    with app.database.write() as session:
        if row := subscribers.by_email(session, email):
            link = _link(app, Purpose.LOGIN, row.uid, row.access_key)
            earlier = sessions.of(session, row.id)
            signed_in_at = earlier[-1].started_at if earlier else None
            notices.send(app, session, "login", email, link, counted_from=signed_in_at)
        elif is_welcome(app, session, email):
            notices.send(app, session, "login", email, _link(app, Purpose.JOIN, email, ""))


def addressee(app: Installation, token: str) -> SubscriberRow:
    """Return whom a link was mailed to, even if it has expired or was used."""
    with app.database.read() as session:
        return _addressee(app, session, token)


def check_login(app: Installation, token: str) -> SubscriberRow:
    """Return whom a link would sign in, without using it up."""
    with app.database.read() as session:
        row = _addressee(app, session, token)
        _unused(app, session, Purpose.LOGIN, token)
        return row


def use_login(app: Installation, token: str) -> str:
    """Use a link up, and return the cookie of its session."""
    with app.database.write() as session:
        row = _addressee(app, session, token)
        session_id = _unused(app, session, Purpose.LOGIN, token)
        return _start(app, session, Purpose.SESSION, session_id, row.id)


def invitation_link(app: Installation, email: str) -> str:
    return _link(app, Purpose.JOIN, email, "invited", lasts=INVITATION_LASTS)


def joiner(app: Installation, token: str) -> str:
    """Return the address that a link for joining was mailed to, even if the link has ended."""
    return app.links.read(Purpose.JOIN, token)[0]


def check_joining(app: Installation, token: str) -> None:
    """Raise an error unless the link would make an account. It is not used up."""
    with app.database.read() as session:
        _unused_for_joining(app, session, token)


def join(app: Installation, token: str) -> str:
    """Make the account that a link offers, and return the cookie of its session."""
    require_links(app)
    with app.database.write() as session:
        session_id = _unused_for_joining(app, session, token)
        row = joining.account_for(app, session, joiner(app, token))
        return _start(app, session, Purpose.SESSION, session_id, row.id)


def open_session(app: Installation, row: SubscriberRow) -> str:
    """Return the cookie of a new session, for someone who has just confirmed their address."""
    with app.database.write() as session:
        return _start(app, session, Purpose.SESSION, secrets.token_hex(), row.id)


def session_holder(app: Installation, cookie: str) -> SubscriberRow | None:
    with app.database.read() as session:
        found = _live(app, session, Purpose.SESSION, cookie, SESSION_LASTS)
        return session.get(SubscriberRow, found.subscriber_id) if found else None


def sign_out(app: Installation, cookie: str) -> None:
    with app.database.write() as session:
        sessions.end(session, app.links.read(Purpose.SESSION, cookie)[0])


def sign_out_everywhere(app: Installation, subscriber_id: int) -> None:
    with app.database.write() as session:
        end_access(session, subscribers.lock(session, subscriber_id))


def end_access(session: Session, row: SubscriberRow) -> None:
    """End a subscriber's sessions, and their unused links for signing in or changing address."""
    row.access_key = secrets.token_urlsafe(8)
    sessions.end_all(session, row.id)


def operator_link(app: Installation) -> str:
    """Return a sign-in link. It needs no check, since its caller already has the secret key."""
    return _link(app, Purpose.OPERATOR_LOGIN)


def check_operator_login(app: Installation, token: str) -> None:
    """Raise an error unless the link would sign the operator in. It is not used up."""
    with app.database.read() as session:
        _unused(app, session, Purpose.OPERATOR_LOGIN, token)


def use_operator_login(app: Installation, token: str) -> str:
    """Use a link up, and return the cookie of its session."""
    with app.database.write() as session:
        session_id = _unused(app, session, Purpose.OPERATOR_LOGIN, token)
        return _start(app, session, Purpose.OPERATOR_SESSION, session_id, None)


def is_operator(app: Installation, cookie: str) -> bool:
    with app.database.read() as session:
        return bool(_live(app, session, Purpose.OPERATOR_SESSION, cookie, _OPERATOR_SESSION_LASTS))


def is_named_operator(app: Installation, cookie: str) -> bool:
    """Return whether a subscriber's session is an operator's, and recent enough for that."""
    with app.database.read() as session:
        found = _live(app, session, Purpose.SESSION, cookie, _OPERATOR_SESSION_LASTS)
        row = session.get(SubscriberRow, found.subscriber_id) if found else None
        return row is not None and row.email in app.settings.operators


def sign_operator_out(app: Installation) -> None:
    """End the operator's sessions in every browser."""
    with app.database.write() as session:
        sessions.end_all(session, None)


def require_links(app: Installation) -> None:
    if not app.settings.signin_links:
        raise InputError(
            f"Links in mail sign nobody in here. Sign in with {app.settings.oidc_name}."
        )


def _link(app: Installation, purpose: Purpose, *values: str, lasts: timedelta = _LINK_LASTS) -> str:
    """Return a sign-in link. Its random part tells apart two links of the same second."""
    until = app.clock.now() + lasts
    return app.links.to(purpose, *values, secrets.token_urlsafe(6), until=until)


def _addressee(app: Installation, session: Session, token: str) -> SubscriberRow:
    require_links(app)
    uid, access_key, *_ = app.links.read(Purpose.LOGIN, token)
    row = subscribers.by_uid(session, uid)
    if not row or row.access_key != access_key:
        raise BadLinkError("This link is no longer valid. Ask for a new one on the sign-in page.")
    return row


def _unused_for_joining(app: Installation, session: Session, token: str) -> str:
    """A link for joining lasts long, so it never opens an account that exists."""
    email, invited, *_ = app.links.read(Purpose.JOIN, token)
    if subscribers.by_email(session, email):
        raise ExpiredLinkError
    if invited and not invitations.pending(session, email):
        raise BadLinkError("This invitation was used or withdrawn.")
    return _unused(app, session, Purpose.JOIN, token)


def _unused(app: Installation, session: Session, purpose: Purpose, token: str) -> str:
    """Return the id of the session that a link opens, unless it has expired or was used."""
    # The values are hashed, not the token: base64 can spell one signature in several ways.
    values = app.links.read(purpose, token, now=app.clock.now())
    session_id = hashlib.sha256(" ".join(values).encode()).hexdigest()
    if session.get(SessionRow, session_id):
        raise ExpiredLinkError
    return session_id


def _start(
    app: Installation, session: Session, purpose: Purpose, session_id: str, owner: int | None
) -> str:
    now = app.clock.now()
    sessions.drop_started_before(session, now - SESSION_LASTS)
    if not sessions.add(session, session_id, owner, now):
        raise ExpiredLinkError
    return app.links.sign(purpose, session_id)


def _live(
    app: Installation, session: Session, purpose: Purpose, cookie: str, lasts: timedelta
) -> SessionRow | None:
    try:
        row = session.get(SessionRow, app.links.read(purpose, cookie)[0])
    except BadLinkError:
        return None
    return row if row and not row.ended and app.clock.now() - row.started_at <= lasts else None
