"""The page of one rating, which asks why the paper is irrelevant and shows what that moved.

A subscriber who is signed in reaches it from a card, and anyone else by the link in a mail.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Depends, Form, Response

from citewire.daemon.web import cards
from citewire.daemon.web.cards import Cards
from citewire.daemon.web.discovery.concurrency import BROWSING
from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import Back, Here, Return, local_path
from citewire.daemon.web.pages import page
from citewire.daemon.web.sessions import SignedIn
from citewire.model.corrections import Correction, Reason
from citewire.model.errors import InputError
from citewire.service.alerts import corrections
from citewire.service.installation import Installation
from citewire.service.recommendations.effect import effect_of
from citewire.service.subscribers import feedback

router = APIRouter(prefix="/actions/correction")

LIMIT = limited("correction", times=10)


def _chosen(reason: Annotated[str, Form()] = "") -> Correction | None:
    """Read the value of the pressed button: `known`, `subject:NAME`, `author:NAME` or `none`."""
    kind, _, about = reason.partition(":")
    if reason == "none":
        return None
    if kind not in list(Reason):
        raise InputError("No reason was given. Go back, and press one of the buttons.")
    return Correction(Reason(kind), about)


Chosen = Annotated[Correction | None, Depends(_chosen)]


@router.get("", dependencies=BROWSING)
def show(account: SignedIn, here: Here, paper: str, back: str = "") -> Response:
    """`back` is the list on which the paper was rated."""
    rating = feedback.read(account.app, account.subscriber, paper)
    buttons = cards.for_visitor(account, [rating.paper], here.link())
    return rating_page(account.app, rating, buttons, account=account, origin=local_path(back))


@router.post("", dependencies=[LIMIT])
def correct(account: SignedIn, here: Here, back: Back, paper: str, chosen: Chosen) -> Response:
    rating = feedback.read(account.app, account.subscriber, paper)
    origin = back.path or ""
    path = origin if origin.startswith(router.prefix) else here.link(back=origin)
    return store(rating, chosen, back, path)


def store(rating: feedback.Rating, chosen: Correction | None, back: Return, path: str) -> Response:
    """Store a reason, and lead to its effect at `path`. Taking one back has none to show."""
    corrections.correct(back.app, rating.subscriber.id, rating.paper, chosen)
    return (replace(back, path=None) if chosen else back).response(path)


def rating_page(
    app: Installation,
    rating: feedback.Rating,
    buttons: Cards,
    nameable: Collection[str] | None = None,
    **values: object,
) -> Response:
    """Show a rating. If `nameable` is given, any other papers that moved are only counted."""
    effect = None
    if rating.paper.id in buttons.states.corrections:
        effect = effect_of(app, rating.subscriber, rating.paper.id)
    if effect and nameable is not None:
        effect = effect.naming_only(nameable)
    return page(app, "feedback_given", rating=rating, cards=buttons, effect=effect, **values)
