"""When summaries are written: ahead of the digests that need them, and never in their way."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.service.installation import Installation
from citewire.store import due, summaries
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import SubscriberRow

_FORECASTS = (timedelta(hours=3), timedelta(minutes=30))
"""How long before it is due a digest is ranked. The second time finds the papers that came late."""
_KEEP_CLEAR = timedelta(minutes=3)
"""No forecast starts this long before a digest, since the same workers rank both."""
_GIVE_UP_AFTER = timedelta(days=7)


def is_on(app: Installation) -> bool:
    return bool(app.settings.summary_url) and not app.settings.offline


def plan(app: Installation) -> None:
    """Add a forecast for each digest that will soon be due."""
    now = app.clock.now()
    with app.database.read() as session:
        forecasts = summaries.without_forecast(session, now, now + _FORECASTS[0])
    if forecasts:
        with app.database.write() as session:
            summaries.add_forecasts(session, forecasts, now)


def next_forecast(digest_at: datetime, now: datetime) -> datetime | None:
    return next((digest_at - lead for lead in _FORECASTS if digest_at - lead > now), None)


def next_forecasts(session: Session, now: datetime) -> Sequence[int]:
    """Return the ids of the due forecasts, or none if a digest needs a worker now or soon."""
    if due.any_waiting(session, (SubscriberRow, GroupRow), now + _KEEP_CLEAR):
        return []
    return summaries.next_jobs(session, now, papers=False)


def tidy(session: Session, now: datetime) -> None:
    """Delete stale jobs."""
    summaries.drop_jobs(session, now, now - _GIVE_UP_AFTER)
