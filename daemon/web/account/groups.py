"""A member's groups: the papers recommended for the next meeting, and what the group may see."""

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.pages import Text, redirect
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.errors import InputError
from citewire.service.catalog.on_demand import PaperAwaitedError, Purpose
from citewire.service.collections import awaited_papers
from citewire.service.groups import membership, reading

router = APIRouter(prefix="/groups")


@router.get("")
def show(account: SignedIn, saved: bool = False) -> Response:
    return _page(account, saved=saved)


@router.post("/{group_id}/recommend")
def recommend(account: SignedIn, group_id: int, paper: Text, note: Text = "") -> Response:
    try:
        reading.recommend(account.app, group_id, account.id, paper, note)
    except PaperAwaitedError as awaited:
        return redirect(account.app, f"/papers/{quote(awaited.identifier)}?back=/account/groups")
    except InputError as error:
        return _page(account, error, typed={"paper": paper, "note": note})
    return account.saved("/groups")


@router.post("/{group_id}/take-off")
def take_off(account: SignedIn, group_id: int, paper: Text) -> Response:
    reading.take_off(account.app, group_id, account.id, paper)
    return account.saved("/groups")


@router.post("/{group_id}/cancel")
def cancel(account: SignedIn, group_id: int, paper: Text) -> Response:
    awaited_papers.cancel(account.app, account.id, paper, Purpose(group_id=group_id))
    return account.saved("/groups")


@router.post("/{group_id}/sharing")
def share(account: SignedIn, group_id: int, shared: Annotated[bool, Form()] = False) -> Response:
    membership.share_reasons(account.app, group_id, account.id, shared)
    return account.saved("/groups")


def _page(account: Account, error: InputError | None = None, **values: object) -> Response:
    overviews = reading.overviews(account.app, account.id)
    values["awaited"] = awaited_papers.of(account.app, account.id)
    return account.page(
        "groups", error, overviews=overviews, longest=reading.LONGEST_NOTE, **values
    )
