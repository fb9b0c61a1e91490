"""The buttons of a paper card: rate, save, watch, follow and mute, and undo each of them."""

from collections.abc import Collection
from datetime import UTC, datetime
from typing import Annotated, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import JSONResponse
from pydantic import Field

from citewire.daemon.web.feedback import VERDICTS
from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import Back, local_path
from citewire.daemon.web.pages import WAKES, page, redirect, root
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.alerts import Kind, Mode
from citewire.model.errors import NotFoundError
from citewire.service.alerts import following
from citewire.service.collections import decisions, saved
from citewire.service.collections.access import NO_SUCH_COLLECTION
from citewire.service.collections.paper_states import paper_states
from citewire.service.subscribers import feedback, zotero

router = APIRouter(prefix="/actions", dependencies=[limited("card", times=100)])

_RATED_PAPERS = "/account/feedback"
_Ids = Annotated[list[int], Query(default_factory=list)]
_Times = Annotated[list[Annotated[float, Field(ge=0, le=10**10)]], Query(default_factory=list)]


def _places(collection: _Ids, at: _Times) -> saved.Places:
    return {one: datetime.fromtimestamp(t, UTC) for one, t in zip(collection, at, strict=False)}


_Places = Annotated[saved.Places, Depends(_places)]


@router.post("/rate/{verdict}")
def rate(
    account: SignedIn,
    back: Back,
    paper: str,
    verdict: Literal["relevant", "irrelevant", "undo"],
    collection: int | None = None,
) -> Response:
    if collection is not None:
        decisions.decide(account.app, account.id, collection, paper, VERDICTS[verdict])
        return back.response(f"/today?collection={collection}")
    # On the list of rated papers the card goes with its rating, so it cannot be pressed again.
    hides_card = verdict == "undo" and (back.path or "").startswith(_RATED_PAPERS)
    before = paper_states(account.app, account.id, [paper]).ratings if hides_card else {}
    feedback.rate(account.app, account.subscriber, paper, VERDICTS[verdict])
    if paper in before:
        rating = "relevant" if before[paper] else "irrelevant"
        query = urlencode({"paper": paper, "rating": rating, "back": back.path})
        return redirect(account.app, f"/actions/removed?{query}")
    return back.response("/today")


@router.post("/save")
def save(account: SignedIn, back: Back, paper: str, collection: int | None = None) -> Response:
    chosen = saved.save(account.app, account.id, paper, collection)
    return _saved(account, paper, [chosen]) if back.in_place else back.response("/saved")


@router.post("/unsave")
def unsave(account: SignedIn, back: Back, paper: str, collection: _Ids) -> Response:
    places = saved.unsave(account.app, account.id, paper, *collection)
    if not places:
        return _described(account, paper) if back.in_place else back.response("/saved")
    if not back.in_place:
        query = _query(paper, places, back=back.path or "/saved")
        return redirect(account.app, f"/actions/removed?{query}")
    undo = f"{root(account.app)}/actions/restore?{_query(paper, places)}"
    message = f"Removed from {_names(account, places)}."
    return _described(account, paper, message=message, undo=undo)


@router.post("/restore")
def restore(account: SignedIn, back: Back, paper: str, places: _Places) -> Response:
    saved.restore(account.app, account.id, paper, places)
    return _saved(account, paper, list(places)) if back.in_place else back.response("/saved")


@router.get("/removed")
def offer_undo(
    account: SignedIn,
    paper: str,
    places: _Places,
    rating: Literal["relevant", "irrelevant"] | None = None,
    back: str = "",
) -> Response:
    """Show what a button has removed, to a browser without scripts."""
    if places and not _names(account, places):
        raise NotFoundError(NO_SUCH_COLLECTION)
    undo = f"rate/{rating}" if rating else "restore"
    return page(
        account.app,
        "removed",
        account=account,
        rating=rating,
        collections=_names(account, places),
        undo=f"/actions/{undo}?{_query(paper, places)}",
        back=local_path(back) or "/saved",
    )


@router.post("/alert/{choice}", dependencies=[limited("card-alert", times=5), *WAKES])
def set_alert(
    account: SignedIn,
    back: Back,
    choice: Literal["follow", "mute", "undo"],
    kind: Kind,
    value: str,
) -> Response:
    if choice == "undo":
        following.unfollow(account.app, account.id, kind, value)
    else:
        mode = Mode.MUTE if choice == "mute" else Mode.DIGEST
        following.follow(account.app, account.id, kind, value, mode)
    return back.response("/account/alerts")


def _saved(account: Account, paper: str, collection_ids: list[int]) -> Response:
    message = f"Saved in {_names(account, collection_ids)}."
    if zotero.will_send(account.app, account.id, paper):
        message += " It goes to Zotero within a minute."
    query = urlencode({"paper": paper, "collection": collection_ids}, doseq=True)
    undo = f"{root(account.app)}/actions/unsave?{query}"
    return _described(account, paper, message=message, undo=undo)


def _described(account: Account, paper: str, **change: str) -> Response:
    """Tell the page's script which collections now hold the paper, and what has changed."""
    states = paper_states(account.app, account.id, [paper])
    holding = sorted(states.saved_in.get(paper, ()))
    return JSONResponse({"collections": holding, "saved": paper in states.saved, **change})


def _names(account: Account, collection_ids: Collection[int]) -> str:
    collections = saved.collections(account.app, account.id)
    return ", ".join(f"“{one.label}”" for one in collections if one.id in collection_ids)


def _query(paper: str, places: saved.Places, **more: str) -> str:
    times = [moment.timestamp() for moment in places.values()]
    return urlencode({"paper": paper, "collection": list(places), "at": times, **more}, doseq=True)
