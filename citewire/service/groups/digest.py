"""Builds a group's digest, keeps it, and puts it in the outboxes of mail and chat."""

import logging
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.model.digest import Digest
from citewire.model.errors import InputError
from citewire.model.preferences import Channel
from citewire.service.delivery import chat, reasons
from citewire.service.digests import summaries
from citewire.service.groups.choice import Choice, choose
from citewire.service.installation import Installation
from citewire.service.polling import plan, readiness
from citewire.store import alerts, catalog, digests, due, groups, outbox
from citewire.store.tables.groups import BY_VOTE, GroupRow, MemberRow

_log = logging.getLogger(__name__)

_LEASE = timedelta(minutes=10)
_LOOK_AGAIN = timedelta(seconds=30)
_LONGEST_WAIT = timedelta(hours=1)


@dataclass(frozen=True, slots=True)
class Queued:
    digest: Digest
    message_ids: tuple[int, ...] = ()
    post_ids: tuple[int, ...] = ()


def build_due(app: Installation, group_ids: Collection[int]) -> None:
    """Builds the due digests. One that fails, or waits for its members' sources, stays due."""
    with app.database.write() as session:
        leased = due.lease(session, GroupRow, group_ids, app.clock.now(), _LEASE)
    for group in leased:
        try:
            began = _waiting_since(group, app.clock.now())
            if app.clock.now() - began > _LONGEST_WAIT or is_ready(app, group):
                _commit(app, group, choose(app, group, None))
            else:
                _postpone(app, group, _LOOK_AGAIN, began)
        except Exception as error:
            _log.exception("The digest of group %d failed.", group.id)
            with app.database.write() as session:
                if row := session.get(GroupRow, group.id):
                    due.fail(row, f"{type(error).__name__}: {error}", app.clock.now())


def build_now(app: Installation, group_id: int, since: str | None = None) -> Queued:
    """Builds a digest at once. With `since`, it also chooses from older papers.

    If nothing fits, the group's next digest stays due when it was.
    """
    with app.database.write() as session:
        leased = due.lease(session, GroupRow, [group_id], app.clock.now(), _LEASE, early=True)
    if not leased:
        raise InputError("Another process is building this group's digest now. It will send it.")
    try:
        choice = choose(app, leased[0], since)
        if not choice.digest.is_empty:
            return _commit(app, leased[0], choice)
    except BaseException:
        _postpone(app, leased[0], timedelta())
        raise
    _postpone(app, leased[0], timedelta())
    return Queued(choice.digest)


def preview(app: Installation, group: GroupRow) -> Digest:
    """Returns the digest that the group would get now. Nothing is stored."""
    return choose(app, group, None).digest


def is_ready(app: Installation, group: GroupRow) -> bool:
    """Returns whether the members' sources have answered."""
    if app.settings.offline:
        return True
    with app.database.read() as session:
        members = groups.subscribed(session, group.id)
    if not all(readiness.is_ready(app, subscriber) for subscriber, _ in members):
        return False
    # An answer can call for more polls, as when arXiv's word counts show a topic's categories.
    plan.plan_changed(app, (subscriber for subscriber, _ in members))
    return all(readiness.is_ready(app, subscriber) for subscriber, _ in members)


def _waiting_since(group: GroupRow, now: datetime) -> datetime:
    """Returns when the digest began to wait for its members' sources.

    The wait starts again after a time in which no service ran, since nothing was polled.
    """
    due_at = group.due_at or now
    return now if now - max(group.retry_at or due_at, due_at) > _LONGEST_WAIT else due_at


def _postpone(
    app: Installation, group: GroupRow, wait: timedelta, due_at: datetime | None = None
) -> None:
    with app.database.write() as session:
        if row := session.get(GroupRow, group.id):
            row.due_at = due_at or row.due_at
            due.postpone(row, app.clock.now() + wait)


def _commit(app: Installation, leased: GroupRow, choice: Choice) -> Queued:
    """Saves the digest, its messages, its post and the next due time in one transaction."""
    with app.database.write() as session:
        group = session.get(GroupRow, leased.id, with_for_update=True)
        # It may have been deleted, or another worker may have taken over.
        if not group or group.leased_until != leased.leased_until:
            return Queued(replace(choice.digest, items=(), alerts=()))
        group.seen_version = choice.version
        due.finish(group, group.preferences.schedule.next_after(choice.digest.created_at))
        alerts.advance(session, choice.alert_versions)
        if (digest := _as_of_now(session, group, choice)).is_empty:
            return Queued(digest)
        digests.add(session, group, digest)
        brought = [(hit.paper.id, one.id) for one in digest.alerts for hit in one.hits]
        brought += ((item.paper.id, BY_VOTE) for item in digest.items)
        groups.record_sent(session, group.id, brought)
        digest = summaries.attach(app, session, digest)
        summaries.request(app, session, [digest])
        message_ids = []
        for row, _ in groups.subscribed(session, group.id):
            if row.email and not row.preferences.paused and row.preferences.channel != Channel.FEED:
                message = app.composer.group_digest(
                    row.email, row.uid, group.name, group.uid, digest
                )
                message_ids.append(outbox.add(session, message, digest.created_at, row.id))
        post_id = chat.enqueue(session, group, digest, {i.paper.id: i.why for i in digest.items})
        return Queued(digest, tuple(message_ids), (post_id,) if post_id else ())


def _as_of_now(session: Session, group: GroupRow, choice: Choice) -> Digest:
    """Since the choice, papers may have merged with sent ones, and alerts and members have gone."""
    digest, sent = choice.digest, groups.already_sent(session, group.id)
    keys = catalog.keys(session, [item.paper.id for item in digest.items])
    present = {row.id for row in alerts.rows_of(session, group)}
    if any(
        not (member := session.get(MemberRow, (group.id, number))) or shared > member.shares_reasons
        for number, shared in choice.members.items()
    ):
        digest = reasons.left_out_of(digest)
    return replace(
        digest,
        items=tuple(item for item in digest.items if keys[item.paper.id] not in sent),
        alerts=tuple(one for one in digest.alerts if one.id in present),
    )
