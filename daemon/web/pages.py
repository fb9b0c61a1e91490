"""What routes share: the installation, and functions that build responses."""

from typing import Annotated
from urllib.parse import quote, urlsplit

from fastapi import BackgroundTasks, Depends, Form, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from citewire.display.rendering import render
from citewire.model.errors import InputError, NotAllowedError, NotFoundError
from citewire.service.installation import Installation


async def _app(request: Request) -> Installation:
    """It is `async`, like other quick dependencies, since FastAPI gives any other a thread."""
    app: Installation = request.app.state.app
    return app


def _wake(request: Request, afterwards: BackgroundTasks) -> None:
    afterwards.add_task(request.app.state.wake)


App = Annotated[Installation, Depends(_app)]
Text = Annotated[str, Form()]
WAKES = [Depends(_wake)]
"""Dependencies for a route that creates background work, which then starts without delay."""


def root(app: Installation) -> str:
    """Return the base URL's path. Pages link by path, so they work under any host name."""
    return urlsplit(app.settings.site).path


def page(app: Installation, name: str, status: int = 200, /, **values: object) -> Response:
    site = {"root": root(app), "links": app.links, "settings": app.settings}
    html = render(f"web/{name}.html", **site, **values)
    return HTMLResponse(html, status)


def notice(
    app: Installation, title: str, text: str, status: int = 200, account: object = None
) -> Response:
    return page(app, "notice", status, account=account, title=title, text=text)


def status_of(error: InputError) -> int:
    if isinstance(error, NotFoundError):
        return 404
    return 403 if isinstance(error, NotAllowedError) else 400


def redirect(app: Installation, path: str) -> Response:
    return RedirectResponse(root(app) + path, 303)


def without_slash(app: Installation, request: Request) -> Response:
    """Redirect to the path without its last slash. Starlette's own redirect would drop `root`."""
    path, query = quote(request.scope["path"].strip("/")), request.url.query
    return RedirectResponse(f"{root(app)}/{path}{'?' * bool(query)}{query}", 307)


def set_cookie(app: Installation, response: Response, name: str, value: str, days: int) -> None:
    response.set_cookie(
        name,
        value,
        max_age=days * 86400,
        path=root(app) or "/",
        secure=app.settings.site.startswith("https:"),
        httponly=True,
        samesite="lax",
    )
