"""Reads forms and uploaded files, and limits their size."""

from typing import Annotated, BinaryIO

from fastapi import Depends, Request
from starlette.datastructures import FormData, Headers, UploadFile
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from citewire.formats.bibliographies import pdfs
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
            f"An upload may have {MEGABYTES} MB at most. Export fewer papers, gzip the file, or "
            "send fewer PDFs at a time. "
            "Of a draft, leave out the figures.",
        )


async def read_form(request: Request) -> FormData:
    return await request.form(max_fields=4 * applicants.MOST_PAPERS)


LongForm = Annotated[FormData, Depends(read_form)]
"""A form that may have a checkbox for each of a subscriber's papers."""


def texts(form: FormData, name: str) -> set[str]:
    return {value for value in form.getlist(name) if isinstance(value, str)}


def uploads(form: LongForm) -> list[UploadFile]:
    return [one for one in form.getlist("file") if isinstance(one, UploadFile)]


Uploads = Annotated[list[UploadFile], Depends(uploads)]
"""The form's files. A browser sends one without a name if none was chosen."""


def chosen(files: list[UploadFile]) -> tuple[BinaryIO, str] | None:
    """Return the chosen file and its name. Several PDFs become one archive."""
    named = [(one.file, one.filename) for one in files if one.filename]
    return pdfs.as_one(named) if named else None


def contents(form: FormData) -> list[tuple[str, bytes]]:
    """Return the name and the content of each file that was chosen."""
    for one in uploads(form):
        one.file.seek(0)
    return [(one.filename, one.file.read()) for one in uploads(form) if one.filename]


def application_from(
    app: Installation, who: str, papers: str, files: list[UploadFile], role: Role
) -> applicants.Application | Found:
    """Return the papers that a form names, or the people to choose from if a name is ambiguous."""
    return papers_from(app, papers, files, role) or resolve(app, who, role)


def papers_from(
    app: Installation, pasted: str, files: list[UploadFile], role: Role
) -> applicants.Application | None:
    """Return the papers of an upload, or else of pasted text; None if the form has neither."""
    if file := chosen(files):
        return start.from_upload(app, *file, role)
    return start.from_pasted(app, pasted, role) if pasted.strip() else None
