"""Saved papers and their collections."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Form, Response

from citewire.daemon.web import cards, downloads
from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import PAGE_SIZE, Here, Location
from citewire.daemon.web.pages import Text, page, redirect
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.errors import InputError
from citewire.service.catalog.on_demand import Purpose
from citewire.service.collections import awaited_papers, saved

router = APIRouter(prefix="/saved")


@router.get("")
def show(account: SignedIn, here: Here, collection: int | None = None) -> Response:
    return _page(account, collection, here)


@router.get("/export", dependencies=[limited("export", times=2)])
def export(
    account: SignedIn, to: Literal["bib", "ris"] = "bib", collection: int | None = None
) -> Response:
    names = {one.id: one.name for one in saved.collections(account.app, account.id)}
    papers = saved.papers(account.app, account.id, collection)
    return downloads.bibliography(names[collection] if collection else "saved", to, papers)


@router.post("/create")
def create(account: SignedIn, name: Text = "") -> Response:
    try:
        collection = saved.create(account.app, account.id, name)
    except InputError as error:
        return _page(account, None, error=error, typed={"new": name})
    return redirect(account.app, f"/saved?collection={collection}")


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
        typed = {"name": name, "is_interest": is_interest}
        return _page(account, collection, error=error, typed=typed)
    return redirect(account.app, f"/saved?collection={collection}")


@router.post("/delete")
def delete(account: SignedIn, collection: Annotated[int, Form()]) -> Response:
    saved.delete(account.app, account.id, collection)
    return redirect(account.app, "/saved")


@router.post("/cancel")
def cancel(account: SignedIn, paper: Text, collection: Annotated[int, Form()]) -> Response:
    awaited_papers.cancel(account.app, account.id, paper, Purpose(collection))
    return redirect(account.app, "/saved")


def _page(
    account: Account,
    collection: int | None,
    here: Location | None = None,
    *,
    error: InputError | None = None,
    typed: Mapping[str, object] | None = None,
) -> Response:
    app = account.app
    here = here or Location("/saved", {"collection": str(collection or "")}, 1)
    papers = saved.papers(app, account.id, collection, offset=here.offset, limit=PAGE_SIZE + 1)
    collections = saved.collections(app, account.id)
    shown = [collection] if collection else [one.id for one in collections]
    awaited = awaited_papers.of(app, account.id)
    return page(
        app,
        "saved",
        400 if error else 200,
        account=account,
        here=here,
        error=error,
        typed=typed or {},
        collections=collections,
        chosen=next((one for one in collections if one.id == collection), None),
        papers=papers[:PAGE_SIZE],
        awaited=[one for one in awaited if one.purpose.collection_id in shown],
        more=len(papers) > PAGE_SIZE,
        longest_name=saved.LONGEST_NAME,
        cards=replace(cards.for_visitor(account, papers, here.link()), collection=collection),
    )
