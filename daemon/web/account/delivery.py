"""When and how digests come."""

from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, Form, Response
from pydantic import BaseModel

from citewire.daemon.web.pages import WAKES
from citewire.daemon.web.sessions import SignedIn
from citewire.model.errors import InputError
from citewire.model.preferences import LONGEST_DIGEST, Channel
from citewire.model.schedule import Cadence, Schedule
from citewire.service.subscribers import preferences

router = APIRouter(prefix="/delivery")


class _Delivery(BaseModel):
    cadence: Cadence
    weekday: int
    hour: int
    timezone: str
    length: int
    channel: Channel
    paused: bool = False
    classic: bool = False
    person: bool = False


@router.get("")
def show(account: SignedIn, saved: bool = False) -> Response:
    chosen = account.subscriber.preferences
    typed = {**asdict(chosen.schedule), **asdict(chosen)}
    if account.subscriber.unsubscribed_at:  # Whoever comes back wants digests again.
        typed["paused"] = False
    return account.page("delivery", typed=typed, saved=saved, **_choices())


@router.post("", dependencies=WAKES)
def save(account: SignedIn, form: Annotated[_Delivery, Form()]) -> Response:
    try:
        preferences.set_delivery(
            account.app,
            account.id,
            Schedule(form.cadence, form.weekday, form.hour, form.timezone),
            length=form.length,
            channel=form.channel,
            paused=form.paused,
            classic=form.classic,
            person=form.person,
        )
    except InputError as error:
        return account.page("delivery", error, typed=form.model_dump(), **_choices())
    if account.subscriber.unsubscribed_at:
        return account.done("/delivery", "You are subscribed again.")
    return account.saved("/delivery")


def _choices() -> dict[str, object]:
    return {"timezones": preferences.timezones(), "longest": LONGEST_DIGEST}
