"""What a poll fetched, and the day from which a new watch reads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from citewire.model.paper import Paper
from citewire.model.people import Person
from citewire.model.records import Origin
from citewire.store.tables.polling import Need, WatchRow

NEW_WATCH_REACH = timedelta(weeks=2)


@dataclass(frozen=True, slots=True)
class PollResult:
    """What a poll fetched. It is saved in one transaction, so no paper can be skipped."""

    origin: Origin
    pause: timedelta | None
    """The time until the next poll, or None if there is to be none."""
    papers: Sequence[Paper] = ()
    people: Sequence[Person] = ()
    cursor: dict[str, Any] = field(default_factory=dict)
    """Where the next poll goes on."""
    need: Need | None = None
    """Set to fetch abstracts and references for these papers, although they are not new."""
    source: str | None = None
    """Set if the poll has found out which source has the target, and so will be asked next."""


def first_day(watch: WatchRow, today: date) -> date:
    """Return the day from which to read a new watch: two weeks before it was first due."""
    return min(watch.due_at.date() if watch.due_at else today, today) - NEW_WATCH_REACH
