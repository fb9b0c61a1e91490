"""Making and revoking personal API tokens."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.pages import Text
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.errors import InputError
from citewire.service.subscribers import tokens

router = APIRouter(prefix="/tokens")


@router.get("")
def show(account: SignedIn) -> Response:
    return _page(account)


@router.post("")
def create(account: SignedIn, name: Text = "") -> Response:
    """It does not redirect, since no address may hold the token. A reload is refused by name."""
    try:
        return _page(account, new=tokens.create(account.app, account.id, name))
    except InputError as error:
        return _page(account, error, typed={"name": name[: tokens.LONGEST_NAME]})


@router.post("/revoke")
def revoke(account: SignedIn, token_id: Annotated[int, Form(alias="id")]) -> Response:
    name = tokens.revoke(account.app, account.id, token_id)
    return account.done("/tokens", f"“{name}” is revoked." if name else "It was revoked already.")


def _page(account: Account, error: object = None, new: str = "", **values: object) -> Response:
    return account.page(
        "tokens",
        error,
        tokens=tokens.listed(account.app, account.id),
        new=new,
        site=account.app.settings.site,
        longest_name=tokens.LONGEST_NAME,
        **values,
    )
