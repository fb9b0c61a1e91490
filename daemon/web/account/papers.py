"""The subscriber's library: the papers that their recommendations are based on."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import LONGEST_LINK, Back, Here, Location
from citewire.daemon.web.pages import WAKES, Text, page, redirect
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.daemon.web.upload_report import Report, UploadReport
from citewire.daemon.web.uploads import LongForm, Uploads, application_from, texts
from citewire.model.errors import InputError
from citewire.model.subscription import Role
from citewire.service.polling.namesakes import Found
from citewire.service.signup import applicants
from citewire.service.subscribers import library, subscribe

router = APIRouter(prefix="/papers")

_PAGE_SIZE = 50
_FIRST_PAGE = Location("/account/papers", {}, 1)


@router.get("")
def show(account: SignedIn, here: Here, report: Report, saved: bool = False) -> Response:
    doubtful = sorted({*_own_keys(account)} - {*report.earlier}) if report.is_doubtful else []
    return _page(account, here=here, saved=saved, report=report, doubtful=doubtful)


@router.post("")
def tick(account: SignedIn, form: LongForm, back: Back) -> Response:
    library.correct(account.app, account.id, texts(form, "shown"), texts(form, "paper"))
    return back.response("/account/papers?saved=true")


@router.post("/add", dependencies=[limited("look-up"), *WAKES])
def add(
    account: SignedIn,
    files: Uploads,
    who: Text = "",
    papers: Text = "",
    role: Annotated[Role, Form()] = Role.OWN,
) -> Response:
    try:
        outcome = application_from(account.app, who, papers, files, role)
    except InputError as error:
        return _page(account, error, typed={"who": who, "papers": papers, "role": role})
    if isinstance(outcome, Found):
        hidden = {"role": role, "form_key": account.form_key}
        choice = {"action": "/account/papers/add", "hidden": hidden}
        return page(account.app, "choose", account=account, found=outcome, who=who, **choice)
    before = _own_keys(account)
    doubtful = applicants.seems_not_own(outcome.applicant, account.subscriber.names)
    # The author who is on most of doubtful papers is someone else, and not another spelling.
    applicant = replace(outcome.applicant, names=()) if doubtful else outcome.applicant
    subscribe.extend(account.app, account.id, applicant)
    report = UploadReport.of(outcome, is_doubtful=doubtful)
    if report == UploadReport():
        return account.saved("/papers")
    report = replace(report, earlier=tuple(before) if doubtful else ())
    link = _FIRST_PAGE.link(report=report.sealed(account.app, account.subscriber.uid))
    if len(link) > LONGEST_LINK:  # Adding the same papers again changes nothing.
        return show(account, _FIRST_PAGE, report)
    return redirect(account.app, link)


@router.post("/liked")
def mark_as_liked(account: SignedIn, form: LongForm) -> Response:
    library.mark_as_liked(account.app, account.id, texts(form, "paper"))
    return account.saved("/papers")


@router.post("/leave")
def leave_list(account: SignedIn, person: Text = "") -> Response:
    if library.remove_list(account.app, account.id, person):
        return account.done("/papers", "The list is removed, and its papers no longer count.")
    return account.done("/papers", "That list was removed already.")


def _own_keys(account: Account) -> list[str]:
    return library.own_papers_added(account.app, account.id)


def _page(
    account: Account, error: object = None, here: Location | None = None, **values: object
) -> Response:
    here = here or _FIRST_PAGE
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
    values = {"report": UploadReport(), "doubtful": [], **listing, **values}
    return account.page("papers", error, library=papers, here=here, **values)
