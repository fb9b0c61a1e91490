"""The conference planner."""

import io
from typing import Annotated

from fastapi import APIRouter, Query, Response

from citewire.daemon.web import cards
from citewire.daemon.web.discovery.concurrency import HEAVY
from citewire.daemon.web.navigation import Here
from citewire.daemon.web.pages import Text, page
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.daemon.web.uploads import Uploads, papers_from
from citewire.formats.bibliographies.programme import slots
from citewire.model.errors import InputError
from citewire.model.subscription import Role
from citewire.service.recommendations import planner

router = APIRouter(prefix="/planner", dependencies=HEAVY)


@router.get("")
def choose(account: SignedIn, q: Annotated[str, Query(max_length=200)] = "") -> Response:
    return _choice(account, q.strip())


@router.get("/edition")
def edition(
    account: SignedIn, here: Here, venue: str, year: Annotated[int, Query(ge=0, le=9999)]
) -> Response:
    plan = planner.for_edition(account.app, account.subscriber, venue, year)
    return _plan(account, plan, here.link())


@router.post("")
def programme(account: SignedIn, files: Uploads, papers: Text = "") -> Response:
    try:
        if not (read := papers_from(account.app, papers, files, Role.LIKED)):
            raise InputError("Choose a file, or paste the titles of the programme.")
        pasted = io.BytesIO(papers.encode(errors="replace"))
        stream = next((one.file for one in files if one.filename), pasted)
        entries, times = read.applicant.papers, slots(stream)
        plan = planner.for_programme(account.app, account.subscriber, entries, times)
    except InputError as error:
        return _choice(account, "", papers, str(error))
    # An upload is not stored, so without scripts a button cannot lead back to its plan.
    return _plan(account, plan, "", problems=[one for one in read.problems if not one.is_remark])


def _choice(account: Account, query: str, typed: str = "", error: str | None = None) -> Response:
    values = {"query": query, "venues": planner.editions(account.app, query), "typed": typed}
    return page(
        account.app, "planner", 400 if error else 200, account=account, error=error, **values
    )


def _plan(account: Account, plan: planner.Plan, back: str, problems: object = ()) -> Response:
    shown = cards.for_visitor(account, (item.paper for item in plan.items), back)
    return page(account.app, "plan", account=account, plan=plan, cards=shown, problems=problems)
