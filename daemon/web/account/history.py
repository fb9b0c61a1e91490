"""Past digests and feedback."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from citewire.daemon.web import cards
from citewire.daemon.web.navigation import PAGE_SIZE, Here
from citewire.daemon.web.sessions import SignedIn
from citewire.service.subscribers import history

router = APIRouter()

_DIGESTS_LISTED = 10
_DIGESTS_SEARCHED = 60
"""A page of results covers this many digests, so that a long history does not slow a search."""


@router.get("")
def digests(
    account: SignedIn, here: Here, q: Annotated[str, Query(max_length=200)] = ""
) -> Response:
    searching = bool(q.strip())
    size = _DIGESTS_SEARCHED if searching else _DIGESTS_LISTED
    offset = (here.number - 1) * size
    past = history.past_digests(account.app, account.id, offset, size + 1, whole=searching)
    hits = history.search(past[:size], q) if searching else None
    buttons = cards.for_visitor(account, (item.paper for item in hits or ()), here.link())
    values = {"past": past[:size], "more": len(past) > size, "query": q, "hits": hits}
    return account.page("digests", None, here=here, cards=buttons, **values)


@router.get("/feedback")
def verdicts(account: SignedIn, here: Here) -> Response:
    rated = history.rated_papers(account.app, account.id, offset=here.offset, limit=PAGE_SIZE + 1)
    rated, more = rated[:PAGE_SIZE], len(rated) > PAGE_SIZE
    buttons = cards.for_visitor(account, [entry.paper for entry in rated], here.link())
    return account.page("feedback", here=here, rated=rated, more=more, cards=buttons)
