"""Searches for people at DBLP and OpenAlex. They are stored, to queue and be reused."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.model.people import Person
from citewire.service.installation import Installation
from citewire.service.polling import poll
from citewire.service.polling.fetch.people import source_of, stored_people
from citewire.store import due, watches
from citewire.store.tables.polling import WatchKind, WatchRow

_KEPT = timedelta(days=1)
_EMPTY_KEPT = timedelta(minutes=10)
_RECHECK_SECONDS = 0.5


@dataclass(frozen=True, slots=True)
class Search:
    people: list[Person] = field(default_factory=list)
    trouble: str | None = None
    """Why the source could not be asked."""
    place: int | None = None
    """Set while the search waits in the queue. The first place is 1."""
    more: bool = False
    """The source has more answers than it sent."""


def search(app: Installation, target: str, *, wait: bool) -> Search:
    """Return DBLP's people with this name, pid or ORCID iD. A recent search is reused.

    With `openalex:` before the target, OpenAlex's people are returned. Without `wait`, a search
    that is not first in the queue is left to a worker.
    """
    source = source_of(app, target)
    if app.settings.offline:
        return Search(trouble=f"{source} is unavailable: Citewire is set to work offline")
    with app.database.write() as session:
        now = app.clock.now()  # After waiting for the lock, or it would overtake earlier searches.
        row = watches.ensure(session, watches.Watch(WatchKind.SEARCH, target, source), now)
        if _is_outdated(row, now):
            row.due_at, row.polled_at = now, None
        result = _result(session, row, now)
    while result.trouble or result.place == 1 or (wait and result.place):
        polled = poll.poll(app, row.id, early=True)
        with app.database.read() as session:
            result = _result(session, session.get_one(WatchRow, row.id), app.clock.now())
        if result.trouble or not wait:
            break
        if not polled:  # Another process is making the same search.
            app.clock.sleep(_RECHECK_SECONDS)
    return result


def place(app: Installation, target: str) -> int | None:
    """Return the search's place in the queue, or None if it is not waiting."""
    with app.database.read() as session:
        row = watches.find(session, WatchKind.SEARCH, target)
        return watches.place(session, row, app.clock.now()) if row else None


def _is_outdated(row: WatchRow, now: datetime) -> bool:
    kept = _KEPT if row.cursor.get("people") else _EMPTY_KEPT
    return bool(row.polled_at and now - row.polled_at > kept)


def _result(session: Session, row: WatchRow, now: datetime) -> Search:
    if not due.is_owed(row, now):
        return Search(stored_people(row), more=row.cursor.get("more", False))
    if row.error:
        return Search(trouble=row.error.removesuffix("."))
    return Search(place=watches.place(session, row, now))
