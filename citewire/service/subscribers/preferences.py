"""Changes a subscriber's delivery settings and other preferences."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from zoneinfo import available_timezones

from citewire.model.errors import InputError
from citewire.model.preferences import LONGEST_DIGEST, Channel, Preferences
from citewire.model.schedule import Schedule
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.store import close_papers, due, subscribers


@cache
def timezones() -> list[str]:
    regions = ("Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Europe")
    known = available_timezones()
    return ["UTC", *sorted(z for z in known if z.startswith((*regions, "Indian", "Pacific")))]


def check_delivery(schedule: Schedule, length: int) -> None:
    if schedule.timezone not in timezones():
        raise InputError("Choose a time zone from the list, such as Europe/Berlin.")
    if schedule.weekday not in range(7) or schedule.hour not in range(24):
        raise InputError("Choose a day and an hour from the lists.")
    if not 1 <= length <= LONGEST_DIGEST:
        raise InputError(f"A digest holds from 1 to {LONGEST_DIGEST} papers. Choose such a length.")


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
    """Save the delivery settings. This also resubscribes someone who left."""
    check_delivery(schedule, length)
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
        row.unsubscribed_at = row.stop_reason = None
        if paused:
            due.finish(row, None)
            row.waiting_since = None
        elif not due.is_owed(row, now):
            row.due_at = now if row.seen_version is None else row.schedule_after(now)
            if close_papers.watched_drafts(session, [row.id])[row.id]:
                row.schedule_watch(now)
    plan.plan(app, row)


def change(
    app: Installation, subscriber_id: int, how: Callable[[Preferences], Preferences]
) -> None:
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        row.preferences = how(row.preferences)
    plan.plan(app, row)
