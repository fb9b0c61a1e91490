"""The feed of a group's calendar. A calendar program sends no cookie, so the address is the key."""

from fastapi import APIRouter, Response

from citewire.daemon.web.pages import App
from citewire.service.groups import calendar

router = APIRouter()


@router.head("/calendars/{token}.ics")
@router.get("/calendars/{token}.ics")
def feed(app: App, token: str) -> Response:
    return Response(calendar.feed(app, token), media_type="text/calendar; charset=utf-8")
