"""Changes a group's name, topics and schedule. The caller has checked who may."""

from collections.abc import Sequence
from dataclasses import replace

from sqlmodel import Session

from citewire.model import names
from citewire.model.errors import InputError
from citewire.model.schedule import Schedule
from citewire.model.text import one_line
from citewire.service.delivery import reasons
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.subscribers.preferences import check_delivery
from citewire.service.subscribers.topics import interests_for
from citewire.store import due, groups
from citewire.store.tables.groups import GroupRow

LONGEST_NAME = 80
MOST_TOPICS = 20


def find(session: Session, name: str) -> GroupRow | None:
    wanted = one_line(name).casefold()
    return next((row for row in groups.every(session) if row.name.casefold() == wanted), None)


def free_name(session: Session, typed: str, group: GroupRow | None = None) -> str:
    """Returns the name as it is stored. Commands find a group by it, so no other may have it."""
    name = " ".join(typed.split())
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise InputError(f"Give the group a name of up to {LONGEST_NAME} characters.")
    if find(session, name) not in (None, group):
        raise InputError(f"The name “{name}” is taken. Add a word, such as your department.")
    return name


def change(
    app: Installation,
    group: GroupRow,
    *,
    name: str | None = None,
    schedule: Schedule | None = None,
    length: int | None = None,
) -> GroupRow:
    """Changes what is given. A digest that is due stays due, and a first one comes no later."""
    now = app.clock.now()
    with app.database.write() as session:
        row = groups.lock(session, group.id)
        before = row.preferences
        schedule, length = schedule or before.schedule, before.length if length is None else length
        check_delivery(schedule, length)
        row.preferences = replace(before, schedule=schedule, length=length)
        if schedule != before.schedule and not due.is_owed(row, now):
            is_early = row.due_at and row.due_at < before.schedule.next_after(now)
            row.due_at = row.due_at if is_early else schedule.next_after(now)
        if name is not None and (name := free_name(session, name, row)) != row.name:
            reasons.withdraw_from_mail(session, row)  # Later, the old name would not find it.
            row.name = groups.reading_list(session, row.id).name = name
    return row


def add_topics(app: Installation, group: GroupRow, topics: Sequence[str]) -> GroupRow:
    added = interests_for(app, topics)
    with app.database.write() as session:
        row = groups.lock(session, group.id)
        before = row.preferences.interests
        every = {names.fold(topic.words): topic for topic in (*before, *added)}
        if len(every) > max(MOST_TOPICS, len(before)):
            raise InputError(f"A group can have {MOST_TOPICS} topics. Remove one first.")
        row.preferences = replace(row.preferences, interests=tuple(every.values()))
    plan.plan_group(app, row)
    return row


def remove_topics(app: Installation, group: GroupRow, topics: Sequence[str]) -> None:
    """Removes these topics. Removing one twice changes nothing."""
    unwanted = set(map(names.fold, topics))
    with app.database.write() as session:
        row = groups.lock(session, group.id)
        kept = (t for t in row.preferences.interests if names.fold(t.words) not in unwanted)
        row.preferences = replace(row.preferences, interests=tuple(kept))
    plan.plan_group(app, row)
