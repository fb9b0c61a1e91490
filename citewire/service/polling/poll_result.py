"""What fetchers have in common: their result, and how far back a new category is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from citewire.model.paper import Paper
from citewire.model.people import Person
from citewire.model.records import Origin
from citewire.store.tables.polling import Need, WatchRow

NEW_CATEGORY_REACH = timedelta(weeks=2)


@dataclass(frozen=True, slots=True)
class PollResult:
    """What a poll fetched. It is saved in one transaction, so a cursor never skips papers."""

    origin: Origin
    pause: timedelta | None
    """The time until the next poll, or None if there is to be none."""
    papers: Sequence[Paper] = ()
    people: Sequence[Person] = ()
    cursor: dict[str, Any] = field(default_factory=dict)
    need: Need | None = None
    """Set if the papers should be enriched although they are not new arrivals."""


def first_day(watch: WatchRow, today: date) -> date:
    """Return the day from which a new category is read, however long its first poll has failed."""
    return min(watch.due_at.date() if watch.due_at else today, today) - NEW_CATEGORY_REACH
