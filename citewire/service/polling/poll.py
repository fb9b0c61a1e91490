"""Runs polls and saves their results. A watch is one thing to poll, such as a feed."""

import logging
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.model import identifiers
from citewire.model.backoff import Backoff
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.service.catalog import on_demand
from citewire.service.catalog.ingest import ingest, queue_enrichment
from citewire.service.installation import Installation
from citewire.service.polling import fetch, journal_watches, operator_fields, plan, zotero_sync
from citewire.service.polling.enrich import enrich
from citewire.service.rate_limits import RequestNotSentError, SourceBusyError, excuse_source
from citewire.sources.rate_limits import RateLimitedError
from citewire.store import due, libraries, lookups, people, subscribers, watch_arrivals, watches
from citewire.store.tables.polling import WatchKind, WatchRow
from citewire.store.tables.subscribers import SubscriberRow

_log = logging.getLogger(__name__)

_LEASE = timedelta(minutes=15)
_OTHERS_FIRST = Backoff(timedelta(seconds=15), timedelta(minutes=15))
_AFTER_REFUSAL = timedelta(days=1)
_ONE_OFF = (WatchKind.PROBE, WatchKind.SEARCH)


@dataclass(slots=True)
class Polled:
    """The outcome of one poll."""

    source: str
    kind: WatchKind
    target: str
    arrivals: int = 0
    error: str | None = None
    """None if the source answered, even with nothing new."""
    has_more: bool = False
    """Whether further pages follow at once."""
    is_known_outage: bool = False
    """Whether no request was sent, for a reason that another poll has already reported."""

    def completes(self, kind: WatchKind) -> bool:
        """Whether this poll has read the last page of a watch of this kind."""
        return self.kind == kind and not self.error and not self.has_more

    def news(self) -> str | None:
        """Return a line for the log, or None if there is nothing to report."""
        if self.is_known_outage:
            return None
        if self.error and self.kind == WatchKind.PROBE:
            return (
                f"{self.error} Citewire keeps running and will try again. Meanwhile you can "
                "upload a file on the site, or see it work offline with `make demo`."
            )
        if self.error:
            return f"{self.error} The {self.kind} poll of {self.target} will be tried again."
        return f"New from {self.source} {self.target}: {self.arrivals}" if self.arrivals else None


def poll(app: Installation, watch_id: int, *, early: bool = False) -> Polled | None:
    """Poll one watch. Return None if it is not due, or another process is polling it."""
    with app.database.write() as session:
        leased = due.lease(session, WatchRow, [watch_id], app.clock.now(), _LEASE, early=early)
    if not leased:
        return None
    watch = leased[0]
    outcome = Polled(watch.source, WatchKind(watch.kind), watch.label)
    try:
        save = _ask(app, watch, outcome)
        with app.database.write() as session:
            if row := session.get(WatchRow, watch.id):
                due.finish(row, save(session))
                row.polled_at = app.clock.now()
                if watch.failures:
                    watches.retry_now(session, watch.source)
        # Journals' names, or topics' categories, can now be looked up.
        if any(map(outcome.completes, (WatchKind.JOURNAL_LIST, WatchKind.CATEGORY_WORDS))):
            operator_fields.pin(app)
            _plan_everyone(app)
    except SourceUnavailableError as error:
        _unavailable(app, watch, outcome, error)
    except InputError as error:
        _failed(app, watch, outcome, str(error), _AFTER_REFUSAL, refused=True)
    except Exception as error:
        _log.exception("The %s poll of %s failed.", watch.kind, watch.label)
        _failed(app, watch, outcome, f"Citewire failed ({type(error).__name__}).", None)
    return outcome


def poll_everything(app: Installation) -> Iterator[Polled]:
    """Poll every watch once, then keep polling whatever has become due."""
    seen: set[int] = set()
    failed: set[int] = set()
    operator_fields.pin(app)
    while True:
        if _plan_everyone(app):
            journal_watches.watch_for_everyone(app, WatchKind.RETRACTIONS)
        with app.database.read() as session:
            rows = [w for w in watches.every(session) if w.kind not in _ONE_OFF]
        progress = False
        for watch in (row for row in rows if row.id not in failed):
            while outcome := poll(
                app, watch.id, early=watch.id not in seen and watch.kind != WatchKind.PREPRINT
            ):
                progress = True
                seen.add(watch.id)
                yield outcome
                if outcome.error:
                    failed.add(watch.id)
                    break
        if not progress:
            return


def match_library(app: Installation, subscriber: SubscriberRow) -> Iterator[Polled]:
    """Look up a subscriber's unmatched library entries now, until done or a service fails."""
    while True:
        with app.database.read() as session:
            entries = libraries.added_singly(session, subscriber.id)
        if not (outcomes := _look_up(app, [entry.key for entry in entries if not entry.matched])):
            return
        yield from outcomes


def fetch_paper(app: Installation, typed: str) -> str:
    """Return the key of the paper with this id or link. If the catalog lacks it, ask for it now.

    This is for commands, which may wait. The errors are those of `on_demand.require`.
    """
    with app.database.read() as session:
        if key := on_demand.known_key(app, session, typed):
            return key
    with app.database.write() as session:
        on_demand.queue(app, session, identifier := on_demand.fetchable(app, typed))
    while True:
        is_answering = any(not outcome.error for outcome in _look_up(app, [identifier]))
        with app.database.read() as session:
            if key := on_demand.known_key(app, session, identifier):
                return key
            if not is_answering:
                raise on_demand.state(app, session, identifier)


def _look_up(app: Installation, identifiers: Collection[str]) -> list[Polled]:
    """Send one batch to each source that has a due lookup of any of these papers."""
    with app.database.read() as session:
        names = lookups.sources_due_for(session, identifiers, app.clock.now())
        owing = [watches.find(session, WatchKind.ENRICHMENT, name) for name in sorted(names)]
    return [outcome for watch in owing if watch and (outcome := poll(app, watch.id))]


def _ask(
    app: Installation, watch: WatchRow, outcome: Polled
) -> Callable[[Session], datetime | None]:
    """Fetch, and return a function that saves the result and returns the next due time."""
    if watch.kind == WatchKind.ENRICHMENT:
        return enrich(app, watch.source)
    if watch.kind == WatchKind.ZOTERO:
        return zotero_sync.sync(app, int(watch.target))
    answer = fetch.FETCHERS[watch.kind](app, watch)
    outcome.has_more = answer.pause == timedelta(0)

    def save(session: Session) -> datetime | None:
        outcome.arrivals = len(ingest(app, session, answer.papers, answer.origin).arrivals)
        announced = [identifiers.canonical(paper.id) for paper in answer.papers if paper.fresh]
        watch_arrivals.add(session, watch.id, announced, app.clock.now())
        if answer.need is not None:
            queue_enrichment(
                app, session, [paper.identifiers for paper in answer.papers], answer.need
            )
        people.describe(session, answer.people)
        row = session.get_one(WatchRow, watch.id)
        row.cursor, row.source = answer.cursor, answer.source or row.source
        return None if answer.pause is None else app.clock.now() + answer.pause

    return save


def _plan_everyone(app: Installation) -> Sequence[SubscriberRow]:
    with app.database.read() as session:
        everyone = subscribers.active(session)
    plan.plan_changed(app, everyone)
    return everyone


def _unavailable(
    app: Installation, watch: WatchRow, outcome: Polled, error: SourceUnavailableError
) -> None:
    pause = timedelta(seconds=error.retry_after or 0)
    if isinstance(error, SourceBusyError) and watch.kind == WatchKind.SEARCH:
        with app.database.write() as session:  # It keeps its place, and a worker will run it.
            due.finish(session.get_one(WatchRow, watch.id), watch.due_at)
        return
    # The poll that failed waits longer than the others. Otherwise one that always fails
    # would use every attempt that the source's backoff allows.
    throttled = watch.kind == WatchKind.ENRICHMENT and isinstance(error, RateLimitedError)
    if pause and not throttled and not isinstance(error, RequestNotSentError):
        pause += _OTHERS_FIRST.pause(watch.failures)
        if watch.failures and watch.kind != WatchKind.ENRICHMENT:
            with app.database.write() as session:
                excuse_source(session, error)
    if isinstance(error, RequestNotSentError):
        with app.database.read() as session:
            outcome.is_known_outage = watches.any_failed_with(session, f"{error}.")
    _failed(app, watch, outcome, f"{error}.", pause)


def _failed(
    app: Installation,
    watch: WatchRow,
    outcome: Polled,
    message: str,
    pause: timedelta | None,
    *,
    refused: bool = False,
) -> None:
    outcome.arrivals, outcome.error = 0, message
    now = app.clock.now()
    with app.database.write() as session:
        if row := session.get(WatchRow, watch.id):
            due.fail(row, message, now, now + pause if pause else None)
            row.due_at, row.refused = min(row.due_at or now, now), refused
