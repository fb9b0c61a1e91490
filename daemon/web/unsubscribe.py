"""Unsubscribing or leaving a group, by a button or a mail provider's one-click POST (RFC 8058)."""

from typing import Literal

from fastapi import APIRouter, Response

from citewire.daemon.web.pages import App, notice, page
from citewire.service.groups import membership
from citewire.service.installation import Installation
from citewire.service.subscribers import unsubscribe

router = APIRouter()


@router.get("/unsubscribe/{token}")
def ask(app: App, token: str) -> Response:
    subscriber = unsubscribe.subscription(app, token)
    rarer = subscriber and unsubscribe.rarer_cadence(subscriber)
    return _page(app, "unsubscribe", token, subscriber=subscriber, rarer=rarer)


@router.post("/unsubscribe/{token}")
def leave(app: App, token: str) -> Response:
    """Unsubscribe at once. A mail provider sends no cookie and follows no redirect."""
    unsubscribe.unsubscribe(app, token)
    return _page(app, "unsubscribe", token, subscriber=None)


@router.post("/unsubscribe/{token}/{choice}")
def send_less(app: App, token: str, choice: Literal["pause", "rarer"]) -> Response:
    unsubscribe.send_less(app, token, pause=choice == "pause")
    return _page(app, "sent_less", token, subscriber=unsubscribe.subscription(app, token))


@router.get("/leave-group/{token}")
def ask_about_group(app: App, token: str) -> Response:
    found = membership.by_link(app, token)
    return page(app, "leave_group", group=found and found[0])


@router.post("/leave-group/{token}")
def leave_group(app: App, token: str) -> Response:
    if found := membership.by_link(app, token):
        group, member = found
        membership.remove(app, group, [member])
    return page(app, "leave_group", group=None)


def _page(app: Installation, name: str, token: str, **values: object) -> Response:
    if unsubscribe.has_account(app, token):
        return page(app, name, token=token, **values)
    text = "Its account was deleted, or has moved to another address. Nothing was changed."
    return notice(app, "This link has ended", text)
