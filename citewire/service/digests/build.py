"""Builds digests: on schedule, on request, or as a preview."""

import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from typing import TypeVar

from citewire.model.digest import Digest
from citewire.service.digests import draft_watch
from citewire.service.digests.choice import Choice, choose
from citewire.service.digests.daily import choose_daily
from citewire.service.digests.storing import Built, commit, digests_of
from citewire.service.indexing import indexing
from citewire.service.indexing.indexing import Indexed
from citewire.service.indexing.live_index import published
from citewire.service.installation import Installation
from citewire.service.polling import plan, readiness
from citewire.store import catalog, due, subscribers
from citewire.store.database import chunks
from citewire.store.tables.subscribers import SubscriberRow

__all__ = ["Built", "build_due", "build_now", "preview", "request"]

_log = logging.getLogger(__name__)

_T = TypeVar("_T")

_A_TRANSACTION = 20
"""How many digests one transaction stores. Their subscribers' rows are locked meanwhile."""
_LEASE = timedelta(minutes=10)
_LOOK_AGAIN = timedelta(seconds=3)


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
    return _build(app, ready, None, max(needs.values(), default=None), scheduled=True)


def build_now(app: Installation, subscriber_ids: Collection[int], since: str | None) -> list[Built]:
    """Build digests at once, skipping subscribers whose digest another process is building."""
    with app.database.write() as session:
        now = app.clock.now()
        leased = due.lease(session, SubscriberRow, subscriber_ids, now, _LEASE, early=True)
    return _build(app, leased, since, now, scheduled=False)


def request(app: Installation, subscriber_ids: Collection[int], since: str | None) -> None:
    """Make digests due, for the running service to build."""
    now = app.clock.now()
    with app.database.write() as session:
        for subscriber_id in subscriber_ids:
            row = subscribers.lock(session, subscriber_id)
            row.due_at, row.requested_since = min(row.next_digest_at or now, now), since
            row.retry_at = None


def preview(app: Installation, rows: Sequence[SubscriberRow], since: str | None) -> list[Digest]:
    choices = choose(app, rows, since, _for_preview(app, rows))
    with app.database.read() as session:
        return digests_of(app, session, rows, choices)


def _for_preview(app: Installation, rows: Sequence[SubscriberRow]) -> Indexed:
    """Return the index that pages use, or the newest if a stored preview is more recent."""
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
        is_first = subscriber.email and subscriber.seen_version is None
        if is_first and _skip_if_blank(app, subscriber):
            return False
        if _sources_have_answered(app, subscriber):
            return True
    except Exception as error:
        _failed(app, subscriber, error)
        return False
    _wait(app, subscriber)
    return False


def _skip_if_blank(app: Installation, subscriber: SubscriberRow) -> bool:
    """Someone who has signed in but taken no first step is sent nothing. Return whether so."""
    with app.database.write() as session:
        row = session.get(SubscriberRow, subscriber.id, with_for_update=True)
        if not (row and row.due_at and subscribers.is_blank(session, row)):
            return False
        due.finish(row, row.schedule_after(app.clock.now()))
        return True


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
    scheduled: bool,
) -> list[Built]:
    """Choose and store the digests, with an index that is complete up to the time `after`."""
    watch_mail: dict[int, list[int]] = {}

    def choose_each(rows: Sequence[SubscriberRow]) -> dict[int, Choice]:
        indexed, now = indexing.recent(app, after), app.clock.now()
        watch_mail.update(draft_watch.run(app, rows, indexed))
        daily = [row for row in rows if scheduled and row.owes_only_alerts(now)]
        choices = choose_daily(app, daily, indexed) if daily else {}
        return choices | choose(app, [row for row in rows if row.id not in choices], since, indexed)

    try:
        choices, built = _together(app, leased, choose_each)
    except KeyboardInterrupt:
        _release(app, leased)
        raise
    for some in chunks((row for row in leased if row.id in choices), _A_TRANSACTION):
        stored, failed = _together(app, some, partial(commit, app, choices, scheduled))
        built |= stored | failed
    return [replace(built[row.id], watch_message_ids=watch_mail.get(row.id, ())) for row in leased]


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
