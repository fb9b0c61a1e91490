"""With `CITEWIRE_MEMBERS_ONLY`, turns strangers away before any route sees their request.

A new route is closed to them unless its path is listed here.
"""

from fastapi import Request, Response
from fastapi.responses import JSONResponse
from fastapi.security.utils import get_authorization_scheme_param
from starlette.concurrency import run_in_threadpool
from starlette.middleware.base import RequestResponseEndpoint

from citewire.daemon.web import login, sessions
from citewire.daemon.web.api.application import PREFIX
from citewire.service.hold import HeldError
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
    app: Installation, request: Request, respond: RequestResponseEndpoint
) -> Response:
    path = request.scope["path"] + "/"
    if path.startswith(_OPEN) or await run_in_threadpool(_has_session, app, request):
        return await respond(request)
    if path.startswith(f"{PREFIX}/"):
        return await guard_api(app, request, respond)
    return login.ask_to_sign_in(app, request)


async def guard_api(
    app: Installation, request: Request, respond: RequestResponseEndpoint
) -> Response:
    """Ask for an API token even where a route does not, as for the list of routes or of tools."""
    _, token = get_authorization_scheme_param(request.headers.get("Authorization"))
    try:
        await run_in_threadpool(tokens.owner, app, token)
    except tokens.BadTokenError as error:
        return JSONResponse({"detail": str(error)}, 401, {"WWW-Authenticate": "Bearer"})
    except HeldError as error:
        return JSONResponse({"detail": str(error)}, 503)
    return await respond(request)


def _has_session(app: Installation, request: Request) -> bool:
    return bool(sessions.visitor(app, request) or sessions.operator_cookie(app, request))
