"""The page on which a subscriber connects their Zotero library."""

from math import ceil

from fastapi import APIRouter, Response

from citewire.daemon.web.guards import limited
from citewire.daemon.web.pages import WAKES, Text
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.daemon.web.uploads import LongForm, texts
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.zotero import Choices
from citewire.service.subscribers import zotero

router = APIRouter(prefix="/zotero")


@router.get("")
def show(account: SignedIn, saved: bool = False) -> Response:
    return _page(account, saved=saved)


@router.post("/connect", dependencies=[limited("look-up"), *WAKES])
def connect(account: SignedIn, key: Text = "", group: Text = "") -> Response:
    try:
        zotero.connect(account.app, account.id, key, group)
    except InputError as error:
        return _page(account, error)
    except SourceUnavailableError as error:
        minutes = ceil((error.retry_after or 0) / 60)
        when = f"in {minutes} minutes" if minutes > 1 else "in a minute" if minutes else "later"
        return _page(account, f"{error}. Try again {when}.")
    return account.saved("/zotero")


@router.post("", dependencies=[limited("look-up"), *WAKES])
def choose(account: SignedIn, form: LongForm) -> Response:
    choices = Choices(
        whole_library=bool(texts(form, "whole_library")),
        collections=tuple(sorted(texts(form, "collection"))),
        save_to=next(iter(texts(form, "save_to")), "") or None,
        notes_to_group=bool(texts(form, "notes_to_group")),
    )
    try:
        zotero.choose(account.app, account.id, choices)
    except InputError as error:
        return _page(account, error)
    return account.saved("/zotero")


@router.post("/disconnect")
def disconnect(account: SignedIn) -> Response:
    zotero.disconnect(account.app, account.id)
    return account.done("/zotero", "Zotero is disconnected.")


def _page(account: Account, error: object = None, *, saved: bool = False) -> Response:
    connection = zotero.connection(account.app, account.id)
    return account.page("zotero", error, zotero=connection, saved=saved)
