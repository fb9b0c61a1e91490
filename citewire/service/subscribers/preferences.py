"""Changes a subscriber's delivery settings, follows and mutes."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from zoneinfo import available_timezones

from citewire.model import identifiers, names
from citewire.model.errors import InputError
from citewire.model.preferences import LONGEST_DIGEST, Channel, Preferences
from citewire.model.rules import Rule, Topic
from citewire.model.schedule import Schedule
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.store import due, people, subscribers

_MOST_RULES = 100
_LONGEST_VALUE = 100


@cache
def timezones() -> list[str]:
    regions = ("Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Europe")
    known = available_timezones()
    return ["UTC", *sorted(z for z in known if z.startswith((*regions, "Indian", "Pacific")))]


def set_delivery(
    app: Installation,
    subscriber_id: int,
    schedule: Schedule,
    *,
    length: int,
    channel: Channel,
    paused: bool,
    classic: bool,
    person: bool,
) -> None:
    """Save the delivery settings. Unless `paused`, this also resubscribes someone who left."""
    if schedule.timezone not in timezones():
        raise InputError("Choose a time zone from the list, such as Europe/Berlin.")
    if schedule.weekday not in range(7) or schedule.hour not in range(24):
        raise InputError("Choose a day and an hour from the lists.")
    if not 1 <= length <= LONGEST_DIGEST:
        raise InputError(f"A digest holds from 1 to {LONGEST_DIGEST} papers. Choose such a length.")
    now = app.clock.now()
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        row.preferences = replace(
            row.preferences,
            schedule=schedule,
            length=length,
            channel=channel,
            paused=paused,
            classic=classic,
            person=person,
        )
        if paused:
            due.finish(row, None)
            row.waiting_since = None
        elif not due.is_owed(row, now):
            row.unsubscribed_at = None
            row.due_at = now if row.seen_version is None else schedule.next_after(now)
    plan.plan(app, row)


def add_rule(app: Installation, subscriber_id: int, topic: Topic, typed: str, follow: bool) -> None:
    """Follow or mute something, replacing any earlier rule about it."""
    rule = Rule(topic, _checked(topic, " ".join(typed.split())), follow)
    if topic is Topic.AUTHOR and identifiers.pid(rule.value):
        with app.database.read() as session:
            if person := people.get(session, rule.value):
                rule = replace(rule, name=names.without_number(person.name))

    def add(preferences: Preferences) -> Preferences:
        others = _without(preferences, topic, rule.value).rules
        if len(others) >= _MOST_RULES:
            raise InputError(f"You can follow and mute {_MOST_RULES} things. Remove one first.")
        return replace(preferences, rules=(*others, rule))

    change(app, subscriber_id, add)


def remove_rule(app: Installation, subscriber_id: int, topic: Topic, value: str) -> None:
    change(app, subscriber_id, lambda preferences: _without(preferences, topic, value))


def change(
    app: Installation, subscriber_id: int, how: Callable[[Preferences], Preferences]
) -> None:
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        row.preferences = how(row.preferences)
    plan.plan(app, row)


def _without(preferences: Preferences, topic: Topic, value: str) -> Preferences:
    same = (topic, names.fold(value))
    kept = (rule for rule in preferences.rules if (rule.topic, names.fold(rule.value)) != same)
    return replace(preferences, rules=tuple(kept))


def _checked(topic: Topic, value: str) -> str:
    if not names.fold(value) or len(value) > _LONGEST_VALUE:
        raise InputError(f"Type the {topic}, in at most {_LONGEST_VALUE} characters.")
    if topic is Topic.AUTHOR:
        return identifiers.pid(value) or names.tidy(value)
    if topic is Topic.CATEGORY:
        parts = re.fullmatch(r"([a-z]+(?:-[a-z]+)?)(?:\.([a-z]{2})|(\.[a-z-]+))?", value.lower())
        if not parts:
            raise InputError(f"{value!r} is not an arXiv category. Write it like cs.CL or hep-th.")
        return parts[1] + (f".{parts[2].upper()}" if parts[2] else parts[3] or "")
    return value
