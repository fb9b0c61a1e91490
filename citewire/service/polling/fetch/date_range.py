"""The place of a poll that reads a source by date, one page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.service.polling.fetch.result import PollResult, first_day
from citewire.store.tables.polling import WatchRow

_OVERLAP = timedelta(weeks=1)
"""Records can reach a service's search days after their date, so each poll reads these again."""
_FAILURES_OF_A_TOKEN = 4


@dataclass(frozen=True, slots=True)
class DateRange:
    since: date
    until: date
    today: date
    token: str | None
    """The source's name for the next page, or None for the first."""

    @classmethod
    def of(cls, watch: WatchRow, today: date, first: date | None = None) -> Self:
        """Return where the watch goes on. A new one begins at `first`, or two weeks ago."""
        since = watch.cursor.get("since", str(first or first_day(watch, today)))
        until = watch.cursor.get("until", str(today))
        return cls(date.fromisoformat(since), date.fromisoformat(until), today, next_token(watch))

    def result(
        self, origin: Origin, papers: Sequence[Paper], token: str | None, interval: timedelta
    ) -> PollResult:
        """Return a page's result, given the token of the page after it, if there is one."""
        if token:
            cursor = {"since": str(self.since), "until": str(self.until), "token": token}
            return PollResult(origin, timedelta(0), papers, cursor=cursor)
        # A range that was begun before a downtime leaves days to read at once.
        pause = timedelta(0) if self.until < self.today else interval
        since = max(self.since, self.until - _OVERLAP)  # Even if the clock has gone back.
        return PollResult(origin, pause, papers, cursor={"since": str(since)})


def next_token(watch: WatchRow) -> str | None:
    """Return the stored token, unless it keeps failing: the source may have forgotten it."""
    return watch.cursor.get("token") if watch.failures < _FAILURES_OF_A_TOKEN else None
