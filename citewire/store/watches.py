"""Watches: the things that are polled, and the subscribers whom each serves."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlmodel import Session, col, delete, exists, func, or_, select, tuple_, update

from citewire.store import bulk, due
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.database import chunks
from citewire.store.tables.polling import WatcherRow, WatchKind, WatchRow

_AWAITED_KINDS = (WatchKind.SEARCH, WatchKind.PERSON)
_URGENT = col(WatchRow.kind).in_(_AWAITED_KINDS) & col(WatchRow.polled_at).is_(None)
"""Someone who is signing up waits for this poll."""
_IS_WATCHED = exists().where(col(WatcherRow.watch_id) == WatchRow.id)
FOR_EVERYONE = (
    WatchKind.FEED,
    WatchKind.CATEGORY,
    WatchKind.HARVEST,
    WatchKind.BIORXIV,
    WatchKind.JOURNAL,
)
"""The kinds that bring papers to every subscriber when the operator has pinned them."""
_IS_THE_OPERATORS = col(WatchRow.pinned) & col(WatchRow.kind).in_(FOR_EVERYONE)


class Watch(NamedTuple):
    kind: WatchKind
    target: str
    source: str


def ensure(session: Session, watch: Watch, now: datetime, *, pinned: bool = False) -> WatchRow:
    """Return the watch's row, creating it if needed. A new watch is due at once."""
    if not (row := find(session, watch.kind, watch.target)):
        _insert(session, [watch], now)
        return ensure(session, watch, now, pinned=pinned)
    row.pinned |= pinned
    return row


def _insert(session: Session, watches: Collection[Watch], now: datetime) -> None:
    """Insert watches in one fixed order. In any other, two processes can deadlock."""
    kinds = list(WatchKind)
    ordered = sorted(watches, key=lambda watch: (kinds.index(watch.kind), watch.target))
    if new := [WatchRow(**w._asdict(), due_at=now).model_dump(exclude={"id"}) for w in ordered]:
        bulk.insert(session, WatchRow, list(new[0]), (list(row.values()) for row in new))


def find(session: Session, kind: WatchKind, target: str) -> WatchRow | None:
    query = select(WatchRow).where(WatchRow.kind == kind, WatchRow.target == target)
    return session.exec(query).first()


def any_of(session: Session, kind: WatchKind) -> bool:
    return session.exec(select(exists().where(col(WatchRow.kind) == kind))).one()


def bring_forward(session: Session, watch: Watch, moment: datetime) -> None:
    """Make a watch due no later than this, and keep it even if it serves no subscriber."""
    row = ensure(session, watch, moment, pinned=True)
    later = or_(col(WatchRow.due_at).is_(None), col(WatchRow.due_at) > moment)
    session.exec(update(WatchRow).where(col(WatchRow.id) == row.id, later).values(due_at=moment))


def assign(session: Session, subscriber_id: int, watches: Collection[Watch], now: datetime) -> None:
    """Replace the subscriber's watches with these."""
    assign_each(session, {subscriber_id: watches}, now)


def assign_each(session: Session, wanted: Mapping[int, Collection[Watch]], now: datetime) -> None:
    """Replace each subscriber's watches with those given for their id."""
    every = {watch for watches in wanted.values() for watch in watches}
    ids = _ids(session, every)
    missing = [watch for watch in every if watch[:2] not in ids]
    _insert(session, missing, now)
    ids |= _ids(session, missing)
    held = select(WatcherRow.subscriber_id, WatcherRow.watch_id)
    had = by_subscriber(session.exec(held.where(one_of(session, WatcherRow.subscriber_id, wanted))))
    theirs = {number: {ids[watch[:2]] for watch in watches} for number, watches in wanted.items()}
    if changed := sorted(number for number in wanted if theirs[number] != set(had[number])):
        session.exec(delete(WatcherRow).where(col(WatcherRow.subscriber_id).in_(changed)))
        rows = ((number, watch_id) for number in changed for watch_id in theirs[number])
        bulk.insert(session, WatcherRow, ["subscriber_id", "watch_id"], rows)
        # These hold someone's words, which must not outlast the alert or topic.
        session.exec(delete(WatchRow).where(col(WatchRow.kind) == WatchKind.PUBMED, ~_IS_WATCHED))


def _ids(session: Session, watches: Collection[Watch]) -> dict[tuple[str, str], int]:
    """Return the ids of those of the watches that are stored, by kind and target."""
    query = select(WatchRow.kind, WatchRow.target, WatchRow.id)
    query = query.where(col(WatchRow.kind).in_({watch.kind for watch in watches}))
    return {
        (kind, target): watch_id
        for some in chunks({watch.target for watch in watches})
        for kind, target, watch_id in session.exec(
            query.where(one_of(session, WatchRow.target, some))
        )
    }


def serving(session: Session, subscriber_id: int) -> Sequence[WatchRow]:
    """Return a subscriber's own watches, and those that the operator added for everyone."""
    rows = (*_own(session, subscriber_id), *for_everyone(session))
    return list({row.id: row for row in rows}.values())


def for_everyone(session: Session) -> Sequence[WatchRow]:
    return session.exec(select(WatchRow).where(_IS_THE_OPERATORS)).all()


def last_polls(
    session: Session, subscriber_ids: Collection[int], except_kinds: Collection[WatchKind]
) -> dict[int, datetime]:
    """Return, by subscriber id, when any of the watches that serve them was last polled."""
    latest = func.max(WatchRow.polled_at)
    shared = session.exec(select(latest).where(_IS_THE_OPERATORS)).one()
    query = select(WatcherRow.subscriber_id, latest).join(WatchRow)
    query = query.where(col(WatchRow.kind).not_in(except_kinds))
    query = query.where(col(WatcherRow.subscriber_id).in_(subscriber_ids))
    own = dict(session.exec(query.group_by(col(WatcherRow.subscriber_id))).all())
    times = {number: list(filter(None, [shared, own.get(number)])) for number in subscriber_ids}
    return {number: max(found) for number, found in times.items() if found}


def _own(session: Session, subscriber_id: int) -> Sequence[WatchRow]:
    query = select(WatchRow).join(WatcherRow).where(WatcherRow.subscriber_id == subscriber_id)
    return session.exec(query).all()


def every(session: Session) -> Sequence[WatchRow]:
    return session.exec(select(WatchRow).order_by(WatchRow.source, col(WatchRow.id))).all()


def next_of_each_source(session: Session, now: datetime, most: int) -> list[int]:
    """Return one due watch for each idle source, so that at most `most` polls run at once.

    A source takes one request at a time, so a second task would only keep a worker waiting.
    But a person who is signing up does not wait for a long background poll to end.
    """
    columns = (col(WatchRow.source), _URGENT)
    running = session.exec(select(*columns).where(~due.idle(WatchRow, now))).all()
    query = select(*columns, WatchRow.id).where(due.owed(WatchRow, now), due.idle(WatchRow, now))
    # What was never polled comes next: a new subscriber is waiting for it.
    polled = col(WatchRow.polled_at).is_not(None)
    order = (_URGENT.desc(), polled, col(WatchRow.due_at), col(WatchRow.id))
    chosen: dict[str, int] = {}
    for source, urgent, watch_id in session.exec(query.order_by(*order)):
        if (source, True) not in running and (urgent or (source, False) not in running):
            chosen.setdefault(source, watch_id)
    return list(chosen.values())[: max(0, most - len(running))]


def place(session: Session, watch: WatchRow, now: datetime) -> int | None:
    """Return the place, from 1, of a search or a new publication list that waits for its source."""
    if watch.kind not in _AWAITED_KINDS or watch.polled_at or watch.failures:
        return None
    ahead = tuple_(WatchRow.due_at, WatchRow.id) < (watch.due_at, watch.id)
    query = select(func.count()).where(WatchRow.source == watch.source, _URGENT, ahead)
    return 1 + session.exec(query.where(due.owed(WatchRow, now))).one()


def failing_sources(session: Session, kind: WatchKind) -> set[str]:
    """Return the sources at which the last poll of a watch of this kind failed."""
    query = select(WatchRow.source).where(WatchRow.kind == kind, WatchRow.failures > 0)
    return set(session.exec(query))


def any_failed_with(session: Session, error: str) -> bool:
    return session.exec(select(exists().where(col(WatchRow.error) == error))).one()


def retry_now(session: Session, source: str) -> None:
    """End the pauses of a source's failed watches, because it has recovered."""
    failed = (col(WatchRow.source) == source, col(WatchRow.failures) > 0, ~col(WatchRow.refused))
    session.exec(update(WatchRow).where(*failed).values(retry_at=None))


def unpin(session: Session, kinds: Collection[WatchKind]) -> None:
    session.exec(update(WatchRow).where(col(WatchRow.kind).in_(kinds)).values(pinned=False))


def drop_unwatched(session: Session) -> None:
    """Delete the watches that serve nobody. Searches expire by age instead."""
    kept = or_(col(WatchRow.pinned), _IS_WATCHED, WatchRow.kind == WatchKind.SEARCH)
    session.exec(delete(WatchRow).where(~kept))


def drop_searches(session: Session, before: datetime) -> None:
    """Delete the searches that were answered before this time, or have waited since then."""
    old = func.coalesce(WatchRow.polled_at, WatchRow.due_at) < before
    session.exec(delete(WatchRow).where(col(WatchRow.kind) == WatchKind.SEARCH, old))
