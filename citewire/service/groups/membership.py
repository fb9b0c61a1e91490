"""Creates and changes groups, and lets members leave them."""

import secrets
from collections.abc import Sequence
from dataclasses import replace

from sqlmodel import Session

from citewire.display.links import Purpose
from citewire.model import names
from citewire.model.errors import InputError, NotFoundError
from citewire.model.preferences import LONGEST_DIGEST, Preferences
from citewire.model.schedule import Cadence
from citewire.service.delivery import reasons
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.subscribers.topics import interests_for
from citewire.store import groups, subscribers
from citewire.store.tables.groups import GroupRow, MemberRow
from citewire.store.tables.subscribers import SubscriberRow

_LONGEST_NAME = 80


def named(app: Installation, name: str) -> GroupRow:
    with app.database.read() as session:
        if group := _find(session, name):
            return group
    raise NotFoundError(f"There is no group {name!r}. `citewire groups list` shows the groups.")


def save(
    app: Installation,
    name: str,
    members: Sequence[SubscriberRow] = (),
    *,
    topics: Sequence[str] = (),
    cadence: Cadence | None = None,
    length: int | None = None,
) -> GroupRow:
    """Adds members and topics to a group. A new group is created, with a digest due at once."""
    name, now = " ".join(name.split()), app.clock.now()
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
        raise InputError(f"Give the group a name of up to {_LONGEST_NAME} characters.")
    if length is not None and not 1 <= length <= LONGEST_DIGEST:
        raise InputError(f"A digest holds from 1 to {LONGEST_DIGEST} papers. Choose such a length.")
    added = interests_for(app, topics)
    with app.database.write() as session:
        group = _find(session, name) or GroupRow(
            uid=secrets.token_urlsafe(12), name=name, due_at=now, preferences=Preferences()
        )
        before = group.preferences
        interests = {names.fold(topic.words): topic for topic in (*before.interests, *added)}
        schedule = replace(before.schedule, cadence=cadence or before.schedule.cadence)
        group.preferences = replace(
            before,
            schedule=schedule,
            length=length or before.length,
            interests=tuple(interests.values()),
        )
        if cadence and group.due_at and group.due_at > now:
            group.due_at = schedule.next_after(now)
        if (members or added) and group.seen_version is None:  # No digest has had papers yet.
            group.due_at = min(group.due_at or now, now)
        session.add(group)
        session.flush()
        groups.add_members(session, group.id, [member.id for member in members])
        everyone = groups.members(session, group.id)
    if group.preferences.interests:  # A group's topics are watched through its members.
        plan.plan_changed(app, (subscriber for subscriber, _ in everyone))
    return group


def remove(
    app: Installation, group: GroupRow, members: Sequence[SubscriberRow], topics: Sequence[str] = ()
) -> None:
    """Takes members and topics out of a group."""
    unwanted = set(map(names.fold, topics))
    with app.database.write() as session:
        row = session.get_one(GroupRow, group.id, with_for_update=True)
        present = {names.fold(topic.words): topic for topic in row.preferences.interests}
        if unknown := unwanted - present.keys():
            raise InputError(f"{row.name} has no topic {min(unknown)!r}. See: citewire groups list")
        kept = tuple(topic for words, topic in present.items() if words not in unwanted)
        row.preferences = replace(row.preferences, interests=kept)
        for member in members:
            if not session.get(MemberRow, (row.id, member.id)):
                raise InputError(f"{member.email} is not in {row.name}. See: citewire groups list")
            groups.remove_member(session, row.id, member.id)
        if members:
            reasons.withdraw(session, row)


def delete(app: Installation, group: GroupRow) -> None:
    """Deletes a group with its webhook and recommendations. Its members stay subscribed."""
    with app.database.write() as session:
        reasons.withdraw(session, group)
        session.delete(session.get_one(GroupRow, group.id))


def member_of(session: Session, group_id: int, subscriber_id: int) -> MemberRow:
    """Returns the membership. To anyone else, a group looks as if it did not exist."""
    for group, member in groups.of(session, subscriber_id):
        if group.id == group_id:
            return member
    raise NotFoundError("You are not a member of this group.")


def share_reasons(app: Installation, group_id: int, subscriber_id: int, shared: bool) -> None:
    with app.database.write() as session:
        member = member_of(session, group_id, subscriber_id)
        if member.shares_reasons and not shared:
            reasons.withdraw(session, session.get_one(GroupRow, group_id))
        member.shares_reasons = shared


def by_link(app: Installation, token: str) -> tuple[GroupRow, SubscriberRow] | None:
    """Returns the group and member of a link for leaving, or None if they have left."""
    group_uid, uid = app.links.read(Purpose.LEAVE_GROUP, token)
    with app.database.read() as session:
        group, subscriber = groups.by_uid(session, group_uid), subscribers.by_uid(session, uid)
        if group and subscriber and session.get(MemberRow, (group.id, subscriber.id)):
            return group, subscriber
    return None


def name_of(member: SubscriberRow) -> str:
    """Returns what the group calls a member: their name, or else the start of their address."""
    if member.names:
        return names.without_number(member.names[0])
    return str(member.email).partition("@")[0]


def _find(session: Session, name: str) -> GroupRow | None:
    wanted = " ".join(name.split()).casefold()
    return next((row for row in groups.every(session) if row.name.casefold() == wanted), None)
