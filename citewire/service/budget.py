"""Shares a source's daily request budget among guests, new subscribers and routine work."""

from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.sources.rate_limits import Source
from citewire.store import lookups, sources
from citewire.store.tables.polling import Priority, SourceRow

_SERVED_UNTIL = {Priority.GUEST: 0.4, Priority.ROUTINE: 0.8, Priority.NEWCOMER: 1.0}
"""Each priority waits for tomorrow once this share of the day's total budget has been used."""


def requests_today(row: SourceRow, now: datetime) -> int:
    """Return the number of requests made to the source today."""
    return row.requests if row.day == now.date() else 0


def tomorrow(now: datetime) -> datetime:
    """Return when daily budgets reset: at midnight UTC, as OpenAlex's does."""
    return now.replace(hour=0, minute=0, second=0, microsecond=0) + timedelta(days=1)


def affordable(session: Session, source: Source, now: datetime) -> list[Priority]:
    """Return the priorities whose share of today's budget is not used up."""
    used, budget = requests_today(sources.get(session, source.name), now), source.daily_requests
    return [c for c, share in _SERVED_UNTIL.items() if budget is None or used < share * budget]


def next_lookup_at(session: Session, source: Source, now: datetime) -> datetime:
    """Return when a lookup is next both due and within budget, or tomorrow if that is sooner."""
    due = lookups.next_due(session, source.name, affordable(session, source, now))
    return min(due, tomorrow(now)) if due else tomorrow(now)
