"""The page on which a subscriber or a guest chooses the titles to search at Semantic Scholar."""

from fastapi import APIRouter, Response

from citewire.daemon.web.guards import limited
from citewire.daemon.web.pages import WAKES, App, page, redirect
from citewire.daemon.web.sessions import MaybeSignedIn, SignedIn
from citewire.daemon.web.uploads import LongForm, texts
from citewire.service.collections import title_search
from citewire.service.signup import signup

router = APIRouter()


@router.get("/account/papers/titles")
def show(account: SignedIn) -> Response:
    entries = title_search.entries(account.app, account.id)
    return page(
        account.app, "title_search", account=account, entries=entries, back="/account/papers"
    )


@router.post("/account/papers/titles", dependencies=WAKES)
def search(account: SignedIn, form: LongForm) -> Response:
    title_search.request(account.app, account.id, chosen := texts(form, "paper"))
    return account.done("/papers", _outcome(chosen))


@router.get("/saved/{collection}/decisions/titles")
def show_for_collection(account: SignedIn, collection: int) -> Response:
    entries = title_search.entries(account.app, account.id, collection)
    back = f"/saved/{collection}/decisions"
    return page(account.app, "title_search", account=account, entries=entries, back=back)


@router.post("/saved/{collection}/decisions/titles", dependencies=[limited("look-up"), *WAKES])
def search_for_collection(account: SignedIn, collection: int, form: LongForm) -> Response:
    title_search.request(account.app, account.id, chosen := texts(form, "paper"), collection)
    return account.done("/decisions", _outcome(chosen), under=f"/saved/{collection}")


@router.get("/start/{token}/titles")
def show_to_guest(app: App, account: MaybeSignedIn, token: str) -> Response:
    entries = title_search.entries(app, signup.guest(app, token).id)
    return page(app, "title_search", account=account, entries=entries, back=f"/start/{token}")


@router.post("/start/{token}/titles", dependencies=[limited("look-up"), *WAKES])
def search_for_guest(app: App, token: str, form: LongForm) -> Response:
    title_search.request(app, signup.guest(app, token).id, texts(form, "paper"))
    return redirect(app, f"/start/{token}")


def _outcome(chosen: set[str]) -> str:
    return "The titles will be looked up." if chosen else "No title was ticked, so none is sent."
