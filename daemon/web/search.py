"""Search, and the pages of a paper and of an author. Anyone may see them."""

from typing import Literal

from fastapi import APIRouter, Response

from citewire.daemon.web import cards, downloads
from citewire.daemon.web.discovery.concurrency import BROWSING
from citewire.daemon.web.navigation import PAGE_SIZE, Here
from citewire.daemon.web.pages import App, page
from citewire.daemon.web.sessions import MaybeSignedIn
from citewire.formats.bibliographies.export import bibtex
from citewire.model import query
from citewire.model.errors import InputError
from citewire.service.discovery import authors, paper_details, search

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
        if q.strip():
            found = search.search(
                app, q, reader=reader, **filters, offset=here.offset, limit=PAGE_SIZE
            )
    except InputError as problem:
        error = str(problem)
    return page(
        app,
        "search",
        400 if error else 200,
        account=account,
        here=here,
        typed={name: text[: query.LONGEST] for name, text in {"q": q, **filters}.items()},
        error=error,
        found=found,
        longest=query.LONGEST,
        most=search.MOST_RESULTS,
        cards=cards.for_visitor(account, found.papers if found else (), here.link()),
    )


@router.get("/papers/{paper_id:path}")
def paper(
    app: App,
    account: MaybeSignedIn,
    here: Here,
    paper_id: str,
    export: Literal["bib", "ris"] | None = None,
) -> Response:
    found = paper_details.details(app, paper_id, account.subscriber if account else None)
    if export:
        return downloads.bibliography("paper", export, [found.paper])
    return page(
        app,
        "paper",
        account=account,
        here=here,
        details=found,
        bibtex=bibtex([found.paper]),
        cards=cards.for_visitor(account, [found.paper, *found.similar], here.link()),
    )


@router.get("/authors/{key:path}")
def author(app: App, account: MaybeSignedIn, here: Here, key: str) -> Response:
    found = authors.publications(app, key, offset=here.offset, limit=PAGE_SIZE)
    shown = cards.for_visitor(account, found.papers, here.link())
    return page(app, "author", account=account, here=here, found=found, cards=shown)
