"""Limits on what a request may carry."""

from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import Depends, Request
from starlette.datastructures import FormData, Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from citewire.service.applicants import MOST_PAPERS

_MEGABYTES = 20


class LimitBody:
    """Refuses a body by its declared length, or else as soon as it has grown too long."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def limited() -> Message:
            nonlocal received
            _check(int(Headers(scope=scope).get("content-length", 0)))
            message = await receive()
            received += len(message.get("body", b""))
            _check(received)
            return message

        await self._app(scope, limited if scope["type"] == "http" else receive, send)


def _check(size: int) -> None:
    if size > _MEGABYTES * 10**6:
        raise HTTPException(
            413,
            f"An upload may have {_MEGABYTES} MB at most. Export fewer papers, or gzip the file.",
        )


async def _long_form(request: Request) -> AsyncIterator[FormData]:
    async with request.form(max_fields=4 * MOST_PAPERS) as form:
        yield form


LongForm = Annotated[FormData, Depends(_long_form)]
"""A form with a box for each of a subscriber's papers."""


def texts(form: FormData, name: str) -> set[str]:
    return {value for value in form.getlist(name) if isinstance(value, str)}
