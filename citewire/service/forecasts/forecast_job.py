"""Ranks coming digests, and queues the slow work that their papers need."""

import logging
from collections.abc import Collection, Sequence
from datetime import timedelta

from citewire.service.digests import build, summaries
from citewire.service.forecasts import forecast_schedule
from citewire.service.groups import digest as group_digest
from citewire.service.indexing import indexing
from citewire.service.installation import Installation
from citewire.service.polling import bibliographies
from citewire.store import due
from citewire.store.tables.forecasts import ForecastRow
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import SubscriberRow

_log = logging.getLogger(__name__)

_LEASE = timedelta(minutes=10)


def run(app: Installation, forecast_ids: Collection[int]) -> None:
    """Make those of the forecasts that are due."""
    with app.database.write() as session:
        leased = due.lease(session, ForecastRow, forecast_ids, app.clock.now(), _LEASE)
    if leased:
        _forecast(app, leased)


def _forecast(app: Installation, jobs: Sequence[ForecastRow]) -> None:
    with app.database.read() as session:
        readers = [session.get(SubscriberRow, j.subscriber_id) for j in jobs if j.subscriber_id]
        groups = [session.get(GroupRow, job.group_id) for job in jobs if job.group_id]
    try:
        # A preview takes the newest index that exists, which may lack the latest papers.
        indexing.recent(app, max((job.due_at for job in jobs if job.due_at), default=None))
        mailed = [row for row in readers if row and row.email]
        digests = build.preview(app, mailed, None)
        # Before daily alerts, the citing sentences are wanted, but the digest is still days away.
        later = {n for n, row in enumerate(mailed) if row.next_digest_at != row.due_at}
        digests += (group_digest.preview(app, group) for group in groups if group)
    except Exception:
        if len(jobs) > 1:  # One broken profile must not cost the others their forecast.
            for job in jobs:
                _forecast(app, [job])
            return
        _log.exception("The papers of a coming digest could not be found.")
        digests, later = [], set()
    with app.database.write() as session:
        bibliographies.request(app, session, digests)
        summaries.request(app, session, (one for n, one in enumerate(digests) if n not in later))
        for job in jobs:
            if row := session.get(ForecastRow, job.id):
                due.finish(row, forecast_schedule.next_time(app, row.digest_at))
