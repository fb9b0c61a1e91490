"""The subscriber's library: the papers that their recommendations are based on."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import Back, Here, Location
from citewire.daemon.web.pages import WAKES, Text, page
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.daemon.web.uploads import LongForm, application_from, texts
from citewire.model.errors import InputError
from citewire.model.subscription import Applicant, Role
from citewire.service.polling.namesakes import Found
from citewire.service.signup import applicants
from citewire.service.subscribers import library, subscribe

router = APIRouter(prefix="/papers")

_PAGE_SIZE = 50


@router.get("")
def show(account: SignedIn, here: Here, saved: bool = False) -> Response:
    return _page(account, here=here, saved=saved)


@router.post("")
def tick(account: SignedIn, form: LongForm, back: Back) -> Response:
    library.correct(account.app, account.id, texts(form, "shown"), texts(form, "paper"))
    return back.response("/account/papers?saved=true")


@router.post("/add", dependencies=[limited("look-up"), *WAKES])
def add(
    account: SignedIn,
    who: Text = "",
    papers: Text = "",
    role: Annotated[Role, Form()] = Role.OWN,
    file: UploadFile | None = None,
) -> Response:
    try:
        outcome = application_from(account.app, who, papers, file, role)
    except InputError as error:
        return _page(account, error, typed={"who": who, "papers": papers, "role": role})
    if isinstance(outcome, Found):
        hidden = {"role": role, "form_key": account.form_key}
        action = "/account/papers/add"
        return page(account.app, "choose", found=outcome, who=who, action=action, hidden=hidden)
    doubtful = _extend(account, outcome.applicant)
    if outcome.problems or outcome.mixed_page or outcome.applicant.screening or doubtful:
        return _page(account, added=outcome, doubtful=doubtful)
    return account.saved("/papers")


@router.post("/liked")
def mark_as_liked(account: SignedIn, form: LongForm) -> Response:
    library.mark_as_liked(account.app, account.id, texts(form, "paper"))
    return account.saved("/papers")


@router.post("/leave")
def leave_list(account: SignedIn, person: Text = "") -> Response:
    library.remove_list(account.app, account.id, person)
    return account.saved("/papers")


def _extend(account: Account, applicant: Applicant) -> list[str]:
    """Add the papers. Return their keys if they were given as own work, but do not look like it."""
    if not applicants.seems_not_own(applicant, account.subscriber.names):
        subscribe.extend(account.app, account.id, applicant)
        return []
    before = set(library.get(account.app, account.id).entries)
    # The author who is on most of these papers is someone else, and not another spelling.
    subscribe.extend(account.app, account.id, replace(applicant, names=()))
    return [e.key for e in library.get(account.app, account.id).entries if e not in before]


def _page(
    account: Account, error: object = None, here: Location | None = None, **values: object
) -> Response:
    here = here or Location("/account/papers", {}, 1)
    query, start = here.parameters.get("q", "")[:200], (here.number - 1) * _PAGE_SIZE
    if query:
        papers = library.get(account.app, account.id)
        matching = papers.matching(query)
        entries, found, total = matching[start:][:_PAGE_SIZE], len(matching), len(papers.entries)
    else:
        papers, total = library.page(account.app, account.id, start, _PAGE_SIZE)
        entries, found = papers.entries, total
    listing = {
        "query": query,
        "found": found,
        "total": total,
        "entries": entries,
        "more": found > start + _PAGE_SIZE,
    }
    values = {"added": None, "doubtful": [], **listing, **values}
    return account.page("papers", error, library=papers, here=here, **values)
