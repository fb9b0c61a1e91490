"""A group's reading list, with its dates and presenters."""

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.groups.visit import AsMember, Visit
from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import PAGE_SIZE, Here, Location
from citewire.daemon.web.pages import WAKES, Text, redirect
from citewire.model.errors import InputError
from citewire.service.catalog.on_demand import PaperAwaitedError
from citewire.service.collections import awaited_papers
from citewire.service.groups import calendar, membership, reading

router = APIRouter()


@router.get("")
def show(visit: AsMember, here: Here) -> Response:
    return _page(visit, here)


@router.post("/recommend", dependencies=[limited("recommend", times=10), *WAKES])
def recommend(visit: AsMember, paper: Text = "", note: Text = "", choice: Text = "") -> Response:
    """`choice` is the id of one of the papers that were offered for a title."""
    try:
        reading.recommend(visit.app, visit.group.id, visit.account.id, choice or paper, note)
    except PaperAwaitedError as awaited:
        return redirect(visit.app, f"/papers/{quote(awaited.identifier)}?back={visit.path}")
    except InputError as error:
        choices = error.choices if isinstance(error, reading.UnclearTitleError) else []
        typed = {"paper": paper, "note": note, "choices": choices}
        return _page(visit, Location(visit.path, {}, 1), error, typed=typed)
    return visit.done("", "The paper is on the list.")


@router.post("/cancel")
def cancel(visit: AsMember, paper: Text) -> Response:
    listed = reading.collection_id(visit.app, visit.group)
    awaited_papers.cancel(visit.app, visit.account.id, paper, listed)
    return visit.done("", "Citewire no longer waits for that paper.")


@router.post("/schedule")
def schedule(
    visit: AsMember,
    here: Here,
    paper: Text,
    day: Text = "",
    time: Text = "",
    presenter: Annotated[int | None, Form()] = None,
) -> Response:
    app, ids = visit.app, (visit.group.id, visit.account.id)
    try:
        reading.schedule(app, *ids, paper, day=day, time=time, presenter_id=presenter)
    except InputError as error:
        typed = {"scheduled": paper, "day": day, "time": time, "presenter_id": presenter}
        return _page(visit, Location(visit.path, here.parameters, here.number), error, typed=typed)
    return visit.done("", "The date and the presenter are saved.")


@router.post("/calendar")
def renew_calendar(visit: AsMember) -> Response:
    calendar.renew(visit.app, visit.group.id, visit.account.id)
    return visit.done("", "Your calendar has a new address, at the end of this page.")


def _page(
    visit: Visit, here: Location, error: InputError | None = None, **values: object
) -> Response:
    app, listed = visit.app, reading.collection_id(visit.app, visit.group)
    entries = reading.entries(app, visit.group, here.offset, PAGE_SIZE + 1)
    awaited = awaited_papers.of(app, visit.account.id)
    return visit.page(
        "reading",
        error,
        here=here,
        collection=listed,
        entries=entries[:PAGE_SIZE],
        more=len(entries) > PAGE_SIZE,
        members=membership.members_of(app, visit.group),
        awaited=[one for one in awaited if one.purpose.collection_id == listed],
        **values,
    )
