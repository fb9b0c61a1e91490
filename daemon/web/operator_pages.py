"""The operator's pages: the status, the fields to watch, the subscribers and invitations."""

from dataclasses import dataclass
from typing import Annotated, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Form, Query, Request, Response, UploadFile
from starlette.exceptions import HTTPException

from citewire.daemon.web.pages import WAKES, App, Text, page, redirect
from citewire.daemon.web.sessions import (
    Account,
    MaybeSignedIn,
    NotSignedInError,
    check_form_key,
    operator_cookie,
)
from citewire.daemon.web.uploads import LongForm, read_form, texts
from citewire.display.links import Purpose
from citewire.display.usage_plots import usage_plots
from citewire.formats.members import read_members
from citewire.model import fields
from citewire.model.errors import InputError
from citewire.service.installation import Installation
from citewire.service.operations import status, usage
from citewire.service.polling import operator_fields
from citewire.service.signup import invitations, member_import
from citewire.service.subscribers import members

router = APIRouter(prefix="/operator")

_SHOWN = 100
_NOT_YOURS = (
    "This page is the operator’s. On the server, run “citewire operator” and open its link, "
    "or add your address to CITEWIRE_OPERATORS."
)


@dataclass(frozen=True, slots=True)
class _Operator:
    app: Installation
    form_key: str
    account: Account | None
    """None if they came by the command's link, and are not signed in as a subscriber."""

    def page(self, name: str, status: int = 200, /, **values: object) -> Response:
        return page(self.app, name, status, key=self.form_key, account=self.account, **values)


async def _operator(app: App, request: Request, account: MaybeSignedIn) -> _Operator:
    """Refuses everyone else, and a POST without the operator's CSRF token."""
    if not (session := operator_cookie(app, request)):
        named = app.settings.operators
        if named and (not account or account.subscriber.email in named):
            raise NotSignedInError  # An operator's sign-in counts here for twelve hours only.
        raise HTTPException(403, _NOT_YOURS)
    key = app.links.sign(Purpose.FORM, "operator", session)
    if request.method == "POST":
        check_form_key(await read_form(request), key)
    return _Operator(app, key, account)


_AsOperator = Annotated[_Operator, Depends(_operator)]


@router.get("")
def show_status(
    app: App, operator: _AsOperator, number: Annotated[int, Query(alias="page", ge=0, le=10**6)] = 0
) -> Response:
    subscribers = members.newest(app, number * _SHOWN, _SHOWN)
    weeks = usage.by_week(app, app.clock.now())
    return operator.page(
        "operator",
        status=status.status(app),
        unused=operator_fields.is_unused(app),
        mondays=list(weeks),
        plots=usage_plots(list(weeks.values())),
        subscribers=subscribers,
        next_page=number + 1 if len(subscribers) == _SHOWN else None,
    )


@router.get("/fields")
def show_fields(app: App, operator: _AsOperator) -> Response:
    return operator.page(
        "operator_fields",
        every=list(fields.every().values()),
        fillings=operator_fields.progress(app),
        papers=operator_fields.catalog_size(app),
        offline=app.settings.offline,
    )


@router.post("/fields", dependencies=[Depends(_operator), *WAKES])
def pick_fields(app: App, form: LongForm) -> Response:
    operator_fields.pick(app, texts(form, "field"))
    return redirect(app, "/operator/fields")


@router.get("/subscribers")
def show_subscribers(
    operator: _AsOperator, find: str = "", done: bool = False, imported: bool = False
) -> Response:
    return _page(operator, find=find, done=done, imported=imported)


@router.post("/subscribers/import", dependencies=WAKES)
def import_(
    app: App,
    operator: _AsOperator,
    file: UploadFile,
    added_by: Text = "",
    invite: Annotated[bool, Form()] = False,
) -> Response:
    try:
        rows = read_members(file.file, file.filename or "The file", invite_all=invite)
    except InputError as error:
        return _page(operator, error=error)
    member_import.begin_import(app, rows, added_by)
    return redirect(app, "/operator/subscribers?imported=true")


@router.post("/subscribers/change", dependencies=WAKES)
def change(
    app: App,
    operator: _AsOperator,
    action: Annotated[Literal["pause", "resume", "move", "remove"], Form()],
    email: Text,
    new_email: Text = "",
    sure: Text = "",
    find: Text = "",
) -> Response:
    try:
        match action:
            case "pause":
                members.pause(app, email)
            case "resume":
                members.resume(app, email)
            case "move":
                members.move(app, email, new_email)
            case "remove" if sure:
                members.remove(app, email)
            case "remove":
                raise InputError(f"Tick the box to delete all data of {email}.")
    except InputError as error:
        return _page(operator, find=find, error=error)
    return redirect(app, f"/operator/subscribers?{urlencode({'done': 'true', 'find': find})}")


@router.get("/invitations")
def show_invitations(app: App, operator: _AsOperator, done: bool = False) -> Response:
    listed = invitations.listed(app)
    return operator.page("operator_invitations", invitations=listed, done=done)


@router.post("/invitations/withdraw", dependencies=[Depends(_operator)])
def withdraw(app: App, email: Text) -> Response:
    invitations.withdraw(app, email)
    return redirect(app, "/operator/invitations?done=true")


def _page(
    operator: _Operator,
    *,
    find: str = "",
    done: bool = False,
    imported: bool = False,
    error: InputError | None = None,
) -> Response:
    found = members.find(operator.app, find)
    outcomes = member_import.results(operator.app)
    return operator.page(
        "operator_subscribers",
        400 if error else 200,
        subscribers=[(row, members.state_of(row)) for row in found[:_SHOWN]],
        count=len(found),
        find=find,
        done=done,
        error=error and str(error),
        outcomes=outcomes if imported else (),
        totals=outcomes and member_import.totals(outcomes),
    )
