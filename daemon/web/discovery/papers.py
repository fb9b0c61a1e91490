"""Reading lists and related work. The page's form holds the whole query, and nothing is stored."""

from typing import Annotated, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Request, Response
from fastapi import Query as InQuery
from pydantic import BaseModel

from citewire.daemon.web import cards, downloads
from citewire.daemon.web.discovery import whole_draft
from citewire.daemon.web.discovery.concurrency import HEAVY
from citewire.daemon.web.discovery.query_links import Recognised
from citewire.daemon.web.guards import limited
from citewire.daemon.web.missing_paper import is_indirect
from citewire.daemon.web.navigation import LONGEST_LINK, Here
from citewire.daemon.web.pages import WAKES, App, Text, page, redirect
from citewire.daemon.web.sessions import MaybeSignedIn, SignedIn
from citewire.daemon.web.uploads import LongForm, Uploads, chosen, contents, uploads
from citewire.discovery.blend import NEUTRAL
from citewire.discovery.by_text import title_of
from citewire.discovery.query import Query
from citewire.display.links import Purpose
from citewire.model.errors import InputError
from citewire.model.subscription import Role
from citewire.service.discovery.bibliography import Bibliography
from citewire.service.discovery.citation_map import draw
from citewire.service.discovery.fetching import Fetching, fetch
from citewire.service.discovery.papers import answer
from citewire.service.discovery.search_scope import Catalog
from citewire.service.signup import applicants
from citewire.service.subscribers import interests

router = APIRouter()

_LENGTHS = (5, 10, 20, 50)


class _Shared(BaseModel):
    """A query as its link has it."""

    papers: str = ""
    query: str = ""
    """The papers as they were recognised, packed. Changed `papers` take their place."""
    top: int = 10
    kappa: float = NEUTRAL
    gamma: int = 1
    relevant: list[str] = []
    irrelevant: list[str] = []


class _Search(_Shared):
    mark: str = ""
    """The button that was pressed: `relevant`, `irrelevant` or `neither`, a space, and an id."""
    export: Literal["bib", "ris"] | None = None

    def unchanged(self, app: App) -> Recognised | None:
        recognised = Recognised.unpacked(app, self.query) if self.query else None
        is_same = recognised and self.papers.split() in ([], recognised.typed.split())
        return recognised if is_same else None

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
    pasted = "" if form.unchanged(app) else form.papers
    if not whole_draft.is_draft(files if is_related else [], pasted):
        return search(app, request, account, form, uploads(whole))
    try:
        return whole_draft.results(app, account, files, pasted)
    except InputError as error:
        values = {"draft": is_related, "typed": form.papers, "error": str(error)}
        return page(app, "discovery_ask", 400, account=account, **values)


def search(
    app: App, request: Request, account: MaybeSignedIn, form: _Search, files: Uploads
) -> Response:
    draft, fetching = _is_draft(request), Fetching()
    shown = {"account": account, "draft": draft}
    with app.database.read() as session:
        catalog = Catalog(app, session)
        given = Bibliography(catalog, use_text=True)
        try:
            _read(app, given, form, files)
            if account and not (app.settings.offline or is_indirect(request)):
                fetching = fetch(app, account.id, given.lacking)
            if fetching.retry_seconds and not (given.found or given.texts):
                return _waiting(app, request, Recognised.of(given), fetching=fetching, **shown)
            query = _query(catalog, given, form, draft)
        except InputError as error:
            said = " ".join([str(error), *fetching.messages.values()])
            typed = form.papers or Recognised.of(given).typed
            return page(app, "discovery_ask", 400, typed=typed, error=said, given=given, **shown)
        found = answer(catalog, query)
        marked = catalog.papers([*query.relevant, *query.irrelevant])
        citation_map = draw(catalog.literature, found) if found.items and not form.export else None
    papers = [item.paper for item in found.items]
    if form.export:
        kept = [marked[key] for key in query.relevant]
        return downloads.bibliography("citewire", form.export, [*kept, *papers])
    recognised = Recognised.of(given)
    link = _link(app, recognised, query)
    if len(link) > LONGEST_LINK:
        link = f"{_path(draft)}/list/{app.links.sign(Purpose.RESULTS, *(p.id for p in papers))}"
    return page(
        app,
        "discovery_papers",
        link=link,
        recognised=recognised,
        packed=recognised.packed(app),
        fetching=fetching,
        cards=cards.for_visitor(account, papers, link),
        by_text=list(map(title_of, query.texts)),
        query=query,
        given=given,
        answer=found,
        marked=marked,
        map=citation_map,
        lengths=_LENGTHS,
        **shown,
    )


@router.get("/reading-list/list/{token}", dependencies=HEAVY)
@router.get("/related/list/{token}", dependencies=HEAVY)
def results_alone(
    app: App,
    request: Request,
    account: MaybeSignedIn,
    here: Here,
    token: str,
    export: Literal["bib", "ris"] | None = None,
) -> Response:
    """Show the results of a query that is too long for a link."""
    ids = app.links.read(Purpose.RESULTS, token)
    with app.database.read() as session:
        known = Catalog(app, session).papers(ids)
    papers = [known[key] for key in ids if key in known]
    if export:
        return downloads.bibliography("citewire", export, papers)
    buttons = cards.for_visitor(account, papers, here.link())
    shown = {"draft": _is_draft(request), "here": here, "papers": papers, "cards": buttons}
    return page(app, "discovery_list", account=account, **shown)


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
    return str(request.scope["route"].path).startswith("/related")


def _path(draft: bool) -> str:
    return "/related" if draft else "/reading-list"


def _link(app: App, recognised: Recognised, query: Query) -> str:
    """Return the path that gives the same results."""
    shared = _Shared(
        query=recognised.packed(app),
        top=query.top,
        kappa=NEUTRAL if query.kappa is None else query.kappa,
        gamma=query.gamma,
        relevant=list(query.relevant),
        irrelevant=list(query.irrelevant),
    )
    parameters = urlencode(shared.model_dump(exclude_defaults=True), doseq=True)
    return f"{_path(query.draft)}/results?{parameters}"


def _waiting(app: App, request: Request, recognised: Recognised, **values: object) -> Response:
    """Return the page that reloads until there is a paper to start from, or lead to it."""
    if request.method == "GET":
        return page(app, "discovery_waiting", 202, **values)
    return redirect(app, f"{_path(_is_draft(request))}/results?query={recognised.packed(app)}")


def _read(app: App, given: Bibliography, form: _Search, files: Uploads) -> None:
    if unchanged := form.unchanged(app):
        given.add_names(unchanged.ids)
        given.texts += unchanged.texts
    else:
        given.add_text(form.papers)
    if file := chosen(files):
        given.add_file(*file)


def _query(catalog: Catalog, given: Bibliography, form: _Search, draft: bool) -> Query:
    def known(keys: list[str]) -> tuple[str, ...]:
        marked = Bibliography(catalog)
        marked.add_names(keys)
        return tuple(dict.fromkeys(marked.found))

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
