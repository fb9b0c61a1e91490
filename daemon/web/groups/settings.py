"""The owner's page: a group's name, schedule and chat channel, and deleting it."""

from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, Form, Response
from pydantic import BaseModel

from citewire.daemon.web.groups.visit import AsOwner, Visit
from citewire.daemon.web.pages import WAKES, Text
from citewire.model.chat import Service
from citewire.model.errors import InputError
from citewire.model.preferences import LONGEST_DIGEST
from citewire.model.schedule import Cadence, Schedule
from citewire.service.delivery import chat
from citewire.service.groups import membership, settings
from citewire.service.subscribers.preferences import timezones

router = APIRouter()


class _Settings(BaseModel):
    name: str = ""
    cadence: Cadence
    weekday: int
    hour: int
    timezone: str
    length: int


@router.get("/settings")
def show(visit: AsOwner) -> Response:
    return _page(visit)


@router.post("/settings", dependencies=WAKES)
def save(visit: AsOwner, form: Annotated[_Settings, Form()]) -> Response:
    schedule = Schedule(form.cadence, form.weekday, form.hour, form.timezone)
    try:
        settings.change(
            visit.app, visit.group, name=form.name, schedule=schedule, length=form.length
        )
    except InputError as error:
        return _page(visit, error, **form.model_dump())
    return visit.done("/settings", "The name and the schedule are saved.")


@router.post("/chat")
def connect(visit: AsOwner, service: Annotated[Service, Form()], url: Text = "") -> Response:
    try:
        chat.connect(visit.app, visit.group, service, url)
    except InputError as error:
        return _page(visit, error, service=service)
    return visit.done("/settings", "The next digests also go to this webhook.")


@router.post("/chat/remove")
def disconnect(visit: AsOwner) -> Response:
    chat.disconnect(visit.app, visit.group)
    return visit.done("/settings", "Nothing more is posted.")


@router.post("/delete")
def delete(visit: AsOwner) -> Response:
    membership.delete(visit.app, visit.group)
    return visit.account.done("/groups", f"{visit.group.name} is deleted.")


def _page(visit: Visit, error: InputError | None = None, **typed: object) -> Response:
    chosen = visit.group.preferences
    stored = {"name": visit.group.name, "length": chosen.length, **asdict(chosen.schedule)}
    return visit.page(
        "settings",
        error,
        typed=stored | typed,
        hook=chat.hook_of(visit.app, visit.group),
        timezones=timezones(),
        longest=LONGEST_DIGEST,
        longest_name=settings.LONGEST_NAME,
    )
