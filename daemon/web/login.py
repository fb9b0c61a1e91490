"""Joining, signing in and out, and changing the address. A link does nothing until a POST."""

from urllib.parse import quote, unquote

from fastapi import APIRouter, BackgroundTasks, Request, Response

from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import Location, local_path
from citewire.daemon.web.outcomes import to_mailbox, to_notice
from citewire.daemon.web.pages import WAKES, App, Text, page, redirect, set_cookie
from citewire.daemon.web.sessions import (
    OPERATOR_COOKIE,
    Account,
    MaybeSignedIn,
    SignedIn,
    keep_session,
    operator_cookie,
    sign_in,
    sign_out,
)
from citewire.display.links import BadLinkError, ExpiredLinkError
from citewire.mail import addresses
from citewire.model.errors import InputError
from citewire.service.installation import Installation
from citewire.service.subscribers import account, joining, login

router = APIRouter()

_WANTED = "citewire_wanted"
_OPERATOR_LINK_ENDED = "This link has expired or was used. Get a new one with: citewire operator"


def ask_to_sign_in(app: Installation, request: Request) -> Response:
    """Redirect to the sign-in page, and have the browser remember the page that was wanted."""
    response, path = redirect(app, "/login"), request.scope["path"]
    # A browser also asks by itself for icons, and scripts for parts of a page.
    is_page = request.headers.get("Sec-Fetch-Dest", "document") == "document"
    is_page &= not path.startswith(("/favicon", "/apple-touch-icon"))  # Plain HTTP has no header.
    if request.method == "GET" and is_page and path != "/account":
        wanted = Location(path, request.query_params, 1).link()
        set_cookie(app, response, _WANTED, quote(wanted[:1000], safe=""), days=1)
    return response


def let_in(app: Installation, request: Request, cookie: str) -> Response:
    """Keep a new session, and lead to the page that was wanted or else to the first steps."""
    wanted = local_path(unquote(request.cookies.get(_WANTED, "")))
    holder = login.session_holder(app, cookie)
    if wanted in (None, "/", "/today") and holder and joining.is_blank(app, holder):
        wanted = "/start"
    response = redirect(app, wanted or "/account")
    set_cookie(app, response, _WANTED, "", days=0)
    return keep_session(app, response, cookie)


def sign_in_page(
    app: Installation, status: int = 200, error: str | None = None, email: str = ""
) -> Response:
    rule = joining.who_may_join(app)
    return page(app, "login", status, email=email, error=error, who_may_join=rule)


@router.get("/login")
def ask(app: App) -> Response:
    return sign_in_page(app)


# A limit for all visitors together would let strangers lock everyone out. Mail is limited for
# each address instead, and a signed link needs no limit.
@router.post("/login", dependencies=[limited("login", pooled=False)])
def mail_link(
    app: App, request: Request, afterwards: BackgroundTasks, email: Text = ""
) -> Response:
    try:
        login.require_links(app)
        email = addresses.normalise(email)
    except InputError as error:
        return sign_in_page(app, 400, str(error), email)
    # The address is looked up after the response, whose timing therefore says nothing about it.
    afterwards.add_task(login.request_login, app, email)
    afterwards.add_task(request.app.state.wake)
    known = (
        "has an account or can join"
        if app.settings.members_only
        else "has subscribed or was invited by the operator"
    )
    text = (
        f"If {email} {known}, a link is on its way there. "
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
def enter(app: App, request: Request, token: str, visitor: MaybeSignedIn) -> Response:
    try:
        return let_in(app, request, login.use_login(app, token))
    except ExpiredLinkError:
        return _after_ended_link(app, str(login.addressee(app, token).email), visitor, "/account")


@router.get("/join/{token}")
def offer_to_join(app: App, token: str) -> Response:
    email = login.joiner(app, token)
    try:
        login.check_joining(app, token)
    except ExpiredLinkError:
        return page(app, "join", 410, email=email, is_open=False)
    return page(app, "join", email=email, is_open=True)


@router.post("/join/{token}", dependencies=WAKES)
def join(app: App, request: Request, token: str, visitor: MaybeSignedIn) -> Response:
    try:
        return let_in(app, request, login.join(app, token))
    except ExpiredLinkError:
        return _after_ended_link(app, login.joiner(app, token), visitor, "/")


def _after_ended_link(
    app: Installation, email: str, visitor: Account | None, path: str
) -> Response:
    if visitor and visitor.subscriber.email == email:  # A second press.
        return redirect(app, path)
    login.request_login(app, email)
    return to_mailbox(app, "That link had expired or was used, so a new one is on its way.")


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
def leave_as_operator(app: App, request: Request, visitor: MaybeSignedIn) -> Response:
    if not (cookie := operator_cookie(app, request)):
        return redirect(app, "/operator")
    if visitor and visitor.subscriber.email in app.settings.operators:
        login.sign_out(app, visitor.cookie)
        if cookie == visitor.cookie:
            return sign_out(app, redirect(app, "/"))
    login.sign_operator_out(app)
    text = "The operator’s page is closed in every browser."
    response = to_notice(app, "You are signed out", text)
    set_cookie(app, response, OPERATOR_COOKIE, "", days=0)
    return response


@router.get("/address/{token}")
def offer_address(app: App, token: str, visitor: MaybeSignedIn) -> Response:
    email = account.pending_address(app, token, visitor.id if visitor else None)
    return page(app, "confirm", account=visitor, title="Confirm your new address", email=email)


@router.post("/address/{token}", dependencies=WAKES)
def change_address(app: App, token: str, visitor: MaybeSignedIn) -> Response:
    subscriber = account.change_address(app, token, visitor.id if visitor else None)
    return sign_in(app, redirect(app, "/account/data?saved=true"), subscriber)
