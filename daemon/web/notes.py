"""Writing a note on a saved paper, and the list of one's own notes."""

from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.navigation import PAGE_SIZE, Back, Here, local_path
from citewire.daemon.web.pages import WAKES, Text, page, status_of
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.errors import InputError
from citewire.service.collections import access, notes, saved

router = APIRouter(prefix="/saved")


@router.get("/notes")
def own_notes(account: SignedIn, here: Here) -> Response:
    with account.app.database.read() as session:
        found = notes.written_by(session, account.id)[::-1]
    return page(
        account.app,
        "notes",
        account=account,
        here=here,
        total=len(found),
        notes=found[here.offset : here.offset + PAGE_SIZE],
        collections=saved.collections(account.app, account.id),
    )


@router.get("/{collection}/note")
def edit(account: SignedIn, collection: int, paper: str, back: str = "") -> Response:
    with account.app.database.read() as session:
        access.require(session, account.id, collection, access.Right.ADD)
        found = notes.subject(session, account.id, collection, paper)
        written = notes.readable(session, account.id, [collection], [found.id]).get(found.id, [])
    note = notes.own(written)
    return _form(
        account,
        collection,
        paper,
        local_path(back),
        paper=found,
        has_note=note is not None,
        text=note.text if note else "",
        is_shown=bool(note and note.is_shown),
        collection=saved.collection(account.app, account.id, collection),
        others=[one for one in written if one.author],
    )


@router.post("/{collection}/note", dependencies=WAKES)
def write(
    account: SignedIn,
    back: Back,
    collection: int,
    paper: str,
    text: Text = "",
    is_shown: Annotated[bool, Form()] = False,
) -> Response:
    try:
        notes.write(account.app, account.id, collection, paper, text, is_shown=is_shown)
    except InputError as error:  # Even if the share has just ended, they get their text back.
        return _form(account, collection, paper, back.path, error, text=text, is_shown=is_shown)
    return back.response(f"/saved?collection={collection}")


@router.post("/{collection}/note/delete", dependencies=WAKES)
def delete(account: SignedIn, back: Back, collection: int, paper: str) -> Response:
    notes.delete(account.app, account.id, collection, paper)
    return back.response("/saved/notes")


def _form(
    account: Account,
    collection_id: int,
    key: str,
    back: str | None,
    error: InputError | None = None,
    /,
    **values: object,
) -> Response:
    return page(
        account.app,
        "note",
        status_of(error) if error else 200,
        account=account,
        error=error,
        path=f"/saved/{collection_id}/note",
        query=urlencode({"paper": key}),
        back=back or f"/saved?collection={collection_id}",
        longest=notes.LONGEST,
        **values,
    )
