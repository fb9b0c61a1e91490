"""The Relevant and Irrelevant links in mail, which a mail scanner must not be able to trigger."""

from typing import Literal

from fastapi import APIRouter, Request, Response

from citewire.daemon.web import known_browser
from citewire.daemon.web.cards import Cards
from citewire.daemon.web.navigation import Back
from citewire.daemon.web.pages import App, page
from citewire.daemon.web.sessions import MaybeSignedIn
from citewire.display.links import Purpose
from citewire.service.installation import Installation
from citewire.service.subscribers import feedback

router = APIRouter(prefix="/feedback/{token}")

VERDICTS = {"relevant": True, "irrelevant": False, "undo": None}


@router.get("")
def show(app: App, token: str) -> Response:
    return _page(app, "feedback_given", token, feedback.read_link(app, token))


@router.get("/{verdict}")
def ask(
    app: App,
    request: Request,
    token: str,
    verdict: Literal["relevant", "irrelevant"],
    account: MaybeSignedIn,
) -> Response:
    rating = feedback.read_link(app, token)
    known = known_browser.is_known(app, request, account, rating.subscriber_uid)
    return _page(app, "feedback_ask", token, rating, verdict=verdict, press=known)


@router.post("/{verdict}")
def give(
    app: App, token: str, verdict: Literal["relevant", "irrelevant", "undo"], back: Back
) -> Response:
    rating = feedback.give(app, token, VERDICTS[verdict])
    response = back.response(f"/feedback/{token}")
    known_browser.remember(app, response, rating.subscriber_uid)
    return response


def _page(
    app: Installation, name: str, token: str, rating: feedback.Rating, **values: object
) -> Response:
    digest = feedback.digest_token(app, Purpose.FEEDBACK, token)
    return page(app, name, token=token, rating=rating, digest=digest, cards=Cards(""), **values)
