"""Unsubscribing, by a button or by a mail provider's one-click POST (RFC 8058)."""

from typing import Literal

from fastapi import APIRouter, Response

from citewire.daemon.web.pages import App, notice, page
from citewire.service.installation import Installation
from citewire.service.subscribers import unsubscribe

router = APIRouter(prefix="/unsubscribe/{token}")


@router.get("")
def ask(app: App, token: str) -> Response:
    subscriber = unsubscribe.subscription(app, token)
    rarer = subscriber and unsubscribe.rarer_cadence(subscriber)
    return _page(app, "unsubscribe", token, subscriber=subscriber, rarer=rarer)


@router.post("")
def leave(app: App, token: str) -> Response:
    """Unsubscribe at once. A mail provider sends no cookie and follows no redirect."""
    unsubscribe.unsubscribe(app, token)
    return _page(app, "unsubscribe", token, subscriber=None)


@router.post("/{choice}")
def send_less(app: App, token: str, choice: Literal["pause", "rarer"]) -> Response:
    unsubscribe.send_less(app, token, pause=choice == "pause")
    return _page(app, "sent_less", token, subscriber=unsubscribe.subscription(app, token))


def _page(app: Installation, name: str, token: str, **values: object) -> Response:
    if unsubscribe.has_account(app, token):
        return page(app, name, token=token, **values)
    text = "Its account was deleted, or has moved to another address. Nothing was changed."
    return notice(app, "This link has ended", text)
