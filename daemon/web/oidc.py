"""Signing in at an OpenID Connect provider. The site imports this only if one is configured."""

import logging
from typing import Annotated, Any

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.middleware.sessions import SessionMiddleware

from citewire.daemon.provider import CALLBACK, Provider, ProviderError, RefusedError
from citewire.daemon.web import login
from citewire.daemon.web.guards import limited
from citewire.daemon.web.outcomes import to_mailbox
from citewire.daemon.web.pages import WAKES, App, page, redirect, root
from citewire.daemon.web.sessions import SignedIn, keep_session, visitor
from citewire.display.links import Purpose
from citewire.service.installation import Installation
from citewire.service.subscribers import identities, joining
from citewire.service.subscribers.identities import Identity
from citewire.service.subscribers.login import open_session

_log = logging.getLogger(__name__)

router = APIRouter(dependencies=[limited("provider", times=20, pooled=False)])

_UNCONFIRMED = "unconfirmed"
"""Under this key, the cookie holds who has signed in here and has yet to confirm their address."""
_WRONG_STATE = "mismatching_state"
_FOR_VISITORS = {
    _WRONG_STATE: "This sign-in was begun in another browser, took too long, or is over.",
    "access_denied": "The sign-in was cancelled or not allowed.",
}


def install(site: FastAPI, app: Installation) -> None:
    """Give the site its provider, and the cookie in which Authlib keeps a sign-in's state."""
    site.state.provider = Provider(app.settings)
    site.add_exception_handler(ProviderError, _explain)
    site.add_middleware(
        SessionMiddleware,
        secret_key=app.links.sign(Purpose.PROVIDER_COOKIE),
        session_cookie="citewire_oidc",
        max_age=int(identities.CONFIRM_WITHIN.total_seconds()),
        path=f"{root(app)}/oidc",
        https_only=app.settings.site.startswith("https:"),
    )


def _provider(request: Request) -> Provider:
    provider: Provider = request.app.state.provider
    return provider


async def _claims(request: Request) -> dict[str, Any]:
    return await _provider(request).claims(request)


# A link leads here, since the content policy would block a form's redirect to the provider.
@router.get("/oidc")
async def begin(request: Request) -> Response:
    return await _provider(request).begin(request)


# This GET signs in, but only the browser that began, which alone has the state in its cookie.
@router.get(CALLBACK, dependencies=WAKES)
def finish(
    app: App, request: Request, claims: Annotated[dict[str, Any], Depends(_claims)]
) -> Response:
    identity = Identity.from_claims(claims)
    request.session.clear()
    if not (known := identities.recognise(app, identity)):
        request.session[_UNCONFIRMED] = [identity.issuer, identity.subject]
        return to_mailbox(
            app,
            f"Your address has to be confirmed once. If {identity.email} has an account or can "
            "join, a link is on its way there. Open it in this browser. If no new one comes, "
            f"use the latest. {joining.who_may_join(app)}",
        )
    cookie = open_session(app, known.subscriber)
    if known.new_address:
        offer = app.links.sign(Purpose.NEW_ADDRESS, known.subscriber.uid, known.new_address)
        return keep_session(app, redirect(app, f"/{Purpose.NEW_ADDRESS}/{offer}"), cookie)
    return login.let_in(app, request, cookie)


@router.get("/oidc/confirm/{token}")
def ask_to_confirm(app: App, request: Request, token: str) -> Response:
    identity = identities.to_confirm(app, token)
    return page(app, "oidc_confirm", email=identity.email, is_here=_began_here(request, identity))


@router.post("/oidc/confirm/{token}")
def confirm(app: App, request: Request, token: str) -> Response:
    """Anyone can claim an address at some providers, so its owner's click alone links nobody."""
    identity = identities.to_confirm(app, token)
    if not _began_here(request, identity):
        raise HTTPException(403, "Open this link in the browser in which you signed in.")
    subscriber = identities.confirm(app, identity)
    request.session.clear()
    return login.let_in(app, request, open_session(app, subscriber))


@router.get("/oidc/new-address/{token}")
def offer_new_address(app: App, account: SignedIn, token: str) -> Response:
    """The account does not move by itself, since that would end its API tokens and mailed links."""
    uid, email = app.links.read(Purpose.NEW_ADDRESS, token)
    if uid != account.subscriber.uid:
        return redirect(app, "/account/data")
    return page(app, "oidc_new_address", account=account, email=email)


def _began_here(request: Request, identity: Identity) -> bool:
    return request.session.get(_UNCONFIRMED) == [identity.issuer, identity.subject]


def _explain(request: Request, error: Exception) -> Response:
    app: Installation = request.app.state.app
    code = error.code if isinstance(error, RefusedError) else ""
    if code == _WRONG_STATE and visitor(app, request):  # They pressed Back after signing in.
        return redirect(app, "/")
    if code in _FOR_VISITORS:
        return login.sign_in_page(app, 400, f"{_FOR_VISITORS[code]} You can try again.")
    _log.warning("A sign-in at the provider failed. %s", error)
    return login.sign_in_page(
        app,
        502,
        f"Signing in with {app.settings.oidc_name} does not work just now. Try again later. "
        "If it lasts, tell the person who runs this Citewire, whose log has the cause.",
    )
