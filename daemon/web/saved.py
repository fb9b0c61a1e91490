"""Saved papers and their collections."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Response

from citewire.daemon.web import cards, downloads
from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import PAGE_SIZE, Here, Location
from citewire.daemon.web.pages import Text, page, redirect
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.errors import InputError
from citewire.service.collections import access, awaited_papers, notes, saved, search

router = APIRouter(prefix="/saved")


@router.get("")
def show(account: SignedIn, here: Here, collection: int | None = None, q: str = "") -> Response:
    return _page(account, collection, here, q.strip())


@router.get("/export", dependencies=[limited("export", times=2)])
def export(
    account: SignedIn, to: Literal["bib", "ris"] = "bib", collection: int | None = None
) -> Response:
    app = account.app
    papers = saved.papers(app, account.id, collection)
    everything = saved.collections(app, account.id)
    chosen = [one for one in everything if (one.id == collection if collection else one.is_own)]
    texts = notes.for_export(app, account.id, [one.id for one in chosen])
    return downloads.bibliography(chosen[0].name if collection else "saved", to, papers, texts)


@router.post("/create")
def create(account: SignedIn, name: Text = "") -> Response:
    try:
        collection = saved.create(account.app, account.id, name)
    except InputError as error:
        return _page(account, None, Location("/saved", {}, 1), error=error, new_name=name)
    return redirect(account.app, f"/saved?collection={collection}")


@router.get("/{collection}/settings")
def settings(account: SignedIn, collection: int) -> Response:
    return _settings(account, collection)


@router.post("/change")
def change(
    account: SignedIn,
    collection: Annotated[int, Form()],
    name: Text = "",
    is_interest: Annotated[bool, Form()] = False,
) -> Response:
    try:
        saved.change(account.app, account.id, collection, name=name, is_interest=is_interest)
    except InputError as error:
        return _settings(account, collection, error, name=name, is_interest=is_interest)
    return redirect(account.app, f"/saved?collection={collection}")


@router.post("/delete")
def delete(account: SignedIn, collection: Annotated[int, Form()]) -> Response:
    saved.delete(account.app, account.id, collection)
    return redirect(account.app, "/saved")


@router.post("/cancel")
def cancel(account: SignedIn, paper: Text, collection: Annotated[int, Form()]) -> Response:
    awaited_papers.cancel(account.app, account.id, paper, collection)
    return redirect(account.app, "/saved")


def collection_page(
    account: Account, collection_id: int, name: str, error: object = None, /, **values: object
) -> Response:
    """Return one of a collection's pages. Its template extends `web/collection.html`."""
    collections = saved.collections(account.app, account.id)
    return page(
        account.app,
        name,
        400 if error else 200,
        account=account,
        error=error,
        collections=collections,
        collection=saved.among(collections, collection_id),
        **values,
    )


def _settings(
    account: Account, collection_id: int, error: InputError | None = None, **typed: object
) -> Response:
    with account.app.database.read() as session:
        access.require(session, account.id, collection_id, access.Right.MANAGE)
    values = {"typed": typed, "longest_name": saved.LONGEST_NAME}
    return collection_page(account, collection_id, "collection_settings", error, **values)


def _page(
    account: Account,
    collection_id: int | None,
    here: Location,
    words: str = "",
    *,
    error: InputError | None = None,
    new_name: str = "",
) -> Response:
    app, part, total = account.app, {"offset": here.offset, "limit": PAGE_SIZE + 1}, None
    if words:
        papers, total = search.papers(app, account.id, words, collection_id, **part)
    else:
        papers = saved.papers(app, account.id, collection_id, **part)
    collections = saved.collections(app, account.id)
    chosen = None if collection_id is None else saved.among(collections, collection_id)
    shown = [chosen] if chosen else [one for one in collections if one.is_own or words]
    listed = cards.with_notes(cards.for_visitor(account, papers, here.link()), papers, shown)
    if chosen and chosen.is_own:  # In a colleague's, the buttons rate and save for oneself.
        listed = cards.for_collection(listed, papers, chosen.id)
    adding = {one.id for one in ([chosen] if chosen else collections) if one.may_add}
    awaited = [] if words else awaited_papers.of(app, account.id)
    return page(
        app,
        "saved",
        400 if error else 200,
        account=account,
        here=here,
        error=error,
        new_name=new_name,
        words=words,
        total=total,
        collections=collections,
        collection=chosen,
        papers=papers[:PAGE_SIZE],
        awaited=[one for one in awaited if one.purpose.collection_id in adding],
        more=len(papers) > PAGE_SIZE,
        longest_name=saved.LONGEST_NAME,
        longest_search=search.LONGEST,
        cards=listed,
    )
