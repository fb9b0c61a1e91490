"""The Save and Watch links in mail. Like those that rate, they change nothing when opened."""

from typing import Literal

from fastapi import APIRouter, Request, Response

from citewire.daemon.web import known_browser
from citewire.daemon.web.cards import Cards
from citewire.daemon.web.guards import limited
from citewire.daemon.web.pages import WAKES, App, page, redirect
from citewire.daemon.web.sessions import MaybeSignedIn
from citewire.display.links import Purpose
from citewire.service.digests import paper_links
from citewire.service.installation import Installation
from citewire.service.subscribers import feedback


def _routes(purpose: Purpose) -> APIRouter:
    routes = APIRouter(prefix=f"/{purpose}/{{token}}")

    @routes.get("")
    def ask(app: App, request: Request, token: str, account: MaybeSignedIn) -> Response:
        link = paper_links.read(app, purpose, token)
        known = known_browser.is_known(app, request, account, link.subscriber_uid)
        return _page(app, purpose, token, link=link, account=account, known=known)

    @routes.get("/state")
    def show(app: App, token: str, account: MaybeSignedIn) -> Response:
        link = paper_links.read(app, purpose, token)
        return _page(app, purpose, token, link=link, account=account, known=None)

    @routes.post("/{choice}", dependencies=[limited("mail-link", times=10, pooled=False), *WAKES])
    def press(app: App, token: str, choice: Literal["do", "undo"]) -> Response:
        uid = paper_links.press(app, purpose, token, undo=choice == "undo")
        response = redirect(app, f"/{purpose}/{token}/state")
        known_browser.remember(app, response, uid)
        return response

    return routes


def _page(app: Installation, purpose: Purpose, token: str, **values: object) -> Response:
    values |= {"digest": feedback.digest_token(app, purpose, token), "cards": Cards("")}
    return page(app, "paper_link", purpose=purpose, token=token, **values)


router = APIRouter()
router.include_router(_routes(Purpose.SAVE))
router.include_router(_routes(Purpose.WATCH))
