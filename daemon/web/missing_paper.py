"""The page of a paper that the catalog lacks: it has the paper fetched, and waits for it."""

from urllib.parse import quote

from fastapi import Request, Response

from citewire.daemon.web.navigation import Location
from citewire.daemon.web.pages import page, redirect
from citewire.daemon.web.sessions import Account, NotSignedInError
from citewire.service.catalog import on_demand
from citewire.service.installation import Installation


def key_or_page(
    app: Installation, account: Account | None, request: Request, here: Location, typed: str
) -> str | Response:
    """Return the key of the paper with this id or link, or else the page that stands in for it.

    Opening the page only fills the catalog, and changes nothing of the subscriber's own. Yet it
    uses up their limit, so another site's link or a browser's prefetch gets a button first.
    """
    with app.database.read() as session:
        if key := on_demand.known_key(app, session, typed):
            return key
    identifier = on_demand.fetchable(app, typed)
    if not account and "sign_in" in here.parameters:
        raise NotSignedInError
    shown = {"account": account, "here": here, "identifier": identifier}
    if not account or is_indirect(request):
        return page(app, "paper_awaited", 404, awaited=None, **shown)
    try:
        return on_demand.require(app, account.id, identifier)
    except on_demand.PaperAwaitedError as awaited:
        return page(app, "paper_awaited", 202, awaited=awaited, **shown)


def is_indirect(request: Request) -> bool:
    """Return whether another site's link or the browser's prefetch made this request."""
    is_foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    return is_foreign or "Sec-Purpose" in request.headers


def lead_to_page(request: Request, error: Exception) -> Response:
    """Answer a form whose paper is being fetched."""
    assert isinstance(error, on_demand.PaperAwaitedError)
    return redirect(request.app.state.app, f"/papers/{quote(error.identifier)}")
