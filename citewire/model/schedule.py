"""When a subscriber's digests are due, in their own time zone."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from enum import StrEnum
from itertools import count
from zoneinfo import ZoneInfo

_ON_TIME = timedelta(hours=1)


def period(due_at: datetime | None, now: datetime) -> str:
    """Return the time that identifies a digest: its due time, or `now` if it is early or late.

    A subscriber gets one digest for each such time. So one that is built under a wrong clock must
    not use up the due time of the real one.
    """
    return (due_at if due_at and due_at <= now < due_at + _ON_TIME else now).isoformat()


def monday_of(moment: datetime) -> date:
    """Returns the first day of the moment's week, in UTC."""
    day = moment.astimezone(UTC).date()
    return day - timedelta(days=day.weekday())


def midnight(day: date) -> datetime:
    """Returns the start of a day, in UTC."""
    return datetime.combine(day, time(), UTC)


class Cadence(StrEnum):
    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"
    """On the first chosen weekday of each month."""


@dataclass(frozen=True, slots=True)
class Schedule:
    cadence: Cadence = Cadence.WEEKLY
    weekday: int = 0
    """Monday is 0."""
    hour: int = 7
    timezone: str = "UTC"

    def next_after(self, moment: datetime) -> datetime:
        """Returns the next due time. A change of the clocks neither skips nor doubles a digest."""
        zone = ZoneInfo(self.timezone)
        days = (moment.astimezone(zone).date() + timedelta(days=n) for n in count())
        slots = (
            datetime.combine(day, time(self.hour), zone).astimezone(UTC)
            for day in days
            if self._falls_on(day)
        )
        return next(slot for slot in slots if slot > moment)

    def daily(self) -> "Schedule":
        return replace(self, cadence=Cadence.DAILY)

    def _falls_on(self, day: date) -> bool:
        if self.cadence is Cadence.DAILY:
            return True
        return day.weekday() == self.weekday and (self.cadence is Cadence.WEEKLY or day.day <= 7)
