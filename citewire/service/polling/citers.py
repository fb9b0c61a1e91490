"""Finds the papers that cite subscribers: every week, however rare their digests are."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.service.catalog.ingest import queue_enrichment
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.sources.enricher import Enricher
from citewire.store import lookups, plans
from citewire.store.tables.polling import LookupRow, Need, Priority

_PER_PAPER = 30
_OLDEST_NEWS = timedelta(days=365)


def is_repeat(lookup: LookupRow, now: datetime) -> bool:
    """Return whether this search for citing papers is old enough to have run before."""
    return now - lookup.since >= intervals.CITING_PAPERS


def find_citers(
    app: Installation, enricher: Enricher, batch: Sequence[LookupRow]
) -> Callable[[Session], None]:
    """Ask who cites these papers, and return a function that saves the result."""
    with app.database.read() as session:
        needed = plans.describing_anyone(session, [lookup.identifier for lookup in batch])
    citers = enricher.citing(sorted(needed), _PER_PAPER * (len(needed) + 5))
    # The next service only stands in while the first is down.
    first = app.clients.enrichers[0]
    repeated = {key for key in needed if enricher is first or not first.knows(key)}

    def save(session: Session) -> None:
        now = app.clock.now()
        # A service can take months to learn of a citation. So a citer is dated from when we
        # began to look, and counts as new if it was published since about then.
        since = max(min(lookup.since for lookup in batch), now - _OLDEST_NEWS)
        papers, priority = [[citer] for citer in citers], Priority(batch[0].claim)
        queue_enrichment(app, session, papers, Need.CONTEXT, priority, since=since)
        again = (
            (q, now + intervals.CITING_PAPERS if q.identifier in repeated else None) for q in batch
        )
        lookups.reschedule(session, again)

    return save
