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
from citewire.service.polling.citers import is_repeat
from citewire.service.rate_limits import RequestNotSentError, excuse_source
from citewire.sources.arxiv.client import Arxiv, ExportRefusedError
from citewire.sources.enricher import Enricher
from citewire.sources.rate_limits import RateLimitedError, Source
from citewire.store import lookups, sources, watches
from citewire.store.tables.polling import LookupRow, Need, WatchKind

_log = logging.getLogger(__name__)

_GUESTS_FORGOTTEN_AFTER = timedelta(hours=1)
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
        batch = _choose(session, source, enricher.batch if enricher else Arxiv.BATCH, now)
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


def _choose(session: Session, source: Source, size: int, now: datetime) -> list[LookupRow]:
    lookups.drop_unconfirmed(session, source.name, now - _GUESTS_FORGOTTEN_AFTER)
    watch = watches.find(session, WatchKind.ENRICHMENT, source.name)
    due = lookups.next_batch(
        session,
        source.name,
        budget.affordable(session, source, now),
        now,
        size,
        after_failure=bool(watch and watch.failures),
    )
    return [lookup for lookup in due if _request_for(lookup, now) == _request_for(due[0], now)]


def _request_for(lookup: LookupRow, now: datetime) -> object:
    """Return a value that is equal for the lookups that can share a request."""
    match lookup.need:
        case Need.MATCH:
            return "title", lookup.identifier
        case Need.CITERS:
            return "citers", lookup.claim, is_repeat(lookup, now)
    return "details"


def _other_interface(lookup: LookupRow) -> int | None:
    """Switch between arXiv's export API, which takes a batch, and OAI-PMH, which takes one id."""
    return None if lookup.max_batch else 1


def _retry_at(lookup: LookupRow, now: datetime) -> datetime | None:
    """Return when to retry a lookup, or None after six weeks unless it seeks citing papers."""
    age = now - lookup.since
    if age > ASK_AGAIN_FOR and lookup.need != Need.CITERS:
        return None
    return now + _RETRY.pause_by_age(age)
