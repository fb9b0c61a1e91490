"""A group's meetings as an iCalendar feed (RFC 5545). Each member has their own address for it."""

import hashlib
from datetime import UTC, datetime, time, timedelta
from urllib.parse import quote
from zoneinfo import ZoneInfo

from citewire.display.links import BadLinkError
from citewire.display.paper_text import text_of
from citewire.model.text import one_line
from citewire.service import hold
from citewire.service.groups import access, reading
from citewire.service.installation import Installation
from citewire.service.subscribers.display_names import display_names
from citewire.store import groups
from citewire.store.tables.groups import new_calendar_key

_MEETING = timedelta(hours=1)


def feed(app: Installation, key: str) -> bytes:
    """Returns the calendar. It has no notes, since calendars are often shared or hosted outside."""
    from icalendar import Calendar, Event, Timezone

    with app.database.read() as session:
        if not (member := groups.by_calendar_key(session, key)):
            raise BadLinkError("There is no calendar at this address. Your group's page has one.")
        hold.check(session)
        group = access.require(session, member.subscriber_id, member.group_id).group
        meetings = reading.dated(session, group)
        called = display_names(row for row, _ in groups.members(session, group.id))
    calendar = Calendar.new(uid=group.uid, name=group.name, prodid="-//Citewire//Groups//EN")
    calendar.add_component(Timezone.from_tzid("UTC"))  # A calendar with no component is invalid.
    zone = ZoneInfo(group.preferences.schedule.timezone)
    for paper, meeting in meetings:
        assert meeting.day
        text, page = text_of(paper), f"{app.links.site}/papers/{quote(paper.id)}"
        presenter = called.get(meeting.presenter_id or 0)
        lines = (presenter and f"Presenter: {presenter}", text.byline, text.url, page)
        at = meeting.time and datetime.combine(meeting.day, time.fromisoformat(meeting.time), zone)
        event = Event.new(
            uid=hashlib.sha256(f"{group.uid} {meeting.identifier}".encode()).hexdigest()[:32],
            stamp=meeting.changed_at,
            last_modified=meeting.changed_at,
            start=at.astimezone(UTC) if at else meeting.day,
            end=at.astimezone(UTC) + _MEETING if at else meeting.day + timedelta(days=1),
            summary=one_line(f"{group.name}: {text.title}"),
            description="\n".join(one_line(line) for line in lines if line),
            url=page,
        )
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def renew(app: Installation, group_id: int, subscriber_id: int) -> None:
    """Gives the member's calendar a new address. The old one stops working."""
    with app.database.write() as session:
        access.require(session, subscriber_id, group_id).member.calendar_key = new_calendar_key()
