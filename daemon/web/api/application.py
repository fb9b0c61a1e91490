"""Builds the API, with its OpenAPI description and its errors as JSON."""

import logging
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from starlette.datastructures import State
from starlette.routing import Match

from citewire.daemon.web.api import drafts, routes, sharing
from citewire.daemon.web.api.replies import ErrorReply
from citewire.daemon.web.pages import root
from citewire.model.errors import CitewireError, InputError, NotAllowedError, NotFoundError
from citewire.service.catalog.on_demand import PaperAwaitedError, TooManyRequestsError
from citewire.service.hold import HeldError
from citewire.service.subscribers.tokens import BadTokenError

PREFIX = "/api/v1"

_log = logging.getLogger(__name__)

_ROUTERS = (routes.router, drafts.router, sharing.router)
_PROBLEMS = {
    202: "The paper is being fetched. Ask again after Retry-After. A save is done when it comes.",
    400: "The body is not JSON.",
    401: "The token is missing, mistyped or revoked.",
    403: "The collection is shared with you, but not for this.",
    404: "No source has such a paper, or you have no such collection.",
    422: "A parameter is missing or cannot be used.",
    429: "There were too many requests. Retry-After says how many seconds to wait.",
    503: "The server cannot answer just now. Nothing was changed.",
}


def create_api(state: State) -> FastAPI:
    """Return the application to mount at `PREFIX`. It shares the site's `state` and limits."""
    address = root(state.app) + PREFIX
    api = FastAPI(
        title="Citewire",
        version="1",
        description="Recommendations, search, ratings and saved papers, for a token's owner.",
        servers=[{"url": address}],
        root_path_in_servers=False,
        docs_url=None,  # These two pages would load scripts from another site.
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    api.state = state
    problems: dict[int | str, dict[str, Any]] = {
        code: {"model": ErrorReply, "description": text} for code, text in _PROBLEMS.items()
    }
    for router in _ROUTERS:
        api.include_router(router, responses=problems)

    @api.get("/", include_in_schema=False)
    def point_to_description() -> dict[str, str]:
        return {"openapi": f"{address}/openapi.json"}

    for kind in (CitewireError, RequestValidationError):
        api.add_exception_handler(kind, explain)
    api.add_exception_handler(405, _list_methods)
    return api


def _list_methods(request: Request, error: Exception) -> Response:
    """Answer a wrong method. Starlette would name only the first route that has the path."""
    methods = {
        method
        for router in _ROUTERS
        for route in router.routes
        if isinstance(route, APIRoute) and route.matches(request.scope)[0] is not Match.NONE
        for method in route.methods or ()
    }
    allowed = ", ".join(sorted(methods)) or "GET"
    return JSONResponse({"detail": f"This path takes only {allowed}."}, 405, {"Allow": allowed})


def explain(request: Request, error: Exception) -> Response:
    match error:
        case BadTokenError():
            return JSONResponse({"detail": str(error)}, 401, {"WWW-Authenticate": "Bearer"})
        case PaperAwaitedError() | TooManyRequestsError():
            status = 202 if isinstance(error, PaperAwaitedError) else 429
            wait = {"Retry-After": str(error.retry_seconds)}
            return JSONResponse({"detail": str(error)}, status, wait)
        case NotFoundError():
            return JSONResponse({"detail": str(error)}, 404)
        case NotAllowedError():
            return JSONResponse({"detail": str(error)}, 403)
        case InputError():
            return JSONResponse({"detail": str(error)}, 422)
        case RequestValidationError():
            faults = (f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors())
            return JSONResponse({"detail": " ".join(faults)}, 422)
        case HeldError():
            return JSONResponse({"detail": str(error)}, 503)
    _log.error("%s", error)
    return JSONResponse({"detail": _PROBLEMS[503]}, 503)
