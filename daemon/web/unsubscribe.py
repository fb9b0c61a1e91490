"""Unsubscribing or leaving a group, by a button or a mail provider's one-click POST (RFC 8058).

A provider sends no cookie and follows no redirect. A page's button sets `by_button`, and is
redirected, so that a reload does not act again.
"""

from typing import Literal

from fastapi import APIRouter, Response

from citewire.daemon.web.pages import App, notice, page, redirect
from citewire.daemon.web.sessions import Account, MaybeSignedIn
from citewire.model.schedule import Cadence
from citewire.service.groups import membership
from citewire.service.installation import Installation
from citewire.service.subscribers import unsubscribe

router = APIRouter()


@router.get("/unsubscribe/{token}")
def ask(app: App, token: str, account: MaybeSignedIn) -> Response:
    return _page(app, "unsubscribe", token, account)


@router.post("/unsubscribe/{token}")
def leave(app: App, token: str, by_button: bool = False) -> Response:
    unsubscribe.unsubscribe(app, token)
    return redirect(app, f"/unsubscribe/{token}") if by_button else ask(app, token, None)


@router.post("/unsubscribe/{token}/{choice}")
def send_less(app: App, token: str, choice: Literal["pause", "weekly", "monthly"]) -> Response:
    unsubscribe.send_less(app, token, None if choice == "pause" else Cadence(choice))
    return redirect(app, f"/unsubscribe/{token}/state")


@router.get("/unsubscribe/{token}/state")
def show_state(app: App, token: str, account: MaybeSignedIn) -> Response:
    return _page(app, "sent_less", token, account)


@router.get("/leave-group/{token}")
def ask_about_group(app: App, token: str, account: MaybeSignedIn) -> Response:
    found = membership.by_link(app, token)
    values = {"group": found.group, "is_owner": found.member.is_owner} if found else {"group": None}
    return page(app, "leave_group", account=account, **values)


@router.post("/leave-group/{token}")
def leave_group(app: App, token: str, by_button: bool = False) -> Response:
    if found := membership.by_link(app, token):
        membership.remove_members(app, found.group, [found.member.subscriber_id])
    if by_button:
        return redirect(app, f"/leave-group/{token}")
    return page(app, "leave_group", group=None)


def _page(app: Installation, name: str, token: str, account: Account | None) -> Response:
    if not unsubscribe.has_account(app, token):
        text = "Its account was deleted, or has moved to another address. Nothing was changed."
        return notice(app, "This link has ended", text, account=account)
    subscriber = unsubscribe.subscription(app, token)
    rarer = subscriber and unsubscribe.rarer_cadence(subscriber)
    return page(app, name, account=account, token=token, subscriber=subscriber, rarer=rarer)
