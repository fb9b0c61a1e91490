"""Creates and deletes groups, and changes who is in them. The caller has checked who may."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from sqlmodel import Session

from citewire.display.links import Purpose
from citewire.model import names
from citewire.model.errors import InputError, NotFoundError
from citewire.model.preferences import Preferences
from citewire.model.schedule import Cadence, Schedule
from citewire.service.delivery import reasons
from citewire.service.groups import access, settings
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.subscribers.display_names import display_names
from citewire.service.subscribers.preferences import check_delivery
from citewire.service.subscribers.topics import interests_for
from citewire.store import groups, subscribers
from citewire.store.tables.groups import GroupRow, MemberRow
from citewire.store.tables.saved import CollectionRow
from citewire.store.tables.subscribers import SubscriberRow

MOST_OWNED = 10


@dataclass(frozen=True, slots=True)
class Member:
    """A member, as the others see them."""

    id: int
    name: str
    is_owner: bool
    has_unsubscribed: bool


def named(app: Installation, name: str) -> GroupRow:
    with app.database.read() as session:
        if group := settings.find(session, name):
            return group
    raise NotFoundError(f"There is no group {name!r}. `citewire groups list` shows the groups.")


def create(app: Installation, owner: SubscriberRow, name: str) -> GroupRow:
    """Creates a group in its owner's time zone. Doing so twice returns the same group."""
    access.refuse_if_away(owner)
    now = app.clock.now()
    with app.database.write() as session:
        subscribers.lock(session, owner.id)
        owned = [group for group, member in groups.of(session, owner.id) if member.is_owner]
        if (same := settings.find(session, name)) and same in owned:
            return same
        if len(owned) >= MOST_OWNED:
            raise InputError(f"You can own {MOST_OWNED} groups. Hand one over, or delete one.")
        group = _add(session, name, Schedule(timezone=owner.preferences.schedule.timezone), now)
        groups.add_members(session, group.id, [owner.id], now)
        groups.set_owner(session, group.id, owner.id)
    return group


def save(
    app: Installation,
    name: str,
    members: Sequence[SubscriberRow] = (),
    *,
    owner: SubscriberRow | None = None,
    topics: Sequence[str] = (),
    cadence: Cadence | None = None,
    length: int | None = None,
) -> GroupRow:
    """Creates or extends a group for the operator, whose members need no invitation.

    If the group has had no digest yet, one is due at once.
    """
    now, joining = app.clock.now(), [*members, *filter(None, [owner])]
    # Bad input must be refused before anything has changed.
    check_delivery(Schedule(), 1 if length is None else length)
    interests_for(app, topics)
    with app.database.write() as session:
        group = settings.find(session, name) or _add(session, name, Schedule(), now)
        groups.add_members(session, group.id, [row.id for row in joining], now)
        if owner:
            groups.set_owner(session, group.id, owner.id)
    schedule = replace(group.preferences.schedule, cadence=cadence) if cadence else None
    settings.change(app, group, schedule=schedule, length=length)
    if joining or topics:
        bring_first_digest_forward(app, group, now)
    return settings.add_topics(app, group, topics)


def bring_first_digest_forward(app: Installation, group: GroupRow, latest: datetime) -> None:
    """Makes a digest due by this time, unless one has had papers already."""
    with app.database.write() as session:
        row = groups.lock(session, group.id)
        if row.seen_version is None:
            row.due_at = min(row.due_at or latest, latest)


def members_of(app: Installation, group: GroupRow) -> list[Member]:
    with app.database.read() as session:
        rows = groups.members(session, group.id)
    called = display_names(row for row, _ in rows)
    return [Member(row.id, called[row.id], m.is_owner, row.has_unsubscribed) for row, m in rows]


def hand_over(app: Installation, group: GroupRow, subscriber_id: int) -> None:
    with app.database.write() as session:
        groups.lock(session, group.id)
        if subscriber_id not in (row.id for row, _ in groups.subscribed(session, group.id)):
            raise InputError("Choose a member who gets the group's digests as its new owner.")
        groups.set_owner(session, group.id, subscriber_id)


def remove(
    app: Installation, group: GroupRow, members: Sequence[SubscriberRow], topics: Sequence[str] = ()
) -> None:
    """Takes members and topics out of a group for the operator, who is told of any it lacks."""
    present = {names.fold(topic.words) for topic in group.preferences.interests}
    if unknown := set(map(names.fold, topics)) - present:
        raise InputError(f"{group.name} has no topic {min(unknown)!r}. See: citewire groups list")
    ids = {member.id for member in members_of(app, group)}
    if outsider := next((row for row in members if row.id not in ids), None):
        raise InputError(f"{outsider.email} is not in {group.name}. See: citewire groups list")
    settings.remove_topics(app, group, topics)
    remove_members(app, group, [row.id for row in members])


def remove_members(app: Installation, group: GroupRow, subscriber_ids: Sequence[int]) -> None:
    """Removes those who are members. If the owner goes and nobody is left, the group ends."""
    with app.database.write() as session:
        row = groups.lock(session, group.id)
        leaving = [one for one, _ in groups.members(session, row.id) if one.id in subscriber_ids]
        reasons.remove_members(session, row, leaving)
    plan.plan_changed(app, leaving)


def delete(app: Installation, group: GroupRow) -> None:
    """Deletes a group with its digests, alerts, reading list and webhook."""
    with app.database.write() as session:
        row = groups.lock(session, group.id)
        former = [one for one, _ in groups.members(session, row.id)]
        reasons.withdraw(session, row)
        session.delete(row)
    plan.plan_changed(app, former)


def share_reasons(app: Installation, group_id: int, subscriber_id: int, shared: bool) -> None:
    with app.database.write() as session:
        found = access.require(session, subscriber_id, group_id)
        if found.member.shares_reasons and not shared:
            reasons.withdraw(session, found.group)
        found.member.shares_reasons = shared


def by_link(app: Installation, token: str) -> access.Membership | None:
    """Returns the membership that a link for leaving ends, or None if it has ended."""
    group_uid, uid = app.links.read(Purpose.LEAVE_GROUP, token)
    with app.database.read() as session:
        group, subscriber = groups.by_uid(session, group_uid), subscribers.by_uid(session, uid)
        if group and subscriber and (member := session.get(MemberRow, (group.id, subscriber.id))):
            return access.Membership(group, member)
    return None


def _add(session: Session, name: str, schedule: Schedule, now: datetime) -> GroupRow:
    group = GroupRow(
        uid=secrets.token_urlsafe(12),
        name=settings.free_name(session, name),
        due_at=schedule.next_after(now),
        preferences=Preferences(schedule),
    )
    session.add(group)
    session.flush()
    session.add(CollectionRow(group_id=group.id, name=group.name))
    return group
