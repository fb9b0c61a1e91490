"""Reads forms and uploaded files, and limits their size."""

from typing import Annotated

from fastapi import Depends, Request, UploadFile
from starlette.datastructures import FormData, Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from citewire.model.subscription import Role
from citewire.service.installation import Installation
from citewire.service.polling.namesakes import Found
from citewire.service.signup import applicants, start
from citewire.service.signup.who import resolve

MEGABYTES = 20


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
    if size > MEGABYTES * 10**6:
        raise HTTPException(
            413,
            f"An upload may have {MEGABYTES} MB at most. Export fewer papers, or gzip the file. "
            "Of a draft, leave out the figures.",
        )


async def read_form(request: Request) -> FormData:
    return await request.form(max_fields=4 * applicants.MOST_PAPERS)


LongForm = Annotated[FormData, Depends(read_form)]
"""A form that may have a checkbox for each of a subscriber's papers."""


def texts(form: FormData, name: str) -> set[str]:
    return {value for value in form.getlist(name) if isinstance(value, str)}


def contents(form: FormData) -> list[tuple[str, bytes]]:
    """Return the name and the content of each file that was chosen."""
    chosen = [one for one in form.getlist("file") if not isinstance(one, str)]
    for one in chosen:
        one.file.seek(0)
    return [(one.filename, one.file.read()) for one in chosen if one.filename]


def application_from(
    app: Installation, who: str, papers: str, file: UploadFile | None, role: Role
) -> applicants.Application | Found:
    """Return the papers that a form names, or the people to choose from if a name is ambiguous."""
    return papers_from(app, papers, file, role) or resolve(app, who, role)


def papers_from(
    app: Installation, pasted: str, file: UploadFile | None, role: Role
) -> applicants.Application | None:
    """Return the papers of an upload, or else of pasted text; None if the form has neither."""
    if file and file.filename:
        return applicants.from_file(file.file, file.filename, role)
    return start.from_pasted(app, pasted, role) if pasted.strip() else None
