"""Which subscriber a program acts for, and how often it may ask."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.exceptions import HTTPException

from citewire.daemon.web.guards import Limiter
from citewire.daemon.web.pages import App
from citewire.service.installation import Installation
from citewire.service.subscribers import tokens
from citewire.store.tables.subscribers import SubscriberRow

_TIMES_HOURLY_LIMIT = 20
_BEARER = HTTPBearer(auto_error=False, description="A personal token, from /account/tokens.")


@dataclass(frozen=True, slots=True)
class Caller:
    app: Installation
    subscriber: SubscriberRow


def admit(app: Installation, limiter: Limiter, token: str) -> Caller:
    """Return the token's owner, and count the request against the limit of all their tokens."""
    subscriber = tokens.owner(app, token)
    if not limiter.admits("api", f"subscriber-{subscriber.id}", _TIMES_HOURLY_LIMIT):
        message = "There have been too many API requests. Try again within the hour."
        raise HTTPException(429, message, {"Retry-After": "900"})
    return Caller(app, subscriber)


def _from_header(
    app: App,
    request: Request,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)],
) -> Caller:
    return admit(app, request.app.state.limiter, bearer.credentials if bearer else "")


NEEDS_TOKEN = Depends(_from_header)
Authorised = Annotated[Caller, NEEDS_TOKEN]
