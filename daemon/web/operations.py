"""The operator's page."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from citewire.daemon.web import members
from citewire.daemon.web.pages import App, notice, page
from citewire.service.operations import overview, status
from citewire.service.subscribers import login

router = APIRouter(prefix="/operator")
router.include_router(members.router)


@router.get("")
def show(
    app: App, request: Request, number: Annotated[int, Query(alias="page", ge=0, le=10**6)] = 0
) -> Response:
    if not login.is_operator(app, request.cookies.get(members.OPERATOR_COOKIE, "")):
        how = "On the server, run “citewire operator”, and open the link that it prints."
        return notice(app, "This page is the operator’s", how, 403)
    subscribers = overview.subscribers_page(app, number)
    return page(
        app,
        "operator",
        status=status.status(app),
        weeks=overview.clicks_by_week(app),
        subscribers=subscribers,
        next_page=number + 1 if len(subscribers) == overview.PAGE else None,
    )
