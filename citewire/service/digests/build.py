"""Builds digests: on schedule, on request, or as a preview."""

import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import TypeVar

from sqlmodel import Session

from citewire.model.digest import Digest, Item
from citewire.model.preferences import Channel
from citewire.service.catalog import indexing, plan, readiness
from citewire.service.catalog.indexing import Indexed
from citewire.service.catalog.published import published
from citewire.service.delivery import chat
from citewire.service.digests import summaries
from citewire.service.digests.candidates import Choice, choose
from citewire.service.installation import Installation
from citewire.store import catalog, digests, due, outbox, subscribers
from citewire.store.database import chunks
from citewire.store.tables.subscribers import SubscriberRow

_log = logging.getLogger(__name__)

_T = TypeVar("_T")

_A_TRANSACTION = 20
"""So many digests are stored together. Their subscribers' rows are locked meanwhile."""
_LEASE = timedelta(minutes=10)
_LOOK_AGAIN = timedelta(seconds=3)
_LOOK_AGAIN_IN_OUTAGE = timedelta(minutes=5)
_LONGEST_OUTAGE_WAIT = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Built:
    email: str | None
    digest: Digest | None = None
    """None if there was nothing to send, or if it failed."""
    message_id: int | None = None
    error: str | None = None
    post_id: int | None = None


def build_due(app: Installation, subscriber_ids: Collection[int]) -> list[Built]:
    """Build the due digests and put them in the outbox. A week without papers gets one too."""
    with app.database.write() as session:
        leased = due.lease(session, SubscriberRow, subscriber_ids, app.clock.now(), _LEASE)
    _, failed = _together(app, leased, partial(_plan_regulars, app))
    ready = [row for row in leased if row.id not in failed and _prepare(app, row)]
    with app.database.read() as session:
        needs = readiness.needed_times(session, ready, app.clock.now())
    if reach := indexing.within_reach(app):
        # A first digest has someone waiting for it. The others wait for the next update.
        for row in ready:
            if row.seen_version is not None and needs[row.id] >= reach:
                _wait(app, row)
                del needs[row.id]
    ready = [row for row in ready if row.id in needs]
    return _build(app, ready, None, max(needs.values(), default=None), even_empty=True)


def build_now(app: Installation, subscriber_ids: Collection[int], since: str | None) -> list[Built]:
    """Build digests at once, skipping subscribers whose digest another process is building."""
    with app.database.write() as session:
        now = app.clock.now()
        leased = due.lease(session, SubscriberRow, subscriber_ids, now, _LEASE, early=True)
    return _build(app, leased, since, now, even_empty=False)


def request(app: Installation, subscriber_ids: Collection[int], since: str | None) -> None:
    """Make digests due, for the running service to build."""
    now = app.clock.now()
    with app.database.write() as session:
        for subscriber_id in subscriber_ids:
            row = subscribers.lock(session, subscriber_id)
            row.due_at, row.requested_since = min(row.due_at or now, now), since
            row.retry_at = None


def preview(app: Installation, rows: Sequence[SubscriberRow], since: str | None) -> list[Digest]:
    choices = choose(app, rows, since, _for_preview(app, rows))
    with app.database.read() as session:
        return _digests(app, session, rows, choices)


def _for_preview(app: Installation, rows: Sequence[SubscriberRow]) -> Indexed:
    """Return the pages' version, or a later one if a worker has already made a preview from it."""
    with app.database.read() as session:
        indexed = published(app, session)
    behind = any(row.preview and row.preview.created_at > indexed.taken_at for row in rows)
    return indexing.recent(app, None, newest=True) if behind else indexed


def _together(
    app: Installation,
    rows: Sequence[SubscriberRow],
    work: Callable[[Sequence[SubscriberRow]], Mapping[int, _T]],
) -> tuple[dict[int, _T], dict[int, Built]]:
    """Do the work for all at once. Return its results and the failures, by subscriber id.

    If it fails, it is done for each alone: one broken profile must not cost others their digest.
    """
    try:
        return dict(work(rows)) if rows else {}, {}
    except Exception as error:
        if len(rows) == 1:
            return {}, {rows[0].id: _failed(app, rows[0], error)}
    results: dict[int, _T] = {}
    failures: dict[int, Built] = {}
    for done, failed in (_together(app, [row], work) for row in rows):
        results |= done
        failures |= failed
    return results, failures


def _plan_regulars(app: Installation, rows: Sequence[SubscriberRow]) -> dict[int, None]:
    plan.plan_changed(app, (r for r in rows if r.seen_version is not None and not r.waiting_since))
    return {}


def _prepare(app: Installation, subscriber: SubscriberRow) -> bool:
    """Return whether the digest can be built now. If not, it stays due and is tried again."""
    try:
        if _sources_have_answered(app, subscriber):
            return True
    except Exception as error:
        _failed(app, subscriber, error)
        return False
    _wait(app, subscriber)
    return False


def _wait(app: Installation, subscriber: SubscriberRow) -> None:
    now = app.clock.now()
    with app.database.write() as session:
        if row := session.get(SubscriberRow, subscriber.id):
            row.waiting_since = row.waiting_since or now
            due.postpone(row, now + min(max(_LOOK_AGAIN, (now - row.waiting_since) / 10), _LEASE))


def _sources_have_answered(app: Installation, subscriber: SubscriberRow) -> bool:
    if subscriber.seen_version is not None:
        return app.settings.offline or readiness.is_ready(app, subscriber)
    # For a first digest, a result that arrives just after planning can lead to more lookups.
    for _ in range(3):
        planned_on = _edition(app)
        plan.plan(app, subscriber)
        if not (app.settings.offline or readiness.is_ready(app, subscriber)):
            return False
        if _edition(app) == planned_on:
            break
    return True


def _edition(app: Installation) -> catalog.Edition:
    with app.database.read() as session:
        return catalog.edition(session)


def _build(
    app: Installation,
    leased: Sequence[SubscriberRow],
    since: str | None,
    after: datetime | None,
    *,
    even_empty: bool,
) -> list[Built]:
    """The index that it uses has all that was in the catalog at the time `after`."""
    try:
        choices, built = _together(
            app, leased, lambda rows: choose(app, rows, since, indexing.recent(app, after))
        )
    except KeyboardInterrupt:
        _release(app, leased)
        raise
    for some in chunks((row for row in leased if row.id in choices), _A_TRANSACTION):
        stored, failed = _together(app, some, partial(_commit, app, choices, even_empty))
        built |= stored | failed
    return [built[row.id] for row in leased]


def _commit(
    app: Installation,
    choices: Mapping[int, Choice],
    even_empty: bool,
    leased: Sequence[SubscriberRow],
) -> dict[int, Built]:
    """Save the digests, their messages and the next due times in one transaction."""
    with app.database.write() as session:
        locked = subscribers.lock_each(session, [row.id for row in leased])
        # Where another worker has taken over, our choice may be stale.
        rows = [row for was in leased if (row := locked.get(was.id)) and _is_same_work(row, was)]
        built = {row.id: Built(row.email) for row in leased}
        for row, digest in zip(rows, _digests(app, session, rows, choices), strict=True):
            built[row.id] = _store(app, session, row, choices[row.id], digest, even_empty)
        summaries.request(app, session, (b.digest for b in built.values() if b.digest and b.email))
        return built


def _store(
    app: Installation,
    session: Session,
    row: SubscriberRow,
    choice: Choice,
    digest: Digest,
    even_empty: bool,
) -> Built:
    row.found = choice.found
    if row.email is None:
        row.preview, row.waiting_since = digest, None
        due.finish(row, None)
        return Built(None, digest)
    if row.unsubscribed_at or not (digest.items or even_empty):
        due.postpone(row, None)
        return Built(row.email)
    if _waits_for_recovery(row, digest):
        row.waiting_since = digest.created_at
        due.postpone(row, digest.created_at + _LOOK_AGAIN_IN_OUTAGE)
        return Built(row.email)
    row.seen_version, row.requested_since, row.waiting_since = choice.version, None, None
    due.finish(row, row.preferences.schedule.next_after(digest.created_at))
    digests.add(session, row.id, digest)
    message_id = None
    if row.preferences.channel is not Channel.FEED:
        message = app.composer.digest(row.email, row.uid, digest)
        message_id = outbox.add(session, message, digest.created_at, row.id)
    return Built(row.email, digest, message_id, post_id=chat.enqueue(session, row, digest))


def _waits_for_recovery(row: SubscriberRow, digest: Digest) -> bool:
    """A first digest that an outage has left empty waits up to a day, not a week for the next."""
    overdue = digest.created_at - (row.due_at or digest.created_at)
    emptied = bool(digest.unavailable) and not digest.items
    return row.seen_version is None and emptied and overdue < _LONGEST_OUTAGE_WAIT


def _is_same_work(row: SubscriberRow, leased: SubscriberRow) -> bool:
    """If a lease expired and a second worker started too, the first to finish wins."""
    same = (row.due_at, row.seen_version) == (leased.due_at, leased.seen_version)
    return same and row.leased_until is not None


def _digests(
    app: Installation,
    session: Session,
    rows: Sequence[SubscriberRow],
    choices: Mapping[int, Choice],
) -> list[Digest]:
    # Since a choice was made, one of its papers may have merged with one that was sent.
    sent = digests.sent_to_each(session, [row.id for row in rows])
    chosen = {
        row.id: [*choices[row.id].items, *filter(None, [choices[row.id].classic])] for row in rows
    }
    keys = catalog.keys(session, {item.paper.id for items in chosen.values() for item in items})
    new = {n: [i for i in items if keys[i.paper.id] not in sent[n]] for n, items in chosen.items()}
    return [_digest(app, session, row, choices[row.id], new[row.id]) for row in rows]


def _digest(
    app: Installation, session: Session, row: SubscriberRow, choice: Choice, new: Sequence[Item]
) -> Digest:
    now = app.clock.now()
    digest = Digest(
        period=min(row.due_at or now, now).isoformat(),
        created_at=now,
        items=tuple(item for item in new if item is not choice.classic),
        considered=choice.considered,
        runners_up=choice.runners_up,
        classic=choice.classic if choice.classic in new else None,
        person=choice.person,
        unavailable=() if app.settings.offline else readiness.unavailable(session, row),
    )
    return summaries.attach(app, session, digest)


def _release(app: Installation, leased: Sequence[SubscriberRow]) -> None:
    with app.database.write() as session:
        for subscriber in leased:
            due.postpone(subscribers.lock(session, subscriber.id), None)


def _failed(app: Installation, subscriber: SubscriberRow, error: Exception) -> Built:
    _log.error("The digest of subscriber %d failed.", subscriber.id, exc_info=error)
    message = f"{type(error).__name__}: {error}"
    with app.database.write() as session:
        if row := session.get(SubscriberRow, subscriber.id):
            due.fail(row, message, app.clock.now())
    return Built(subscriber.email, error=message)
