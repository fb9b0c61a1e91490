"""Reading lists and related work. The page's form holds the whole query, and nothing is stored."""

from typing import Annotated, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Request, Response
from fastapi import Query as InQuery
from pydantic import BaseModel

from citewire.daemon.web import cards, downloads
from citewire.daemon.web.discovery import whole_draft
from citewire.daemon.web.discovery.concurrency import HEAVY
from citewire.daemon.web.guards import limited
from citewire.daemon.web.pages import WAKES, App, Text, page
from citewire.daemon.web.sessions import MaybeSignedIn, SignedIn
from citewire.daemon.web.uploads import LongForm, Uploads, chosen, contents, uploads
from citewire.discovery.blend import NEUTRAL
from citewire.discovery.by_text import title_of
from citewire.discovery.query import Query
from citewire.model.errors import InputError
from citewire.model.subscription import Role
from citewire.service.discovery.bibliography import Bibliography
from citewire.service.discovery.citation_map import draw
from citewire.service.discovery.papers import answer
from citewire.service.discovery.search_scope import Catalog
from citewire.service.signup import applicants
from citewire.service.subscribers import interests

router = APIRouter()

_LENGTHS = (5, 10, 20, 50)
_LONGEST_LINK = 7500
"""Many proxies refuse a request line of over 8 KB."""


class _Shared(BaseModel):
    """A query as its link has it."""

    papers: str = ""
    top: int = 10
    kappa: float = NEUTRAL
    gamma: int = 1
    relevant: list[str] = []
    irrelevant: list[str] = []


class _Search(_Shared):
    mark: str = ""
    """The button that was pressed: `relevant`, `irrelevant` or `neither`, a space, and an id."""
    export: Literal["bib", "ris"] | None = None

    def marked(self, verdict: Literal["relevant", "irrelevant"]) -> list[str]:
        pressed, _, paper = self.mark.partition(" ")
        others = [key for key in getattr(self, verdict) if key != paper]
        return [*others, paper] if pressed == verdict else others


@router.get("/reading-list")
@router.get("/related")
def show(app: App, request: Request, account: MaybeSignedIn) -> Response:
    values = {"draft": _is_draft(request), "typed": "", "error": None}
    return page(app, "discovery_ask", 200, account=account, **values)


@router.get("/reading-list/results", dependencies=HEAVY)
@router.get("/related/results", dependencies=HEAVY)
def shared(
    app: App, request: Request, account: MaybeSignedIn, link: Annotated[_Shared, InQuery()]
) -> Response:
    return search(app, request, account, _Search(**link.model_dump()), [])


@router.post("/reading-list", dependencies=HEAVY)
@router.post("/related", dependencies=HEAVY)
def ask(
    app: App,
    request: Request,
    account: MaybeSignedIn,
    form: Annotated[_Search, Form()],
    whole: LongForm,
) -> Response:
    files, is_related = contents(whole), _is_draft(request)
    # For a reading list, a PDF is a paper to start from.
    if not whole_draft.is_draft(files if is_related else [], form.papers):
        return search(app, request, account, form, uploads(whole))
    try:
        return whole_draft.results(app, account, files, form.papers)
    except InputError as error:
        values = {"draft": is_related, "typed": form.papers, "error": str(error)}
        return page(app, "discovery_ask", 400, account=account, **values)


def search(
    app: App, request: Request, account: MaybeSignedIn, form: _Search, files: Uploads
) -> Response:
    draft = _is_draft(request)
    with app.database.read() as session:
        catalog = Catalog(app, session)
        given = Bibliography(catalog, use_text=True)
        try:
            if file := chosen(files):
                given.add_file(*file)
            query = _query(catalog, given, form, draft)
        except InputError as error:
            values = {"draft": draft, "typed": form.papers, "error": str(error)}
            return page(app, "discovery_ask", 400, account=account, **values)
        found = answer(catalog, query)
        marked = catalog.papers([*query.relevant, *query.irrelevant])
        citation_map = draw(catalog.literature, found) if found.items and not form.export else None
    if form.export:
        kept = [marked[key] for key in query.relevant]
        return downloads.bibliography(
            "citewire", form.export, [*kept, *(item.paper for item in found.items)]
        )
    link = _link(query)
    return page(
        app,
        "discovery_papers",
        link=link,
        cards=cards.for_visitor(account, (item.paper for item in found.items), link),
        by_text=list(map(title_of, query.texts)),
        draft=draft,
        query=query,
        given=given,
        answer=found,
        marked=marked,
        map=citation_map,
        lengths=_LENGTHS,
        account=account,
    )


@router.post("/related/interest", dependencies=[limited("interests"), *WAKES])
def save(account: SignedIn, name: Text = "", papers: Text = "", texts: Text = "") -> Response:
    """`papers` has ids in the catalog, and `texts` the titles of other papers, one per line."""
    titles = texts.strip().splitlines()
    entries = (
        applicants.from_titles(account.app, titles, Role.LIKED).applicant.papers if titles else ()
    )
    interests.add(account.app, account.id, name=name, papers=papers.splitlines(), entries=entries)
    return account.saved("/interests")


def _is_draft(request: Request) -> bool:
    return request.url.path.removesuffix("/results").endswith("/related")


def _link(query: Query) -> str:
    """Return the path that gives the same results, or "" if the query is too long for one."""
    shared = _Shared(
        papers="\n".join([*query.papers, *query.texts]),
        top=query.top,
        kappa=NEUTRAL if query.kappa is None else query.kappa,
        gamma=query.gamma,
        relevant=list(query.relevant),
        irrelevant=list(query.irrelevant),
    )
    parameters = urlencode(shared.model_dump(exclude_defaults=True), doseq=True)
    link = f"/{'related' if query.draft else 'reading-list'}/results?{parameters}"
    return link if len(link) <= _LONGEST_LINK else ""


def _query(catalog: Catalog, given: Bibliography, form: _Search, draft: bool) -> Query:
    def known(keys: list[str]) -> tuple[str, ...]:
        marked = Bibliography(catalog)
        marked.add_names(keys)
        return tuple(dict.fromkeys(marked.found))

    given.add_text(form.papers)
    return Query(
        papers=given.ids(),
        texts=tuple(given.texts),
        draft=draft,
        top=min(form.top, max(_LENGTHS)),
        kappa=form.kappa,
        gamma=form.gamma,
        relevant=known(form.marked("relevant")),
        irrelevant=known(form.marked("irrelevant")),
    )
