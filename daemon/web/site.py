"""Builds the site: its routes, security headers and error pages."""

import logging
from collections.abc import Awaitable, Callable
from functools import partial
from importlib.resources import files

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from citewire.daemon.web import (
    account,
    actions,
    corrections,
    decisions,
    discovery,
    drafts,
    feedback,
    groups,
    login,
    members_only,
    missing_paper,
    monitoring,
    notes,
    operator_pages,
    outcomes,
    paper_links,
    reading,
    saved,
    search,
    sharing,
    signup,
    title_search,
    today,
    unsubscribe,
)
from citewire.daemon.web.api.application import PREFIX, create_api
from citewire.daemon.web.guards import Limiter, refuse_nul, refuse_other_sites
from citewire.daemon.web.pages import notice, status_of, without_slash
from citewire.daemon.web.sessions import NotSignedInError
from citewire.daemon.web.uploads import LimitBody
from citewire.display.links import BadLinkError
from citewire.model.errors import CitewireError, InputError, NotFoundError
from citewire.service.catalog.on_demand import PaperAwaitedError, TooManyRequestsError
from citewire.service.delivery.notices import AlreadyConfirmedError
from citewire.service.hold import HeldError
from citewire.service.installation import Installation

_log = logging.getLogger(__name__)

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    # URLs contain tokens, which must not reach another site, a cache or a search engine.
    "Referrer-Policy": "no-referrer",
    "X-Robots-Tag": "noindex",
    "X-Content-Type-Options": "nosniff",
}


def create_site(app: Installation, wake: Callable[[], None], default_session: str = "") -> FastAPI:
    """Return the web application. It calls `wake` after a response to queue work that is due.

    A browser without a session cookie gets the `default_session`. Only the demo has one.
    """
    site = FastAPI(openapi_url=None, redirect_slashes=False)
    site.state.app, site.state.wake = app, wake
    site.state.limiter, site.state.started = Limiter(app.settings), app.clock.now()
    site.state.default_session = default_session
    guards = [Depends(refuse_other_sites), Depends(refuse_nul)]
    for module in (
        signup,
        title_search,
        login,
        outcomes,
        today,
        search,
        saved,
        decisions,
        notes,
        sharing,
        drafts,
        actions,
        corrections,
        feedback,
        paper_links,
        reading,
        account,
        groups,
        discovery,
        operator_pages,
        monitoring,
    ):
        site.include_router(module.router, dependencies=guards)
    site.include_router(unsubscribe.router)
    if app.settings.oidc_issuer:
        from citewire.daemon.web import oidc  # Authlib takes memory that other sites can save.

        site.include_router(oidc.router, dependencies=guards)
        oidc.install(site, app)
    site.mount(PREFIX, create_api(site.state))
    site.mount("/static", StaticFiles(directory=str(files("citewire.templates") / "static")))
    for kind in (CitewireError, NotSignedInError, HTTPException, RequestValidationError):
        site.add_exception_handler(kind, _explain)
    site.add_exception_handler(PaperAwaitedError, missing_paper.lead_to_page)
    site.add_exception_handler(AlreadyConfirmedError, outcomes.already_confirmed)
    site.add_middleware(LimitBody)
    if app.settings.members_only:
        site.middleware("http")(partial(members_only.guard_site, app, _explain))
    site.middleware("http")(_add_headers)
    return site


async def _add_headers(
    request: Request, respond: Callable[[Request], Awaitable[Response]]
) -> Response:
    response = await respond(request)
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    # Back shows a page from the browser's cache, unless the page says "no-store".
    caching = "no-store" if _is_personal(request) else "private, no-cache"
    response.headers.setdefault("Cache-Control", caching)
    return response


def _is_personal(request: Request) -> bool:
    """Return whether the response may depend on a session, an API token or a signed link."""
    if isinstance(request.scope.get("endpoint"), StaticFiles):
        return False
    has_credentials = "Cookie" in request.headers or "Authorization" in request.headers
    has_link = "token" in request.path_params
    return has_credentials or has_link or bool(request.app.state.default_session)


def _explain(request: Request, error: Exception) -> Response:
    app: Installation = request.app.state.app
    tell = partial(outcomes.refusal, request)
    match error:
        case NotSignedInError():
            return login.ask_to_sign_in(app, request)
        case BadLinkError():
            return tell("This link does not work", str(error), 404)
        case NotFoundError():
            return tell("Not found", str(error), 404)
        case InputError():
            status = 429 if isinstance(error, TooManyRequestsError) else status_of(error)
            return tell("That did not work", str(error), status)
        case HTTPException(status_code=404) if request.scope["path"].endswith("/"):
            return without_slash(app, request)
        case HTTPException(status_code=404):
            return tell("There is no such page", "Check that the URL is complete.", 404)
        case HTTPException():
            response = tell("That did not work", error.detail, error.status_code)
            response.headers.update(error.headers or {})
            return response
        case RequestValidationError():
            return tell("That did not work", "A field is missing or has a wrong value.", 400)
        case HeldError():
            return notice(app, "Citewire cannot answer just now", str(error), 503)
    _log.error("%s", error)
    return notice(app, "Citewire cannot answer just now", "Nothing was changed. Try again.", 503)
