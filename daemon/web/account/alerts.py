"""Alerts and mutes."""

from dataclasses import asdict
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Form, Response

from citewire.daemon.web.discovery.concurrency import BROWSING
from citewire.daemon.web.guards import limited
from citewire.daemon.web.pages import WAKES, Text, redirect
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.alerts import Alert, Kind, Mode
from citewire.model.errors import InputError
from citewire.service.alerts import following, journals, manage
from citewire.service.alerts.preview import preview

router = APIRouter()
CHANGES = [limited("following"), *WAKES]
_Mode = Annotated[Mode, Form()]
_Id = Annotated[int | None, Form()]


def _typed(
    query: Text = "",
    name: Text = "",
    mode: _Mode = Mode.DIGEST,
    pubmed: Annotated[bool, Form()] = False,
) -> Alert:
    return Alert(query, name, mode, pubmed)


Typed = Annotated[Alert, Depends(_typed)]


@router.get("/alerts", dependencies=BROWSING)
def show(
    account: SignedIn,
    query: str | None = None,
    name: str = "",
    mode: Mode = Mode.DIGEST,
    pubmed: bool = False,
    change: int | None = None,
    saved: bool = False,
    unmatched: bool = False,
) -> Response:
    """With a `query`, or the id of an alert to `change`, the form is filled and previewed."""
    rows = manage.listed(account.app, account.id)
    changed = next((row for row in rows if row.id == change), None)
    draft = changed and changed.alert if query is None else Alert(query, name, mode, pubmed)
    values = {"draft": draft, "change": changed and changed.id}
    try:
        shown = draft and preview(account.app, account.subscriber, draft, change)
    except InputError as error:
        return _page(account, error, **values)
    return _page(account, None, preview=shown, saved=saved, unmatched=unmatched, **values)


@router.get("/following")
def former_address(account: SignedIn) -> Response:
    return redirect(account.app, "/account/alerts")


@router.get("/alerts/suggestions", dependencies=[limited("suggest", times=50)])
def suggest(account: SignedIn, kind: Kind, typed: str = "") -> list[following.Suggestion]:
    return following.suggestions(account.app, kind, typed)


@router.post("/alerts/preview")
def to_preview(account: SignedIn, typed: Typed, change: _Id = None) -> Response:
    try:
        manage.checked(account.app, typed)
    except InputError as error:
        return _page(account, error, draft=typed, change=change)
    fields = {**asdict(typed), "change": change}
    address = urlencode({name: value for name, value in fields.items() if value})
    return redirect(account.app, f"/account/alerts?{address}")


@router.post("/alerts", dependencies=CHANGES)
def save(account: SignedIn, typed: Typed, change: _Id = None) -> Response:
    try:
        row = manage.add(account.app, account.id, typed, replacing=change)
    except InputError as error:
        return _page(account, error, draft=typed, change=change)
    return _saved(account, row.alert)


@router.post("/alerts/follow", dependencies=CHANGES)
def follow(
    account: SignedIn, kind: Annotated[Kind, Form()], value: Text = "", mode: _Mode = Mode.DIGEST
) -> Response:
    try:
        alert = following.follow(account.app, account.id, kind, value, mode)
    except journals.UnclearJournalError as error:
        typed = {"kind": kind, "value": value, "query": Kind.VENUE.query_for(value)}
        return _page(account, error, typed=typed, choices=error.choices)
    except InputError as error:
        return _page(account, error, typed={"kind": kind, "value": value})
    return _saved(account, alert)


@router.post("/alerts/remove", dependencies=CHANGES)
def remove(account: SignedIn, alert: Annotated[int, Form()]) -> Response:
    names = {row.id: row.name for row in manage.listed(account.app, account.id)}
    manage.remove(account.app, account.id, [alert])
    said = f"“{names[alert]}” is removed." if alert in names else "It was removed already."
    return account.done("/alerts", said)


def _saved(account: Account, alert: Alert) -> Response:
    [notes] = journals.notes(account.app, [alert])  # They say more than "nothing matches" would.
    if alert.is_cited_you or notes or following.fits_any_paper(account.app, alert):
        return account.saved("/alerts")
    return redirect(account.app, "/account/alerts?unmatched=true")


def _page(account: Account, error: InputError | None, **values: Any) -> Response:
    rows = manage.listed(account.app, account.id)
    unset = {"draft": None, "change": None, "preview": None, "unmatched": False, "choices": ()}
    notes = journals.notes(account.app, [row.alert for row in rows])
    values["notes"] = {row.id: said for row, said in zip(rows, notes, strict=True)}
    values["refusals"] = {row.id: manage.refusal(account.app, row.alert) for row in rows}
    return account.page("alerts", error, rows=rows, most=manage.MOST, **unset | values)
