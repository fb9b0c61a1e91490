"""Search, and the pages of a paper and of an author. Anyone may see them."""

from typing import Literal
from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from citewire.daemon.web import cards, downloads
from citewire.daemon.web.discovery.concurrency import BROWSING
from citewire.daemon.web.missing_paper import key_or_page
from citewire.daemon.web.navigation import PAGE_SIZE, Here, local_path
from citewire.daemon.web.pages import App, page, redirect
from citewire.daemon.web.sessions import MaybeSignedIn
from citewire.formats.bibliographies.export import bibtex
from citewire.model import query
from citewire.model.errors import InputError
from citewire.service.catalog import on_demand
from citewire.service.collections import saved
from citewire.service.collections.search import count_noted
from citewire.service.discovery import authors, paper_details, search
from citewire.service.installation import Installation
from citewire.service.subscribers import coverage

router = APIRouter(dependencies=BROWSING)


@router.get("/search")
def results(
    app: App,
    account: MaybeSignedIn,
    here: Here,
    q: str = "",
    since: str = "",
    until: str = "",
    venue: str = "",
) -> Response:
    found, error = None, None
    filters = {"since": since, "until": until, "venue": venue}
    reader = account.subscriber if account else None
    try:
        if identifier := _lacking(app, q):
            return redirect(app, f"/papers/{quote(identifier)}")
        if q.strip():
            found = search.search(
                app, q, reader=reader, **filters, offset=here.offset, limit=PAGE_SIZE
            )
    except InputError as problem:
        error = str(problem)
    shown = cards.for_visitor(account, found.papers if found else (), here.link())
    return page(
        app,
        "search",
        400 if error else 200,
        account=account,
        here=here,
        typed={name: text[: query.LONGEST] for name, text in {"q": q, **filters}.items()},
        error=error,
        found=found,
        beyond=found and found.lacks_the_subject and coverage.beyond_the_catalog(app, q),
        noted=found
        and account
        and here.number == 1
        and count_noted(app, account.id, shown.states, q),
        most=search.MOST_RESULTS,
        cards=shown,
    )


def _lacking(app: Installation, typed: str) -> str | None:
    """Return the id that was searched for, if it is one that has yet to be fetched."""
    with app.database.read() as session:
        is_lacking = on_demand.is_fetched(app, typed) and not on_demand.known_key(
            app, session, typed
        )
    return on_demand.fetchable(app, typed) if is_lacking else None


@router.get("/papers/{paper_id:path}")
def paper(
    app: App,
    account: MaybeSignedIn,
    here: Here,
    request: Request,
    paper_id: str,
    export: Literal["bib", "ris"] | None = None,
    back: str = "",
) -> Response:
    """`back` is the page to return to, for someone who was only waiting for the paper to come."""
    key = key_or_page(app, account, request, here, paper_id)
    if isinstance(key, Response):
        return key
    if path := local_path(back):
        return redirect(app, path)
    found = paper_details.details(app, key, account.subscriber if account else None)
    shown = cards.for_visitor(account, papers := [found.paper, *found.similar], here.link())
    if account and shown.states.saved_in:
        shown = cards.with_notes(shown, papers, saved.collections(app, account.id))
    if export:
        texts = [note.signed_text for note in (shown.notes or {}).get(found.paper.id, ())]
        return downloads.bibliography("paper", export, [found.paper], {found.paper.id: texts})
    return page(
        app,
        "paper",
        account=account,
        here=here,
        details=found,
        bibtex=bibtex([found.paper]),
        cards=shown,
    )


@router.get("/authors/{key:path}")
def author(app: App, account: MaybeSignedIn, here: Here, key: str) -> Response:
    found = authors.publications(app, key, offset=here.offset, limit=PAGE_SIZE)
    shown = cards.for_visitor(account, found.papers, here.link())
    return page(app, "author", account=account, here=here, found=found, cards=shown)
