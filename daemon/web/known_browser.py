"""Tells a subscriber's browser from a mail scanner, which also opens the links in mail.

Opening a link only shows a button. Pressing it sets a cookie, and in a browser with that cookie
or the subscriber's session the page submits itself. A scanner has neither.
"""

from fastapi import Request, Response

from citewire.daemon.web.pages import set_cookie
from citewire.daemon.web.sessions import Account
from citewire.display.links import Purpose
from citewire.service.installation import Installation

_COOKIE = "citewire_pressed"
_DAYS = 400


def is_known(app: Installation, request: Request, account: Account | None, uid: str) -> bool:
    has_pressed = request.cookies.get(_COOKIE) == app.links.sign(Purpose.BROWSER, uid)
    return has_pressed or (account is not None and account.subscriber.uid == uid)


def remember(app: Installation, response: Response, uid: str) -> None:
    set_cookie(app, response, _COOKIE, app.links.sign(Purpose.BROWSER, uid), _DAYS)
