"""A collection's draft: what was read of it, and what it misses."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, Query, Response

from citewire.daemon.web import cards, downloads
from citewire.daemon.web.discovery.concurrency import BROWSING, HEAVY
from citewire.daemon.web.navigation import Here
from citewire.daemon.web.pages import WAKES, Text, redirect
from citewire.daemon.web.saved import collection_page
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.daemon.web.uploads import MEGABYTES, LongForm, contents, texts
from citewire.formats.bibliographies.export import short_bibtex
from citewire.model.errors import InputError
from citewire.model.subscription import Role
from citewire.service.collections import drafts, saved
from citewire.service.discovery import missed
from citewire.service.signup import start

router = APIRouter(prefix="/saved/{collection_id}/draft")

_LENGTHS = (10, 20, 50)
_Top = Annotated[int, Query(ge=1, le=max(_LENGTHS))]
_DONE = {
    "read": "Your draft was read. Check the result below, and correct what is wrong.",
    "corrected": "Your corrections are saved.",
    "removed": "The draft is deleted.",
}


def _owner(account: SignedIn, collection_id: int) -> Account:
    drafts.check_owner(account.app, account.id, collection_id)
    return account


_Owner = Annotated[Account, Depends(_owner)]


@router.get("", dependencies=BROWSING)
def show(
    account: SignedIn, collection_id: int, here: Here, top: _Top = _LENGTHS[0], done: str = ""
) -> Response:
    return _page(account, collection_id, top, back=here.link(done=None), done=done)


@router.get("/export", dependencies=HEAVY)
def export(
    account: SignedIn, collection_id: int, to: Literal["bib", "ris"] = "bib", top: _Top = 10
) -> Response:
    found = missed.of_collection(account.app, account.id, collection_id, top)
    return downloads.bibliography("related", to, [item.paper for item in found.answer.items])


@router.post("", dependencies=[*HEAVY, *WAKES])
def upload(account: _Owner, collection_id: int, form: LongForm, text: Text = "") -> Response:
    def put() -> None:
        drafts.put(account.app, account.id, collection_id, drafts.read(contents(form), text))

    return _act(account, collection_id, put, "read", {"text": text})


@router.post("/text")
def correct(
    account: _Owner,
    collection_id: int,
    title: Text = "",
    authors: Text = "",
    abstract: Text = "",
    introduction: Text = "",
) -> Response:
    typed = {"title": title, "authors": authors, "abstract": abstract, "introduction": introduction}

    def store() -> None:
        drafts.correct(account.app, account.id, collection_id, **typed)

    return _act(account, collection_id, store, "corrected", typed)


@router.post("/references", dependencies=[*HEAVY, *WAKES])
def change_references(
    account: _Owner, collection_id: int, form: LongForm, added: Text = ""
) -> Response:
    app, removed = account.app, texts(form, "shown") - texts(form, "kept")

    def store() -> None:
        read = start.from_pasted(app, added, Role.LIKED) if added.strip() else None
        if read and read.problems:
            raise InputError(f"Nothing was changed. {read.problems[0]}")
        entries = read.applicant.papers if read else ()
        drafts.change_references(app, account.id, collection_id, removed, entries)

    return _act(account, collection_id, store, "corrected", {"added": added, "removed": removed})


@router.post("/watch", dependencies=WAKES)
def watch(
    account: _Owner, collection_id: int, watched: Annotated[bool, Form()] = False
) -> Response:
    drafts.set_watched(account.app, account.id, collection_id, watched)
    return redirect(account.app, f"/saved/{collection_id}/draft#watch")


@router.post("/remove")
def remove(account: _Owner, collection_id: int) -> Response:
    drafts.remove(account.app, account.id, collection_id)
    return redirect(account.app, f"/saved/{collection_id}/draft?done=removed")


def _act(
    account: Account,
    collection_id: int,
    change: Callable[[], None],
    done: str,
    typed: Mapping[str, str | set[str]],
) -> Response:
    """Makes the change and leads to the page, or shows the page with the error and `typed`."""
    try:
        change()
    except InputError as error:
        return _page(account, collection_id, error=error, typed=typed)
    return redirect(account.app, f"/saved/{collection_id}/draft?done={done}")


def _page(
    account: Account,
    collection_id: int,
    top: int = _LENGTHS[0],
    *,
    back: str = "",
    done: str = "",
    error: InputError | None = None,
    typed: Mapping[str, str | set[str]] | None = None,
) -> Response:
    app, path = account.app, f"/saved/{collection_id}/draft"
    with app.database.read() as session:
        row = drafts.get(session, account.id, collection_id)
        found = row and missed.of_stored(app, session, row, top)
        close = drafts.close_to(session, account.id, collection_id)
    papers = [one.paper for one in close]
    papers += [item.paper for item in found.answer.items] if found else []
    collection = saved.collection(app, account.id, collection_id)
    shown = cards.for_visitor(account, papers, back or path)
    if collection.is_own:
        within = dict.fromkeys((paper.id for paper in papers), collection_id)
        shown = cards.in_collections(shown, app, account.subscriber, within)
    return collection_page(
        account,
        collection_id,
        "draft",
        error,
        path=path,
        row=row,
        missed=found,
        close=close,
        top=top,
        longer=next((length for length in _LENGTHS if length > top), None),
        cards=replace(shown, collection=collection_id) if collection.may_add else shown,
        bibtex=short_bibtex,
        megabytes=MEGABYTES,
        # After Back or a reload, it may no longer be true.
        done=_DONE.get(done) if bool(row) != (done == "removed") else None,
        typed=typed or {},
    )
