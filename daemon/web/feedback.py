"""The Relevant and Irrelevant links in mail, which a mail scanner must not be able to trigger."""

from typing import Literal

from fastapi import APIRouter, Request, Response

from citewire.daemon.web import cards, corrections, known_browser
from citewire.daemon.web.discovery.concurrency import BROWSING
from citewire.daemon.web.navigation import Back
from citewire.daemon.web.pages import App, page
from citewire.daemon.web.sessions import MaybeSignedIn
from citewire.display.links import Purpose
from citewire.model.errors import InputError
from citewire.service.collections import rating_links
from citewire.service.digests import archive
from citewire.service.subscribers import feedback

router = APIRouter(prefix="/feedback/{token}")

VERDICTS = {"relevant": True, "irrelevant": False, "undo": None}


@router.get("", dependencies=BROWSING)
def show(app: App, token: str, account: MaybeSignedIn) -> Response:
    rating = rating_links.read(app, token)
    digest = feedback.digest_token(app, Purpose.FEEDBACK, token)
    buttons = cards.for_mail_link(
        app, rating.subscriber, None, [rating.paper], f"/feedback/{token}"
    )
    if rating.collection:
        within = {rating.paper.id: rating.collection.id}
        buttons = cards.in_collections(buttons, app, rating.subscriber, within)
    # The link may have been forwarded, and the reader's other papers are not for its holder.
    nameable = None
    if not (account and account.id == rating.subscriber.id):
        sent = archive.one_digest(app, digest).digests if digest else []
        nameable = {item.paper.id for one in sent for item in one.all_items}
    return corrections.rating_page(app, rating, buttons, nameable, account=account, digest=digest)


@router.post("", dependencies=[corrections.LIMIT])
def correct(app: App, token: str, back: Back, chosen: corrections.Chosen) -> Response:
    rating = rating_links.read(app, token)
    if rating.collection:
        raise InputError("A rating for a collection takes no reason. Go back to the paper.")
    return corrections.store(rating, chosen, back, f"/feedback/{token}")


@router.get("/{verdict}")
def ask(
    app: App,
    request: Request,
    token: str,
    verdict: Literal["relevant", "irrelevant"],
    account: MaybeSignedIn,
) -> Response:
    rating = rating_links.read(app, token)
    known = known_browser.is_known(app, request, account, rating.subscriber.uid)
    digest = feedback.digest_token(app, Purpose.FEEDBACK, token)
    values = {"rating": rating, "verdict": verdict, "press": known, "digest": digest}
    return page(app, "feedback_ask", account=account, cards=cards.Cards(""), **values)


@router.post("/{verdict}")
def give(
    app: App, token: str, verdict: Literal["relevant", "irrelevant", "undo"], back: Back
) -> Response:
    rating = rating_links.give(app, token, VERDICTS[verdict])
    response = back.response(f"/feedback/{token}")
    known_browser.remember(app, response, rating.subscriber.uid)
    return response
