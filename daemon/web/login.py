"""Signing in and out, and changing the e-mail address. A link does nothing until a POST."""

from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import APIRouter, BackgroundTasks, Cookie, Request, Response

from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import Location, local_path
from citewire.daemon.web.operator_pages import OPERATOR_COOKIE
from citewire.daemon.web.outcomes import to_mailbox, to_notice
from citewire.daemon.web.pages import WAKES, App, Text, page, redirect, set_cookie
from citewire.daemon.web.sessions import MaybeSignedIn, SignedIn, keep_session, sign_in, sign_out
from citewire.display.links import BadLinkError, ExpiredLinkError
from citewire.mail import addresses
from citewire.model.errors import InputError
from citewire.service.installation import Installation
from citewire.service.subscribers import account, login

router = APIRouter()

_WANTED = "citewire_wanted"
_OPERATOR_LINK_ENDED = "This link has expired or was used. Get a new one with: citewire operator"


def ask_to_sign_in(app: Installation, request: Request) -> Response:
    """Redirect to the sign-in page, and have the browser remember the page that was wanted."""
    response, path = redirect(app, "/login"), request.scope["path"]
    if request.method == "GET" and path != "/account":
        wanted = Location(path, request.query_params, 1).link()
        set_cookie(app, response, _WANTED, quote(wanted[:1000], safe=""), days=1)
    return response


@router.get("/login")
def ask(app: App) -> Response:
    return page(app, "login", email="", error=None)


# A limit for all visitors together would let strangers lock everyone out. Mail is limited for
# each address instead, and a signed link needs no limit.
@router.post("/login", dependencies=[limited("login", pooled=False)])
def mail_link(
    app: App, request: Request, afterwards: BackgroundTasks, email: Text = ""
) -> Response:
    try:
        email = addresses.normalise(email)
    except InputError as error:
        return page(app, "login", 400, email=email, error=str(error))
    # The address is looked up after the response, whose timing therefore says nothing about it.
    afterwards.add_task(login.request_login, app, email)
    afterwards.add_task(request.app.state.wake)
    text = (
        f"If {email} has subscribed, a link is on its way there. "
        "If several were requested lately and no new one comes, use the latest one."
    )
    return to_mailbox(app, text)


@router.get("/login/{token}")
def offer(app: App, token: str) -> Response:
    try:
        return page(app, "enter", subscriber=login.check_login(app, token))
    except ExpiredLinkError:
        return page(app, "enter", 410, subscriber=None)


@router.post("/login/{token}", dependencies=WAKES)
def enter(
    app: App,
    token: str,
    visitor: MaybeSignedIn,
    wanted: Annotated[str, Cookie(alias=_WANTED)] = "",
) -> Response:
    try:
        cookie = login.use_login(app, token)
    except ExpiredLinkError:
        subscriber = login.addressee(app, token)
        if visitor and visitor.id == subscriber.id:  # A second press.
            return redirect(app, "/account")
        login.request_login(app, str(subscriber.email))
        text = "That link had expired or was used, so a new one is on its way."
        return to_mailbox(app, text)
    response = redirect(app, local_path(unquote(wanted)) or "/account")
    set_cookie(app, response, _WANTED, "", days=0)
    return keep_session(app, response, cookie)


@router.post("/logout")
def leave(app: App, visitor: SignedIn) -> Response:
    login.sign_out(app, visitor.cookie)
    return sign_out(app, redirect(app, "/"))


@router.post("/logout/everywhere")
def leave_everywhere(app: App, visitor: SignedIn) -> Response:
    login.sign_out_everywhere(app, visitor.id)
    text = "Every browser is signed out, and the sign-in links in your mail no longer work."
    return sign_out(app, to_notice(app, "You are signed out", text))


@router.get("/operator/login/{token}")
def offer_operator(app: App, token: str) -> Response:
    try:
        login.check_operator_login(app, token)
    except ExpiredLinkError:
        raise BadLinkError(_OPERATOR_LINK_ENDED) from None
    return page(app, "operator_enter")


@router.post("/operator/login/{token}")
def enter_as_operator(app: App, token: str) -> Response:
    try:
        cookie = login.use_operator_login(app, token)
    except ExpiredLinkError:
        raise BadLinkError(_OPERATOR_LINK_ENDED) from None
    response = redirect(app, "/operator")
    set_cookie(app, response, OPERATOR_COOKIE, cookie, days=1)
    return response


@router.post("/operator/logout")
def leave_as_operator(app: App, request: Request) -> Response:
    if not login.is_operator(app, request.cookies.get(OPERATOR_COOKIE, "")):
        return redirect(app, "/operator")
    login.sign_operator_out(app)
    text = "The operator’s page is closed in every browser."
    response = to_notice(app, "You are signed out", text)
    set_cookie(app, response, OPERATOR_COOKIE, "", days=0)
    return response


@router.get("/address/{token}")
def offer_address(app: App, token: str, visitor: MaybeSignedIn) -> Response:
    email = account.pending_address(app, token)
    return page(app, "confirm", account=visitor, title="Confirm your new address", email=email)


@router.post("/address/{token}", dependencies=WAKES)
def change_address(app: App, token: str) -> Response:
    subscriber = account.change_address(app, token)
    return sign_in(app, redirect(app, "/account/data?saved=true"), subscriber)
