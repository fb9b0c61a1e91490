"""Where a request came from and where its links lead: paging, and the way back after a form."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import quote, urlencode

from fastapi import Depends, Form, Query, Request, Response

from citewire.daemon.web.pages import App, redirect
from citewire.service.installation import Installation

PAGE_SIZE = 20
LONGEST_LINK = 7500
"""Many proxies refuse a request line of over 8 KB."""
_LOCAL_PATH = re.compile(r"/(?![/\\])[!-~]*")


@dataclass(frozen=True, slots=True)
class Location:
    """The page that was asked for."""

    path: str
    parameters: Mapping[str, str]
    number: int
    """Which page of a long list it is, from 1."""

    @property
    def offset(self) -> int:
        return (self.number - 1) * PAGE_SIZE

    def link(self, **changes: object) -> str:
        """Return its path and query, with these parameters changed. An empty value removes one."""
        query = {name: value for name, value in {**self.parameters, **changes}.items() if value}
        return quote(self.path) + (f"?{urlencode(query)}" if query else "")


@dataclass(frozen=True, slots=True)
class Return:
    """The response to a button on a paper card."""

    app: Installation
    path: str | None
    """The page that the button is on, if the form named one of this site."""
    in_place: bool
    """A script sent the form, and the page stays as it is."""

    def response(self, otherwise: str) -> Response:
        if self.in_place:
            return Response(status_code=204)
        return redirect(self.app, self.path or otherwise)


def local_path(text: str) -> str | None:
    """Return the text if it is a path on this site, and so safe to redirect to."""
    return text if _LOCAL_PATH.fullmatch(text) else None


async def _location(request: Request, page: Annotated[int, Query(ge=1, le=10**5)] = 1) -> Location:
    return Location(request.scope["path"], dict(request.query_params), page)


def _return(app: App, request: Request, back: Annotated[str, Form()] = "") -> Return:
    return Return(app, local_path(back), request.headers.get("X-Requested-With") == "fetch")


Here = Annotated[Location, Depends(_location)]
Back = Annotated[Return, Depends(_return)]
