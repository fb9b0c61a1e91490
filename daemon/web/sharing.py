"""The page on which an owner shares a collection, and a reader leaves it."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.guards import limited
from citewire.daemon.web.pages import WAKES, Text, redirect
from citewire.daemon.web.saved import collection_page
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.errors import InputError
from citewire.service.collections import saved, sharing

router = APIRouter(prefix="/saved/{collection}")

_Flag = Annotated[bool, Form()]
_Change = Annotated[bool | None, Form()]
# As mail programs copy them, an address may follow a name: Ada Lee <ada@example.org>.
_ADDRESS = re.compile(r"[^<>@\n]{0,200}<([^<>]*)>|([^\s,;]+)")


@router.get("/sharing")
def show(account: SignedIn, collection: int) -> Response:
    return _page(account, collection)


@router.post("/sharing", dependencies=[limited("share", times=2), *WAKES])
def share(
    account: SignedIn, collection: int, emails: Text = "", group: Text = "", may_add: _Flag = False
) -> Response:
    app = account.app
    try:
        if group:
            sharing.with_group(app, account.id, collection, group, may_add=may_add)
        else:
            typed = [named or bare for named, bare in _ADDRESS.findall(emails)]
            sharing.with_people(app, account.id, collection, typed, may_add=may_add)
    except InputError as error:
        return _page(account, collection, error, emails=emails, may_add=may_add)
    return _back(account, collection)


@router.post("/sharing/{share_id}")
def change(
    account: SignedIn,
    collection: int,
    share_id: int,
    may_add: _Change = None,
    shows_draft: _Change = None,
) -> Response:
    sharing.change(
        account.app, account.id, collection, share_id, may_add=may_add, shows_draft=shows_draft
    )
    return _back(account, collection)


@router.post("/sharing/{share_id}/end")
def end(account: SignedIn, collection: int, share_id: int) -> Response:
    sharing.end(account.app, account.id, collection, share_id)
    return _back(account, collection)


@router.post("/leave")
def leave(account: SignedIn, collection: int) -> Response:
    sharing.leave(account.app, account.id, collection)
    return redirect(account.app, "/saved")


def _back(account: Account, collection: int) -> Response:
    return redirect(account.app, f"/saved/{collection}/sharing")


def _page(
    account: Account, collection_id: int, error: InputError | None = None, **typed: object
) -> Response:
    if error or saved.collection(account.app, account.id, collection_id).is_own:
        made = sharing.of(account.app, account.id, collection_id)
        return collection_page(account, collection_id, "sharing", error, sharing=made, typed=typed)
    received = sharing.received(account.app, account.id, collection_id)
    return collection_page(account, collection_id, "sharing_received", sharing=received)
