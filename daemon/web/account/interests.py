"""A subscriber's interests, and their three settings for the ranking."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.guards import limited
from citewire.daemon.web.pages import WAKES, Text
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.alerts import Kind
from citewire.model.errors import InputError
from citewire.model.interests import Level, Tuning
from citewire.model.subscription import Role
from citewire.service.alerts import following
from citewire.service.collections.saved import collections
from citewire.service.discovery.search import is_author
from citewire.service.signup import applicants
from citewire.service.subscribers import coverage, interests
from citewire.service.subscribers.topics import is_query

router = APIRouter(prefix="/interests")
_Box = Annotated[bool, Form()]
_Level = Annotated[Level, Form()]


@router.get("")
def show(account: SignedIn, saved: bool = False) -> Response:
    return _page(account, saved=saved)


@router.post("/change", dependencies=WAKES)
def change(
    account: SignedIn,
    strength: Annotated[Literal["0", "1", "2"], Form()],
    old: Text = "",
    name: Text = "",
    pubmed: _Box = False,
) -> Response:
    try:
        interests.change(
            account.app, account.id, old, name=name, strength=int(strength), pubmed=pubmed
        )
    except InputError as error:
        return _page(account, error, typed={"old": old, "renamed": name, "strength": int(strength)})
    return account.saved("/interests")


@router.post("/remove")
def remove(account: SignedIn, old: Text = "") -> Response:
    try:
        removed = interests.remove(account.app, account.id, old)
    except InputError as error:
        return _page(account, error)
    if removed.words or removed.brought:
        return account.done("/interests", f"“{old}” is removed.")
    return account.done("/interests", f"The papers of “{old}” count as usual again.")


@router.post("/add", dependencies=[limited("look-up"), *WAKES])
def add(
    account: SignedIn, name: Text = "", words: Text = "", papers: Text = "", pubmed: _Box = False
) -> Response:
    try:
        if not papers.strip() and is_author(account.app, words):
            alert = following.follow(account.app, account.id, Kind.AUTHOR, words)
            return account.done("/alerts", f"That is an author, so you now follow {alert.name}.")
        listed = applicants.from_text(papers, Role.LIKED) if papers.strip() else None
        if listed and listed.problems:
            raise InputError(f"{listed.problems[0]} Correct that line, or leave it out.")
        entries = listed.applicant.papers if listed else ()
        interests.add(
            account.app, account.id, name=name, words=words, entries=entries, pubmed=pubmed
        )
    except InputError as error:
        typed = {"name": name, "words": words, "papers": papers, "is_query": is_query(words)}
        return _page(account, error, typed=typed | {"pubmed": pubmed})
    return account.saved("/interests")


@router.post("/tune")
def tune(account: SignedIn, forgetting: _Level, recency: _Level, variety: _Level) -> Response:
    interests.tune(account.app, account.id, Tuning(forgetting, recency, variety))
    return account.saved("/interests")


def _page(account: Account, error: object = None, **values: object) -> Response:
    shown = interests.get(account.app, account.subscriber)
    limits = {"longest_name": interests.LONGEST_NAME}
    used = [one for one in collections(account.app, account.id) if one.is_interest]
    values["outlooks"] = coverage.outlooks(account.app, account.subscriber)
    return account.page("interests", error, shown=shown, collections=used, **limits, **values)
