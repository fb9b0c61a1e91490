"""A group's topics and alerts. Members see them, and the owner changes them."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.account.alerts import CHANGES, Typed
from citewire.daemon.web.groups.visit import AsMember, AsOwner, Visit
from citewire.daemon.web.pages import Text
from citewire.model.errors import InputError
from citewire.service.alerts import following, manage
from citewire.service.groups import settings

router = APIRouter()


@router.get("/alerts")
def show(visit: AsMember, change: int | None = None) -> Response:
    changed = {row.id: row.alert for row in manage.listed(visit.app, visit.group)}.get(change or 0)
    return _page(visit, draft=changed, change=changed and change)


@router.post("/alerts", dependencies=CHANGES)
def save(visit: AsOwner, typed: Typed, change: Annotated[int | None, Form()] = None) -> Response:
    try:
        row = manage.add(visit.app, visit.group, typed, replacing=change)
    except InputError as error:
        return _page(visit, error, draft=typed, change=change)
    if following.fits_any_paper(visit.app, row.alert):
        return visit.done("/alerts", "The alert is saved.")
    return visit.done("/alerts", "Saved, but no paper in the catalog fits yet. Check the spelling.")


@router.post("/alerts/remove", dependencies=CHANGES)
def remove(visit: AsOwner, alert: Annotated[int, Form()]) -> Response:
    manage.remove(visit.app, visit.group, [alert])
    return visit.done("/alerts", "The alert is removed.")


@router.post("/topics", dependencies=CHANGES)
def add_topic(visit: AsOwner, topic: Text = "") -> Response:
    try:
        settings.add_topics(visit.app, visit.group, [topic])
    except InputError as error:
        return _page(visit, error, typed={"topic": topic})
    return visit.done("/alerts", "The topic is added.")


@router.post("/topics/remove", dependencies=CHANGES)
def remove_topic(visit: AsOwner, topic: Text) -> Response:
    settings.remove_topics(visit.app, visit.group, [topic])
    return visit.done("/alerts", "The topic is removed.")


def _page(visit: Visit, error: InputError | None = None, **values: object) -> Response:
    rows = manage.listed(visit.app, visit.group)
    refusals = {row.id: manage.refusal(visit.app, row.alert) for row in rows}
    values = {"draft": None, "change": None, **values}
    most = settings.MOST_TOPICS
    return visit.page("alerts", error, rows=rows, refusals=refusals, most_topics=most, **values)
