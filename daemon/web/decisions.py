"""A collection's decisions: listing them, filling them from a table, and exporting them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Form, Response, UploadFile

from citewire.daemon.web import cards, downloads
from citewire.daemon.web.feedback import VERDICTS
from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import PAGE_SIZE, Here, Location
from citewire.daemon.web.pages import WAKES, redirect
from citewire.daemon.web.saved import collection_page
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.daemon.web.upload_report import Report, UploadReport
from citewire.model.errors import InputError
from citewire.model.subscription import Role
from citewire.service.collections import decisions, saved
from citewire.service.signup import applicants

router = APIRouter(prefix="/saved/{collection}/decisions")

_Box = Annotated[bool, Form()]
_Kind = Literal["relevant", "irrelevant"] | None


@router.get("")
def show(
    account: SignedIn, here: Here, collection: int, report: Report, only: _Kind = None
) -> Response:
    return _page(account, collection, here, only, report)


@router.post("", dependencies=[limited("look-up"), *WAKES])
def fill(
    account: SignedIn,
    collection: int,
    file: UploadFile | None = None,
    keep_undecided: _Box = False,
    is_interest: _Box = False,
) -> Response:
    app, here = account.app, Location(f"/saved/{collection}/decisions", {}, 1)
    try:
        if not (file and file.filename):
            raise InputError("Choose a file of papers with their decisions.")
        read = applicants.from_file(file.file, file.filename, Role.LIKED)
        screening = decisions.screening_of(read.applicant, keep_undecided=keep_undecided)
        filled = decisions.fill(app, account.id, collection, screening, is_interest=is_interest)
    except InputError as error:
        typed = {"keep_undecided": keep_undecided, "is_interest": is_interest}
        return _page(account, collection, here, None, UploadReport(), error, typed)
    report = replace(UploadReport.of(read, is_doubtful=False), decisions=str(filled))
    return redirect(app, here.link(report=report.sealed(app, account.subscriber.uid)))


@router.get("/export", dependencies=[limited("export", times=2)])
def export(account: SignedIn, collection: int) -> Response:
    table = decisions.as_table(account.app, account.id, collection)
    name = saved.collection(account.app, account.id, collection).name
    return downloads.download(f"{name}.csv", "text/csv", table)


def _page(
    account: Account,
    collection: int,
    here: Location,
    only: _Kind,
    report: UploadReport,
    error: InputError | None = None,
    typed: Mapping[str, bool] | None = None,
) -> Response:
    app, kind = account.app, VERDICTS[only] if only else None
    rated, counts = decisions.listed(app, account.id, collection, kind, here.offset, PAGE_SIZE + 1)
    papers = [one.paper for one in rated]
    buttons = cards.for_visitor(account, papers, here.link(report=None, done=None))
    return collection_page(
        account,
        collection,
        "decisions",
        error,
        here=here,
        typed=typed or {},
        report=report,
        only=only,
        counts=counts,
        rated=rated[:PAGE_SIZE],
        more=len(rated) > PAGE_SIZE,
        cards=cards.for_collection(buttons, papers, collection),
    )
