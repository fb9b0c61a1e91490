"""Session cookies: which subscriber, if any, a request comes from, and whether an operator."""

import hmac
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request, Response
from starlette.datastructures import FormData
from starlette.exceptions import HTTPException

from citewire.daemon.web.pages import App, page, redirect, set_cookie
from citewire.daemon.web.uploads import read_form, texts
from citewire.display.links import Purpose
from citewire.service.encryption import seal, unseal
from citewire.service.installation import Installation
from citewire.service.subscribers import login
from citewire.store.tables.subscribers import SubscriberRow

SESSION_COOKIE = "citewire_session"
OPERATOR_COOKIE = "citewire_operator"


class NotSignedInError(Exception):
    """The request needs a session. The response redirects to the sign-in page."""


@dataclass(frozen=True, slots=True)
class Account:
    app: Installation
    subscriber: SubscriberRow
    form_key: str
    """The CSRF token. Every form sends it back, and another site cannot read it."""
    cookie: str
    message: str = ""
    """What the form that led to this page has done."""

    @property
    def id(self) -> int:
        return self.subscriber.id

    def page(self, name: str, error: object = None, **values: object) -> Response:
        values = {"typed": {}, "saved": False, **values, "error": error and str(error)}
        return page(self.app, f"account_{name}", 400 if error else 200, account=self, **values)

    def saved(self, path: str) -> Response:
        return redirect(self.app, f"/account{path}?saved=true")

    def done(self, path: str, message: str, *, under: str = "/account") -> Response:
        """Lead to a page that says what happened, where "Saved." would not."""
        token = seal(self.app, self.subscriber.uid, message)
        return redirect(self.app, f"{under}{path}?done={token}")


def sign_in(app: Installation, response: Response, subscriber: SubscriberRow) -> Response:
    """Sign in someone who has confirmed an address, unless only the provider signs people in."""
    if not app.settings.signin_links:
        return response
    return keep_session(app, response, login.open_session(app, subscriber))


def keep_session(app: Installation, response: Response, cookie: str) -> Response:
    set_cookie(app, response, SESSION_COOKIE, cookie, login.SESSION_LASTS.days)
    return response


def sign_out(app: Installation, response: Response) -> Response:
    """Overwrite the cookie. Deleting it would sign a visitor of the demo in again."""
    set_cookie(app, response, SESSION_COOKIE, "none", days=1)
    return response


def visitor(app: App, request: Request) -> Account | None:
    token = request.cookies.get(SESSION_COOKIE, request.app.state.default_session)
    subscriber = login.session_holder(app, token)
    if not subscriber:
        return None
    form_key = app.links.sign(Purpose.FORM, subscriber.uid, subscriber.access_key)
    message = unseal(app, subscriber.uid, request.query_params.get("done", ""), str) or ""
    return Account(app, subscriber, form_key, token, message)


def operator_cookie(app: Installation, request: Request) -> str | None:
    """Return the cookie that makes the visitor an operator: the command's, or their own."""
    by_link, own = (request.cookies.get(name, "") for name in (OPERATOR_COOKIE, SESSION_COOKIE))
    if login.is_operator(app, by_link):
        return by_link
    return own if login.is_named_operator(app, own) else None


MaybeSignedIn = Annotated[Account | None, Depends(visitor)]
"""For public pages. A route that changes an account uses `SignedIn`."""


async def _account(request: Request, account: MaybeSignedIn) -> Account:
    if not account:
        raise NotSignedInError
    if request.method == "POST":
        check_form_key(await read_form(request), account.form_key)
    return account


def check_form_key(form: FormData, key: str) -> None:
    if not hmac.compare_digest("".join(texts(form, "form_key")).encode(), key.encode()):
        raise HTTPException(403, "This form is out of date. Go back, reload, and send it again.")


SignedIn = Annotated[Account, Depends(_account)]
