"""Tells subscribers, once, that a paper which they saved, liked or cite has been retracted."""

from collections.abc import Collection, Mapping

from sqlmodel import Session

from citewire.display.paper_text import text_of
from citewire.model import identifiers
from citewire.model.paper import Paper
from citewire.model.subscription import Role
from citewire.service import privacy
from citewire.service.installation import Installation
from citewire.store import (
    catalog,
    drafts,
    feedback,
    libraries,
    outbox,
    retractions,
    saved,
    subscribers,
)
from citewire.store.database import chunks
from citewire.store.tables.subscribers import SubscriberRow

_AT_ONCE = 50
_MOST_NAMED = 50
"""Further ones are only counted, so that a large upload does not bring a mail every day."""


def report(app: Installation) -> None:
    """Queue one notice for each subscriber who has retractions to hear of, unless they paused."""
    with app.database.read() as session:
        listed = retractions.every(session)
        same = catalog.identifiers_of(session, listed)
        key_of = {i: i for i in listed} | catalog.keys(session, (other for _, other in same))
        everyone = [row for row in subscribers.active(session) if not row.preferences.paused]
    for some in chunks(everyone if listed else (), _AT_ONCE):
        with app.database.read() as session:
            concerned = _concerned(session, [row.id for row in some], key_of)
        for row in some:
            if concerned[row.id]:
                _tell(app, row, concerned[row.id], key_of)


def _concerned(
    session: Session, subscriber_ids: Collection[int], key_of: Mapping[str, str]
) -> dict[int, dict[str, str]]:
    """Return by subscriber id their retracted papers' keys, each with why it concerns them.

    `key_of` maps every identifier of a retracted paper to its key.
    """
    entries = libraries.entries_of_each(session, subscriber_ids)
    ratings = feedback.of_each(session, subscriber_ids)
    found = {}
    for number in subscriber_ids:
        ticked = [entry for entry in entries[number] if entry.ticked]
        own = catalog.papers(session, (e.key for e in ticked if e.role is Role.OWN)).values()
        collections = [collection.id for collection in saved.collections(session, number)]
        drafted = drafts.cited_keys(session, drafts.of_each(session, collections).values())
        reasons = [
            *((entry.key, "It is among your papers.") for entry in ticked),
            *((key, "You liked it.") for key, said in ratings[number].items() if said.relevant),
            *((key, "It is among your saved papers.") for key in saved.keys(session, collections)),
            *((key, "Your draft cites it.") for keys in drafted.values() for key in keys),
            *((i, _cited_in(p)) for p in own for i in p.references or () if i in key_of),
        ]
        found[number] = {key_of[i]: reason for i, reason in reasons if i in key_of}
    return found


def _cited_in(paper: Paper) -> str:
    return f"You cite it in “{text_of(paper).title}”."


def _tell(
    app: Installation, row: SubscriberRow, reasons: Mapping[str, str], key_of: Mapping[str, str]
) -> None:
    now = app.clock.now()
    with app.database.write() as session:
        latest = session.get(SubscriberRow, row.id, with_for_update=True)
        told = {key_of.get(i, i) for i in retractions.reported(session, [row.id])[row.id]}
        keys = sorted(reasons.keys() - told)
        if not (keys and latest and latest.email) or latest.unsubscribed_at:
            return
        # The text of an upload may be another subscriber's, so only a source's title is given.
        named, others = keys[:_MOST_NAMED], keys[_MOST_NAMED:]
        papers = catalog.papers(session, privacy.public_papers(session, named))
        details = [_paragraph(key, papers.get(key), reasons[key]) for key in named]
        if others:
            details.append(f"And {len(others):,} more. Your account’s export lists them all.")
        notice = app.composer.notice("retraction", latest.email, now, app.settings.site, details)
        outbox.add(session, notice, now, row.id)
        retractions.record_reported(session, row.id, keys)


def _paragraph(key: str, paper: Paper | None, reason: str) -> str:
    name = f"“{text_of(paper).title}”" if paper and paper.title else key
    return " ".join(filter(None, [f"{name}.", reason, identifiers.address(key)]))
