"""The pages that a form leads to once it has acted, so that a reload does not act again.

Their address holds only a title. Their text may quote what was typed, so it travels in a cookie:
no link gives it away, or shows it to someone else.
"""

from typing import Annotated

from fastapi import APIRouter, Cookie, Request, Response

from citewire.daemon.web.pages import App, notice, page, redirect, set_cookie
from citewire.daemon.web.sessions import MaybeSignedIn, visitor
from citewire.display.links import BadLinkError, Purpose
from citewire.service.installation import Installation

router = APIRouter()

_COOKIE = "citewire_notice"


def to_notice(app: Installation, title: str, text: str) -> Response:
    return _lead_to(app, "notice", title, text)


def to_mailbox(app: Installation, text: str) -> Response:
    """Lead to the page that tells the visitor to open their mail."""
    return _lead_to(app, "check_mail", "Check your mail", text)


def to_confirmation(app: Installation, email: str, then: str, *, is_sent: bool) -> Response:
    """Say that a confirmation link is coming, and `then` what it does, or why none is."""
    if is_sent:
        return to_mailbox(app, f"A link is on its way to {email}. {then}")
    return to_mailbox(
        app,
        f"Several links went to {email} in the last hours, so no other was sent. Use the latest "
        "link, which confirms what was chosen then, or try again in six hours.",
    )


@router.get("/notice/{token}")
def show(
    app: App, token: str, account: MaybeSignedIn, cookie: Annotated[str, Cookie(alias=_COOKIE)] = ""
) -> Response:
    template, title = app.links.read(Purpose.NOTICE, token)
    text = _text_under(app, title, cookie)
    return page(app, template, account=account, title=title, text=text)


def refusal(request: Request, title: str, text: str, status: int) -> Response:
    """Return the page for a request that was refused, under the header that its visitor has."""
    app = request.app.state.app
    return notice(app, title, text, status, account=visitor(app, request))


def already_confirmed(request: Request, error: Exception) -> Response:
    app = request.app.state.app
    return page(app, "confirmed", account=visitor(app, request), text=str(error))


def _lead_to(app: Installation, template: str, title: str, text: str) -> Response:
    response = redirect(app, f"/notice/{app.links.sign(Purpose.NOTICE, template, title)}")
    set_cookie(app, response, _COOKIE, app.links.sign(Purpose.NOTICE_TEXT, title, text), days=1)
    return response


def _text_under(app: Installation, title: str, cookie: str) -> str:
    """Return the cookie's text, unless there is none or it belongs to a later notice."""
    try:
        latest, text = app.links.read(Purpose.NOTICE_TEXT, cookie)
    except BadLinkError:
        return ""
    return text if latest == title else ""
