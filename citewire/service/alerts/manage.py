"""Adds, changes and removes the alerts and mutes of a subscriber or a group."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime

from sqlmodel import Session

from citewire.discovery.matching import Matcher
from citewire.model import arxiv_categories
from citewire.model.alerts import CITED_YOU, CITES_ME, Alert, Mode
from citewire.model.errors import InputError
from citewire.model.query import Field, parse
from citewire.model.text import one_line
from citewire.service.discovery import venues
from citewire.service.indexing.live_index import published_index
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.polling.journal_watches import (
    MOST_FOLLOWED,
    MOST_SEARCHES,
    journal_terms,
    searches_for,
)
from citewire.sources import biorxiv
from citewire.store import alerts, feedback, groups, subscribers
from citewire.store.owners import Owner
from citewire.store.tables.alerts import AlertRow
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import SubscriberRow

MOST = 100
"""The alerts and mutes of one subscriber or group, besides "Cited you"."""
LONGEST_NAME = 100
_MOST_POLLED = 300
"""Each author, venue, journal, category and watched paper costs requests to a source."""
_POLLED = (Field.AUTHOR, Field.VENUE, Field.ISSN, Field.CATEGORY, Field.CITES)


def listed(app: Installation, owner: Owner) -> list[AlertRow]:
    with app.database.read() as session:
        return alerts.rows_of(session, owner)


def checked(app: Installation, typed: Alert) -> Alert:
    """Returns the alert as it would be stored, or raises `InputError`. It is named if it is not."""
    is_cites_me = typed.identity == CITES_ME
    query, name = CITES_ME if is_cites_me else one_line(typed.query), one_line(typed.name)
    if len(name) > LONGEST_NAME:
        raise InputError(f"An alert's name can have up to {LONGEST_NAME} characters.")
    if not name and is_cites_me and not typed.is_mute:
        name = CITED_YOU
    shortened = query if len(query) <= LONGEST_NAME else f"{query[: LONGEST_NAME - 1]}…"
    alert = replace(typed, query=query, name=name or shortened)
    _check_categories(app, alert.wanted(Field.CATEGORY))
    _check_pubmed(app, alert)
    if error := refusal(app, alert):
        raise error
    return alert


def refusal(app: Installation, alert: Alert) -> InputError | None:
    """Returns why the query cannot be run on today's catalog: a `*` may fit too many words."""
    if "*" not in alert.query:
        return None
    with app.database.read() as session:
        index = published_index(app, session)
    try:
        Matcher(index).fits_any(parse(alert.query), own=())
    except InputError as error:
        return error
    return None


def add(app: Installation, owner: Owner, typed: Alert, *, replacing: int | None = None) -> AlertRow:
    """Saves an alert. One with the same query is changed, and keeps its name unless given another.

    `replacing` is the id of an alert to change even if its query differs.
    """
    alert, now = checked(app, typed), app.clock.now()
    if isinstance(owner, GroupRow):
        _check_for_group(alert)
    with app.database.write() as session:
        locked, rows = _lock(session, owner), alerts.rows_of(session, owner)
        same = next((row for row in rows if row.alert.identity == alert.identity), None)
        row = next((row for row in rows if row.id == replacing), same)
        if same and row is not same:
            raise InputError(f"Your alert “{same.name}” has this query already.")
        every = [alert, *(other.alert for other in rows if other is not row)]
        _check_limits(every)
        _check_journals(app, alert, every)
        if not row:
            row = alerts.add(session, locked, alert, now)
        else:
            # A mute's time does not count as the alert's, nor does that of another query.
            if row.alert.is_mute or row is not same:
                alerts.start(session, locked, row, now)
            keeps_name = row is same and not typed.name.strip() and replacing is None
            alerts.change(row, replace(alert, name=row.name) if keeps_name else alert)
            feedback.release_mute(session, row.id)
        if alert.mode is Mode.DAILY and isinstance(locked, SubscriberRow):
            locked.start_daily_alerts(now)
    _plan(app, locked)
    return row


def add_new_mute(
    session: Session, subscriber: SubscriberRow, mute: Alert, now: datetime
) -> AlertRow:
    """Saves a mute within the caller's transaction. Unlike `add`, it changes no earlier alert."""
    earlier = alerts.of(session, subscriber.id)
    if any(alert.identity == mute.identity for alert in earlier):
        raise InputError(
            f"You have an alert or a mute for “{mute.name}” already. See Account, Alerts."
        )
    _check_limits([mute, *earlier])
    return alerts.add(session, subscriber, mute, now)


def remove(app: Installation, owner: Owner, alert_ids: Collection[int]) -> None:
    """Removes these alerts of the owner's. Removing one twice changes nothing."""
    with app.database.write() as session:
        locked = _lock(session, owner)
        for row in alerts.rows_of(session, owner):
            if row.id in alert_ids:
                session.delete(row)
    _plan(app, locked)


def find(app: Installation, subscriber_id: int, typed: str) -> AlertRow:
    """Returns the alert with this name, query or id, or raises `InputError`."""
    rows, wanted = listed(app, subscriber_id), one_line(typed)
    found = (
        [row for row in rows if wanted == row.query]
        or [row for row in rows if wanted.casefold() in (row.name.casefold(), row.query.casefold())]
        or [row for row in rows if wanted == str(row.id)]
    )
    if len(found) > 1:
        queries = "; ".join(row.query for row in found)
        raise InputError(f"Several alerts are named “{wanted}”. Give one of the queries: {queries}")
    if not found:
        names = ", ".join(f"“{row.name}”" for row in rows) or "none"
        raise InputError(f"No alert has the name or query “{wanted[:80]}”. There are: {names}.")
    return found[0]


def _lock(session: Session, owner: Owner) -> SubscriberRow | GroupRow:
    if isinstance(owner, GroupRow):
        return groups.lock(session, owner.id)
    return subscribers.lock(session, owner)


def _plan(app: Installation, owner: SubscriberRow | GroupRow) -> None:
    if isinstance(owner, GroupRow):
        plan.plan_group(app, owner)
    else:
        plan.plan(app, owner)


def _check_for_group(alert: Alert) -> None:
    if alert.mode is Mode.DAILY:
        raise InputError("A group's alerts come with its digest. Make that daily in its settings.")
    if alert.depends_on_reader:  # Which papers a member calls their own is not the group's to know.
        raise InputError(f"A group cannot use {CITES_ME}. Name the papers, as in cites:1706.03762.")


def _check_limits(every: Sequence[Alert]) -> None:
    if sum(not alert.is_cited_you for alert in every) > MOST:
        raise InputError(
            f"You can have {MOST} alerts and mutes. Remove one, or join two queries with OR."
        )
    polled = {value for alert in every if not alert.is_mute for value in alert.wanted(*_POLLED)}
    if len(polled) > _MOST_POLLED:
        raise InputError(
            f"Your alerts can name {_MOST_POLLED} authors, venues, categories and papers in all. "
            "Remove some first."
        )


def _check_journals(app: Installation, alert: Alert, every: Sequence[Alert]) -> None:
    """An upgrade may have left more than the limit, so only an alert that adds to it is refused."""
    if journal_terms([alert]) and len(journal_terms(every)) > MOST_FOLLOWED:
        raise InputError(f"Your alerts can name {MOST_FOLLOWED} journals. Remove one first.")
    if alert.pubmed and len(set(searches_for(app, every))) > MOST_SEARCHES:
        raise InputError(
            f"Your alerts can make {MOST_SEARCHES} searches of PubMed, and a long query takes "
            "several. Join two queries with OR, or let one do without PubMed."
        )


def _check_pubmed(app: Installation, alert: Alert) -> None:
    if alert.pubmed and alert.is_mute:
        raise InputError("A mute fetches no papers, so it cannot search PubMed. Choose one.")
    if alert.pubmed and not searches_for(app, [alert]):
        raise InputError(
            "PubMed can be searched only for words or authors, and this query has hits without "
            "any. Add a word with AND, or do without PubMed. Journals are fetched in any case."
        )


def _check_categories(app: Installation, codes: Sequence[str]) -> None:
    """An author, venue or word may turn up later, but a mistyped category never will."""
    of_arxiv = [code for code in codes if not biorxiv.is_category(code.lower())]
    if unknown := _unknown(of_arxiv, arxiv_categories.names()):
        with app.database.read() as session:  # A server may have added one since our list was made.
            unknown = _unknown(unknown, _seen_categories(app, session))
    if unknown:
        raise InputError(
            f"“{unknown[0][:40]}” is not an arXiv category. Write it like cs.CL or hep-th."
        )


def _seen_categories(app: Installation, session: Session) -> list[str]:
    every = venues.venues(session, published_index(app, session))
    return [venue.key for venue in every if venue.is_category]


def _unknown(codes: Sequence[str], known: Collection[str]) -> list[str]:
    return [code for code in codes if not arxiv_categories.meant_by(code, known)]
