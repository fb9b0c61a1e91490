"""Today: the new papers, ranked for the subscriber who is signed in."""

import re
from datetime import UTC, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from citewire.daemon.web import cards
from citewire.daemon.web.discovery.concurrency import BROWSING
from citewire.daemon.web.navigation import PAGE_SIZE, Here
from citewire.daemon.web.pages import page, set_cookie
from citewire.daemon.web.sessions import SignedIn
from citewire.service.recommendations import today
from citewire.service.subscribers import coverage

router = APIRouter()

# A GET stores nothing, so the last visit is kept in the browser. The cookie holds the catalog's
# version at the previous visit and at this one, and the time of the latest request.
_COOKIE = "citewire_visit"
_COOKIE_VALUE = re.compile(r"(\d{0,9})\.(\d{1,9})\.(\d{1,12})", re.ASCII)
_SECONDS_BETWEEN_VISITS = 1800


@router.get("/today", dependencies=BROWSING)
def show(
    account: SignedIn,
    request: Request,
    here: Here,
    period: Literal["day", "week", "month", "visit"] = "week",
    interest: str = "",
    source: str = "",
    alert: int | None = None,
    collection: int | None = None,
    as_of: Annotated[float | None, Query(ge=0, le=10**10)] = None,
) -> Response:
    """`as_of` is when the list was first shown. Ratings since then do not reorder it."""
    app, now = account.app, account.app.clock.now().timestamp()
    previous = _previous_visit(request, now)
    since = account.subscriber.seen_version if previous is None else previous
    found = today.recommendations(
        app,
        account.subscriber,
        (since or 0) if period == "visit" else today.Period(period),
        interest=interest,
        source=source,
        alert=alert,
        collection=collection,
        offset=here.offset,
        limit=PAGE_SIZE,
        rated_before=datetime.fromtimestamp(as_of, UTC) if as_of else None,
    )
    kept = {"as_of": as_of or now}
    listed = found.chosen_alert.hits if found.chosen_alert else found.items
    buttons = cards.for_visitor(account, (one.paper for one in listed), here.link(**kept))
    if collection:
        buttons = cards.for_collection(buttons, (one.paper for one in listed), collection)
    response = page(
        app,
        "today",
        account=account,
        here=here,
        kept=kept,
        found=found,
        items=found.items,
        chosen={
            "period": period,
            "interest": _as_listed(interest, found.interests),
            "source": _as_listed(source, found.sources),
        },
        outlooks={} if found.ranked or collection else coverage.outlooks(app, account.subscriber),
        first_visit=previous is None,
        cards=buttons,
    )
    visits = f"{'' if previous is None else previous}.{found.version}.{now:.0f}"
    set_cookie(app, response, _COOKIE, visits, days=400)
    return response


def _as_listed(typed: str, counted: list[tuple[str, int]]) -> str:
    """Return a filter in the spelling that the page's list has, since case does not matter."""
    return next((name for name, _ in counted if name.casefold() == typed.casefold()), typed)


def _previous_visit(request: Request, now: float) -> int | None:
    """Return the catalog's version at the end of this browser's previous visit, if it had one."""
    if not (cookie := _COOKIE_VALUE.fullmatch(request.cookies.get(_COOKIE, ""))):
        return None
    version = cookie[2] if now - int(cookie[3]) > _SECONDS_BETWEEN_VISITS else cookie[1]
    return int(version) if version else None
