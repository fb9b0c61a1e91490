"""Whether a digest should wait for its sources, and which sources it has to do without."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.service.installation import Installation
from citewire.service.polling.seeds import SEEDS, arxiv_papers, describing, priority_of
from citewire.sources.arxiv.client import ARXIV
from citewire.store import due, lookups, watches
from citewire.store.tables.polling import WatchKind, WatchRow
from citewire.store.tables.subscribers import SubscriberRow

_LONGEST_WAIT = timedelta(minutes=15)
_GUESTS_WAIT = timedelta(minutes=2)
_FIRST_POLLS_WAIT = timedelta(hours=1)
_BACKGROUND = (WatchKind.HISTORY, WatchKind.VOTES, WatchKind.RETRACTIONS)
"""A digest neither waits for these, nor says that they failed."""
_NO_ARRIVALS = (WatchKind.PERSON, *_BACKGROUND)
_ESSENTIAL = (
    WatchKind.PERSON,
    WatchKind.CATEGORY_WORDS,
    WatchKind.CATEGORY,
    WatchKind.HARVEST,
    WatchKind.BIORXIV,
    WatchKind.JOURNAL,
    WatchKind.PUBMED,
)
"""Without a first poll of these, a first digest has no profile or nothing to choose from."""


def is_ready(app: Installation, subscriber: SubscriberRow) -> bool:
    """Return whether a due digest can be built, or should wait for polls that are under way."""
    now = app.clock.now()
    with app.database.read() as session:
        serving = watches.serving(session, subscriber.id)
        lists = [watch for watch in serving if watch.kind == WatchKind.PERSON]
        if not all(watch.polled_at for watch in lists) and not describing(session, subscriber.id):
            return False
        awaited, started = list(filter(_is_awaited, serving)), [subscriber.waiting_since or now]
        if subscriber.seen_version is None:
            names = lookups.awaited_sources(session, priority_of(subscriber), now)
            awaited += filter(None, (watches.find(session, WatchKind.ENRICHMENT, n) for n in names))
            # Nothing else can start before the list is read, however long that took.
            started += filter(None, (watch.polled_at for watch in lists))
    waited = now - max(started)
    if waited <= (_LONGEST_WAIT if subscriber.email else _GUESTS_WAIT):
        return not _any_under_way(awaited, now)
    if subscriber.seen_version is None and waited <= _FIRST_POLLS_WAIT:
        first_polls = (w for w in serving if w.kind in _ESSENTIAL and not w.polled_at)
        return not _any_under_way(first_polls, now)
    return True


def needed_times(
    session: Session, subscribers: Sequence[SubscriberRow], now: datetime
) -> dict[int, datetime]:
    """Return, by subscriber id, how up to date the index must be to build their digest.

    It must hold what the catalog had when the digest fell due, or when their last source answered
    if that is later. A first digest needs everything up to now, since its subscriber has just added
    papers.
    """
    answered = last_answers(session, [row.id for row in subscribers], now)
    return {
        row.id: now
        if row.seen_version is None
        else max(min(row.due_at or now, now), answered[row.id])
        for row in subscribers
    }


def last_answers(
    session: Session, subscriber_ids: Sequence[int], now: datetime
) -> dict[int, datetime]:
    """Return when a source last answered for each subscriber, but at most 15 minutes ago."""
    polled, oldest = watches.last_polls(session, subscriber_ids, _NO_ARRIVALS), now - _LONGEST_WAIT
    return {number: max(polled.get(number, oldest), oldest) for number in subscriber_ids}


def _is_awaited(watch: WatchRow) -> bool:
    """Return whether a digest should wait for this poll, because it may bring new papers."""
    if watch.polled_at:
        return watch.kind not in _NO_ARRIVALS
    return watch.kind not in (WatchKind.VENUE, WatchKind.AUTHOR, *_BACKGROUND)


def _any_under_way(polls: Iterable[WatchRow], now: datetime) -> bool:
    """Return whether any poll is due or running. One that waits for a retry does not count."""
    pending = (watch for watch in polls if due.is_owed(watch, now))
    return not all(watch.failures and watch.retry_at and watch.retry_at > now for watch in pending)


def unavailable(session: Session, subscriber: SubscriberRow) -> tuple[str, ...]:
    """Return the sources whose failure may keep papers out of the subscriber's digest."""
    serving = watches.serving(session, subscriber.id)
    failed = {
        watch.source
        for watch in serving
        if watch.failures and not watch.refused and watch.kind not in _BACKGROUND
        if not (watch.kind in (WatchKind.PERSON, WatchKind.ZOTERO) and watch.polled_at)
        if not (
            watch.kind == WatchKind.CATEGORY_WORDS
            and any(w.kind == WatchKind.CATEGORY for w in serving)
        )
    }
    return tuple(sorted(failed | _hiding_categories(session, subscriber, serving)))


def _hiding_categories(
    session: Session, subscriber: SubscriberRow, serving: Sequence[WatchRow]
) -> set[str]:
    """Return the failing sources without which the subscriber's categories are unknown."""
    failing = watches.failing_sources(session, WatchKind.ENRICHMENT)
    if any(watch.kind in (WatchKind.CATEGORY, WatchKind.BIORXIV) for watch in serving):
        failing &= {ARXIV.name}
    if not failing:
        return set()
    seeds = describing(session, subscriber.id)[:SEEDS]
    keys = {key for paper in (*seeds, *arxiv_papers(session, seeds)) for key in paper.identifiers}
    return failing & lookups.sources_pending_for(session, keys)


def place_in_queue(session: Session, subscriber: SubscriberRow, now: datetime) -> int | None:
    """Return the place, from 1, of their publication list in a source's queue, if it waits."""
    places = (watches.place(session, w, now) for w in watches.serving(session, subscriber.id))
    return max(filter(None, places), default=None)
