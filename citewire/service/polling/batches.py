"""Groups lookups of papers into requests, and halves a failing group to find the bad paper."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from math import ceil

from sqlmodel import Session

from citewire.model.backoff import Backoff
from citewire.model.errors import SourceUnavailableError
from citewire.service import budget
from citewire.service.catalog.ingest import ASK_AGAIN_FOR
from citewire.service.installation import Installation
from citewire.service.polling.citers import pages
from citewire.service.rate_limits import RequestNotSentError, excuse_source
from citewire.sources.arxiv.client import Arxiv, ExportRefusedError
from citewire.sources.enricher import Enricher
from citewire.sources.rate_limits import RateLimitedError, Source
from citewire.store import lookups, sources, watches
from citewire.store.tables.polling import CITER_NEEDS, LookupRow, Need, WatchKind

_log = logging.getLogger(__name__)

_GUESTS_FORGOTTEN_AFTER = timedelta(hours=1)
_CANDIDATES = 500
"""Of so many due lookups, those for one request about citers are chosen."""
_RETRY = Backoff(timedelta(minutes=10), timedelta(hours=12))


@contextmanager
def next_batch(
    app: Installation, source: Source, enricher: Enricher | None
) -> Iterator[Sequence[LookupRow]]:
    """Yield the lookups to send in the next request, and record it if the block fails.

    The batch is marked as failed beforehand, and saving its results clears the mark. So a batch is
    split whatever goes wrong: the request, our own code, or the process. Without an `enricher`, the
    source is arXiv.
    """
    now = app.clock.now()
    with app.database.write() as session:
        batch = _choose(app, session, source, enricher.batch if enricher else Arxiv.BATCH)
        state = sources.get(session, source.name)
        was_up = bool(
            state.succeeded_at and state.succeeded_at >= (state.failed_at or state.succeeded_at)
        )
        if batch:
            smaller = ceil(len(batch) / 2) if enricher else _other_interface(batch[0])
            lookups.limit_batch(session, batch, smaller, now)
    try:
        yield batch
    except ExportRefusedError as failure:
        _log.warning("%s. Its OAI-PMH server is asked instead.", failure)
    except SourceUnavailableError as failure:
        lookup = batch[0]
        with app.database.write() as session:
            if (
                lookup.max_batch == 1
                and (was_up or lookup.error)
                and excuse_source(session, failure)
            ):
                lookups.limit_batch(session, batch, smaller, _retry_at(lookup, now), failure.reason)
                return
            # Being told to slow down says nothing about the batch, except at arXiv's export API.
            throttled = enricher and isinstance(failure, RateLimitedError)
            if throttled or isinstance(failure, RequestNotSentError):
                lookups.limit_batch(session, batch, lookup.max_batch, lookup.due_at, lookup.error)
        raise


def _choose(app: Installation, session: Session, source: Source, size: int) -> list[LookupRow]:
    now, service = app.clock.now(), app.clients.citer_service(source.name)
    lookups.drop_unconfirmed(session, source.name, now - _GUESTS_FORGOTTEN_AFTER)
    watch = watches.find(session, WatchKind.ENRICHMENT, source.name)
    due = lookups.next_batch(
        session,
        source.name,
        budget.affordable(session, source, now),
        now,
        max(size, _CANDIDATES) if service else size,
        after_failure=bool(watch and watch.failures),
    )
    alike = [lookup for lookup in due if _request_for(lookup) == _request_for(due[0])]
    if not (alike and service and alike[0].need in CITER_NEEDS):
        return alike[:size]
    if alike[0].need == Need.CITER_COUNT:
        return alike[: service.count_batch]
    return pages.one_request(session, service, alike)


def _request_for(lookup: LookupRow) -> object:
    """Return a value that is equal for the lookups that can share a request."""
    if lookup.need == Need.MATCH:
        return "title", lookup.identifier
    if lookup.need in CITER_NEEDS:
        return lookup.need, lookup.claim
    return "requested" if lookup.need == Need.REQUESTED else "details"


def _other_interface(lookup: LookupRow) -> int | None:
    """Switch between arXiv's export API, which takes a batch, and OAI-PMH, which takes one id."""
    return None if lookup.max_batch else 1


def _retry_at(lookup: LookupRow, now: datetime) -> datetime | None:
    """Return when to retry a lookup, or None after six weeks unless it seeks citing papers."""
    age = now - lookup.since
    if age > ASK_AGAIN_FOR and lookup.need not in CITER_NEEDS:
        return None
    return now + _RETRY.pause_by_age(age)
