"""With `CITEWIRE_MEMBERS_ONLY`, turns strangers away before any route sees their request.

A new route is closed to them unless its path is listed here.
"""

from collections.abc import Callable

from fastapi import Request, Response
from fastapi.security.utils import get_authorization_scheme_param
from starlette.concurrency import run_in_threadpool
from starlette.middleware.base import RequestResponseEndpoint

from citewire.daemon.web import login, sessions
from citewire.daemon.web.api import application as api
from citewire.model.errors import CitewireError
from citewire.service.installation import Installation
from citewire.service.subscribers import tokens

_SIGNING_IN = ("login", "oidc", "operator/login", "notice", "static")
_LINKS = (
    *("join", "confirm", "address", "mail", "digests", "why", "feedback", "save", "watch"),
    *("unsubscribe", "leave-group", "feeds", "calendars"),
)
"""Each has a token in its path, which its route checks."""
_MONITORING = ("healthz", "metrics")
_OPEN = tuple(f"/{path}/" for path in (*_SIGNING_IN, *_LINKS, *_MONITORING))


async def guard_site(
    app: Installation,
    explain: Callable[[Request, Exception], Response],
    request: Request,
    respond: RequestResponseEndpoint,
) -> Response:
    """`explain` is the site's handler of errors, which sees none that middleware raises."""
    path = request.scope["path"] + "/"
    is_api = path.startswith(f"{api.PREFIX}/")
    try:
        may_pass = path.startswith(_OPEN) or await run_in_threadpool(_has_session, app, request)
    except CitewireError as error:
        return (api.explain if is_api else explain)(request, error)
    if may_pass:
        return await respond(request)
    if is_api:
        return await guard_api(app, request, respond)
    return login.ask_to_sign_in(app, request)


async def guard_api(
    app: Installation, request: Request, respond: RequestResponseEndpoint
) -> Response:
    """Ask for an API token even where a route does not, as for the list of routes or of tools."""
    _, token = get_authorization_scheme_param(request.headers.get("Authorization"))
    try:
        await run_in_threadpool(tokens.owner, app, token)
    except CitewireError as error:
        return api.explain(request, error)
    return await respond(request)


def _has_session(app: Installation, request: Request) -> bool:
    return bool(sessions.visitor(app, request) or sessions.operator_cookie(app, request))
