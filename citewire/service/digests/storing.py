"""Stores the digests that were chosen, with their messages and posts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from sqlmodel import Session

from citewire.model.alerts import Mode
from citewire.model.digest import Digest, Item
from citewire.model.preferences import Channel
from citewire.model.schedule import period
from citewire.service.delivery import chat
from citewire.service.digests import summaries
from citewire.service.digests.choice import Choice
from citewire.service.installation import Installation
from citewire.service.polling import readiness
from citewire.service.subscribers import coverage
from citewire.store import alerts, catalog, close_papers, digests, due, outbox, subscribers
from citewire.store.tables.subscribers import SubscriberRow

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
    watch_message_ids: Sequence[int] = ()
    """The mails of papers that are close to their drafts."""


def commit(
    app: Installation,
    choices: Mapping[int, Choice],
    scheduled: bool,
    leased: Sequence[SubscriberRow],
) -> dict[int, Built]:
    """Save the digests, their messages, their hits and the next due times in one transaction."""
    with app.database.write() as session:
        locked = subscribers.lock_each(session, [row.id for row in leased])
        # Where another worker has taken over, our choice may be stale.
        rows = [row for was in leased if (row := locked.get(was.id)) and _is_same_work(row, was)]
        built = {row.id: Built(row.email) for row in leased}
        theirs = alerts.rows_of_each(session, [row.id for row in rows])
        watched = close_papers.watched_drafts(session, [row.id for row in rows if row.alerts_at])
        covered: dict[int, int] = {}
        for row, chosen in zip(rows, digests_of(app, session, rows, choices), strict=True):
            choice, present = choices[row.id], {one.id: one.mode for one in theirs[row.id]}
            # An alert may have been removed since the choice was made.
            digest = replace(chosen, alerts=tuple(a for a in chosen.alerts if a.id in present))
            if _is_final(row, choice, digest, scheduled):
                if not (Mode.DAILY in present.values() or watched[row.id]):
                    row.alerts_at = None
                built[row.id] = _store(app, session, row, choice, digest)
                if watched[row.id]:
                    row.schedule_watch(digest.created_at)
                covered |= choice.alert_versions
            elif row.email is None:
                built[row.id] = Built(None, digest)
        mailed = ((n, b.digest.alerts) for n, b in built.items() if b.digest and b.email)
        alerts.record(session, ((number, one) for number, brought in mailed for one in brought))
        alerts.advance(session, covered)
        summaries.request(app, session, (b.digest for b in built.values() if b.digest and b.email))
        return built


def _is_final(row: SubscriberRow, choice: Choice, digest: Digest, scheduled: bool) -> bool:
    """Return whether the digest is to be stored. If not, the row is released."""
    if row.email is None:
        row.preview, row.waiting_since = digest, None
        due.finish(row, None)
        return False
    # A scheduled digest is no longer due if the clock has gone back since it was leased.
    is_wanted = due.is_owed(row, digest.created_at) if scheduled else not digest.is_empty
    if row.unsubscribed_at or not is_wanted:
        due.postpone(row, None)
        return False
    if _waits_for_recovery(row, digest):
        row.waiting_since = digest.created_at
        due.postpone(row, digest.created_at + _LOOK_AGAIN_IN_OUTAGE)
        return False
    return True


def _store(
    app: Installation, session: Session, row: SubscriberRow, choice: Choice, digest: Digest
) -> Built:
    row.seen_version, row.requested_since, row.waiting_since = choice.version, None, None
    # Daily alerts that took until the digest's time must not skip it.
    after = row.due_at if digest.alerts_only and row.due_at else digest.created_at
    digest_at = row.preferences.schedule.next_after(after)
    due.finish(row, min(row.schedule_after(digest.created_at), digest_at))
    if digest.alerts_only and digest.is_empty:
        return Built(row.email)
    digests.add(session, row.id, digest)
    message_id = post_id = None
    if row.preferences.channel is not Channel.FEED:
        message = app.composer.digest(str(row.email), row.uid, digest)
        message_id = outbox.add(session, message, digest.created_at, row.id)
    if choice.shared_reasons is not None:
        post_id = chat.enqueue(session, row, digest, choice.shared_reasons)
    return Built(row.email, digest, message_id, post_id=post_id)


def _waits_for_recovery(row: SubscriberRow, digest: Digest) -> bool:
    """Return whether to hold back a first digest that is empty because a source is down.

    It waits for up to a day, which is better than a week's wait for the next.
    """
    overdue = digest.created_at - (row.due_at or digest.created_at)
    emptied = bool(digest.unavailable) and digest.is_empty
    return row.seen_version is None and emptied and overdue < _LONGEST_OUTAGE_WAIT


def _is_same_work(row: SubscriberRow, leased: SubscriberRow) -> bool:
    """Return False if the lease expired and another worker has finished this digest first."""
    same = (row.due_at, row.seen_version) == (leased.due_at, leased.seen_version)
    return same and row.leased_until is not None


def digests_of(
    app: Installation,
    session: Session,
    rows: Sequence[SubscriberRow],
    choices: Mapping[int, Choice],
) -> list[Digest]:
    """Returns the chosen digests as they would be sent now, with summaries and sources' outages."""
    chosen = [choices[row.id].digest for row in rows]
    ids = {item.paper.id for one in chosen for item in (*one.chosen, one.classic) if item}
    keys, now = catalog.keys(session, ids), app.clock.now()
    sent = digests.sent_to_each(session, [row.id for row in rows])
    items = {row.id: [keys[i.paper.id] for i in choices[row.id].digest.chosen] for row in rows}
    for number, by_alerts in alerts.delivered(session, items).items():
        sent[number].update(by_alerts)  # Such an alert has since been removed or changed.

    def as_of_now(row: SubscriberRow, digest: Digest) -> Digest:
        def is_new(item: Item) -> bool:
            # Since the choice was made, the paper may have merged with one that was sent.
            return keys[item.paper.id] not in sent[row.id]

        digest = replace(
            digest,
            period=period(row.due_at, now),
            created_at=now,
            items=tuple(filter(is_new, digest.items)),
            collection_items=tuple(filter(is_new, digest.collection_items)),
            classic=digest.classic if digest.classic and is_new(digest.classic) else None,
            unavailable=() if app.settings.offline else readiness.unavailable(session, row),
        )
        if row.seen_version is None:
            shown = (*digest.items, *digest.runners_up)
            digest = replace(digest, unmatched=coverage.unmatched(app, session, row, shown))
        return summaries.attach(app, session, digest)

    return list(map(as_of_now, rows, chosen))
