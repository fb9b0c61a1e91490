"""When digests are ranked early: in time for slow work on their papers, and never in their way."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlmodel import Session, col

from citewire.service.installation import Installation
from citewire.store import due, forecasts, watches
from citewire.store.tables.forecasts import ForecastRow
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.polling import WatchKind
from citewire.store.tables.subscribers import SubscriberRow

_FIRST_LEAD = timedelta(hours=3)
"""How long before it is due a digest is ranked. arXiv allows 720 pages in this time."""
_SECOND_LEAD = timedelta(minutes=30)
"""With summaries on, it is ranked again, to find the papers that came late."""
_KEEP_CLEAR = timedelta(minutes=3)
"""No forecast starts this long before a digest, since the same workers rank both."""


def is_on(app: Installation) -> bool:
    return bool(app.settings.arxiv_html or app.settings.summary_url) and not app.settings.offline


def plan(app: Installation) -> None:
    """Add a forecast for each digest that will soon be due."""
    now = app.clock.now()
    with app.database.read() as session:
        missing = forecasts.missing(session, now, now + _FIRST_LEAD)
        # Without papers from arXiv, only summaries gain from a forecast.
        is_of_use = missing and (
            app.settings.summary_url or watches.any_of(session, WatchKind.CATEGORY)
        )
    if is_of_use:
        with app.database.write() as session:
            forecasts.add(session, missing, now)


def next_time(app: Installation, digest_at: datetime) -> datetime | None:
    """Return when a digest that has just been forecast is to be ranked again, if at all."""
    again = digest_at - _SECOND_LEAD
    return again if app.settings.summary_url and again > app.clock.now() else None


def ready(session: Session, now: datetime) -> Sequence[int]:
    """Return the ids of the due forecasts, or none if a digest needs a worker now or soon."""
    if due.any_waiting(session, (SubscriberRow, GroupRow), now + _KEEP_CLEAR):
        return []
    coming = col(ForecastRow.digest_at) > now
    return due.waiting_in_turn(session, ForecastRow, now, coming)
