"""Digests in the browser and in a feed reader, and the Maildir's messages."""

import hashlib
from collections.abc import Iterable
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse

from citewire.daemon.web import cards
from citewire.daemon.web.navigation import PAGE_SIZE, Here
from citewire.daemon.web.pages import App, page
from citewire.daemon.web.sessions import MaybeSignedIn
from citewire.display.links import Purpose
from citewire.display.rendering import render
from citewire.model.digest import Item
from citewire.service.digests import archive
from citewire.service.subscribers import feedback

router = APIRouter()

# Mail carries its styles inline.
_MAIL_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


@router.get("/digests/{token}")
def digest(
    app: App,
    token: str,
    account: MaybeSignedIn,
    here: Here,
    alert: Annotated[int | None, Query(ge=1, le=1000)] = None,
) -> Response:
    """With the number of an `alert`, it shows all the hits of that one."""
    if alert:
        subscriber, found = archive.one_alert(app, token, alert, here.offset, PAGE_SIZE)
        listed = [hit.paper for hit in found.hits]
        buttons = cards.for_mail_link(app, subscriber, account, listed, here.link())
        values = {"alert": found, "token": token, "here": here, "cards": buttons}
        return page(app, "digest_alert", account=account, uid=subscriber.uid, **values)
    sent = archive.one_digest(app, token)
    [shown] = sent.digests
    papers = [item.paper for item in (*shown.chosen, *shown.runners_up, shown.classic) if item]
    papers += (hit.paper for one in shown.alerts for hit in one.hits)
    buttons = cards.for_mail_link(app, sent.subscriber, account, papers, f"/digests/{token}")
    buttons = cards.in_collections(buttons, app, sent.subscriber, _within(shown.collection_items))
    values = {"digest": shown, "of_group": sent.group, "token": token, "cards": buttons}
    return page(app, "digest", account=account, uid=sent.subscriber.uid, **values)


@router.get("/why/{token}")
def why(app: App, token: str, account: MaybeSignedIn) -> Response:
    subscriber, item = archive.one_item(app, token)
    buttons = cards.for_mail_link(app, subscriber, account, [item.paper], f"/why/{token}")
    buttons = cards.in_collections(buttons, app, subscriber, _within([item]))
    origin = feedback.digest_token(app, Purpose.WHY, token)
    return page(app, "why", account=account, item=item, digest=origin, cards=buttons)


@router.get("/mail/{token}")
def message(app: App, token: str) -> Response:
    html = archive.message_html(app, token)
    return HTMLResponse(html, headers={"Content-Security-Policy": _MAIL_POLICY})


@router.head("/feeds/{key}.atom")
@router.get("/feeds/{key}.atom")
def feed(app: App, request: Request, key: str) -> Response:
    sent = archive.feed(app, key)
    xml = render("web/feed.xml", links=app.links, subscriber=sent.subscriber, digests=sent.digests)
    etag = f'"{hashlib.sha256(xml.encode()).hexdigest()[:32]}"'
    if etag in request.headers.get("If-None-Match", ""):
        return Response(status_code=304, headers={"ETag": etag})
    return Response(xml, media_type="application/atom+xml; charset=utf-8", headers={"ETag": etag})


def _within(items: Iterable[Item]) -> dict[str, int]:
    return {item.paper.id: item.collection for item in items if item.collection}
