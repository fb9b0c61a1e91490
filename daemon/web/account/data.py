"""Exports, the feed's address, the e-mail address, and deletion."""

import json

from fastapi import APIRouter, Response

from citewire.daemon.web.downloads import bibliography, download
from citewire.daemon.web.guards import limited
from citewire.daemon.web.outcomes import to_confirmation, to_notice
from citewire.daemon.web.pages import WAKES, Text
from citewire.daemon.web.sessions import Account, SignedIn, sign_out
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.service.subscribers import account as accounts
from citewire.service.subscribers import export, history

router = APIRouter()


@router.get("/data")
def show(account: SignedIn, saved: bool = False) -> Response:
    return account.page("data", saved=saved)


@router.get("/relevant.bib")
def bibtex(account: SignedIn) -> Response:
    return bibliography("relevant", "bib", _relevant(account))


@router.get("/relevant.ris")
def ris(account: SignedIn) -> Response:
    return bibliography("relevant", "ris", _relevant(account))


@router.get("/export.json")
def everything(account: SignedIn) -> Response:
    exported = json.dumps(
        export.export(account.app, account.subscriber), indent=2, ensure_ascii=False
    )
    return download("citewire.json", "application/json", exported)


@router.post("/feed")
def renew_feed(account: SignedIn) -> Response:
    accounts.renew_feed(account.app, account.id)
    return account.done("/data", "Your feed has a new address, and the old one no longer works.")


@router.post("/address", dependencies=[limited("sign-up"), *WAKES])
def change_address(account: SignedIn, email: Text = "") -> Response:
    try:
        email, is_sent = accounts.request_address(account.app, account.subscriber, email)
    except InputError as error:
        return account.page("data", error, typed={"email": email})
    then = "Your address changes once you have opened it."
    return to_confirmation(account.app, email, then, is_sent=is_sent)


@router.post("/delete")
def delete(account: SignedIn, sure: Text = "") -> Response:
    if not sure:
        return account.page("data", "To delete your account, first tick the box above the button.")
    accounts.delete(account.app, account.id)
    text = "Citewire stores no data about you now."
    return sign_out(account.app, to_notice(account.app, "Your account is deleted", text))


def _relevant(account: Account) -> list[Paper]:
    return [
        entry.paper for entry in history.rated_papers(account.app, account.id) if entry.relevant
    ]
