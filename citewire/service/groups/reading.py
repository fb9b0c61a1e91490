"""A group's reading list: a collection of the group's, whose papers have dates and presenters."""

import re
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from zoneinfo import ZoneInfo

from sqlmodel import Session

from citewire.formats.bibliographies.pasted_ids import identifier_in, is_link
from citewire.model import names
from citewire.model.errors import InputError, NotFoundError
from citewire.model.paper import Paper
from citewire.service.catalog import on_demand
from citewire.service.collections import notes, saved
from citewire.service.discovery import search
from citewire.service.groups import access
from citewire.service.installation import Installation
from citewire.service.privacy import visible_paper
from citewire.service.subscribers.display_names import display_names
from citewire.store import catalog, groups
from citewire.store import saved as saved_rows
from citewire.store.tables.groups import GroupRow, MeetingRow

_CHOICES = 5
_YEARS = range(2000, 2100)
_TIME = re.compile(r"([01]?\d|2[0-3])[:.]([0-5]\d)(?::00)?", re.ASCII)


class Stage(StrEnum):
    """The parts of the list, in their order."""

    PLANNED = "Coming up"
    SUGGESTED = "No date yet"
    DISCUSSED = "Discussed"


@dataclass(frozen=True, slots=True)
class Entry:
    paper: Paper
    stage: Stage
    meeting: MeetingRow | None
    presenter: str | None
    added_by: str | None
    notes: list[tuple[str, str]]
    """Those that are shown to the group, each after its author's name."""


class UnclearTitleError(InputError):
    def __init__(self, choices: list[Paper]) -> None:
        super().__init__(
            "Choose the paper that you mean, or give its DOI, arXiv id or PMID."
            if choices
            else "The catalog has no paper with this title. Give its DOI, arXiv id or PMID."
        )
        self.choices = choices


def collection_id(app: Installation, group: GroupRow) -> int:
    with app.database.read() as session:
        return groups.reading_list(session, group.id).id


def entries(app: Installation, group: GroupRow, offset: int, limit: int) -> list[Entry]:
    """Returns a page of the list. Of papers without a date, those with the most notes lead."""
    today = app.clock.now().astimezone(ZoneInfo(group.preferences.schedule.timezone)).date()
    with app.database.read() as session:
        listed = groups.reading_list(session, group.id).id
        added = saved_rows.keys(session, [listed], public_only=True)
        shown = notes.readable(session, None, [listed])
        meetings = groups.meetings(session, group.id)

        def place(key: str) -> tuple[Stage, float, object]:
            if not ((meeting := meetings.get(key)) and meeting.day):
                return Stage.SUGGESTED, -len(shown.get(key, ())), added[key]
            stage = Stage.PLANNED if meeting.day >= today else Stage.DISCUSSED
            return stage, abs((meeting.day - today).days), meeting.time

        order = sorted(added, key=lambda key: ([*Stage].index(place(key)[0]), *place(key)[1:]))
        keys = order[offset : offset + limit]
        papers, adders = catalog.papers(session, keys), groups.who_added(session, listed)
        called = display_names(row for row, _ in groups.members(session, group.id))
    return [
        Entry(
            papers[key],
            place(key)[0],
            meeting := meetings.get(key),
            called.get(meeting.presenter_id or 0) if meeting else None,
            called.get(adders.get(key, 0)),
            [(called[note.author_id], note.text) for note in shown.get(key, ())],
        )
        for key in keys
    ]


def dated(session: Session, group: GroupRow) -> list[tuple[Paper, MeetingRow]]:
    """Returns the listed papers that have a date."""
    meetings = {key: row for key, row in groups.meetings(session, group.id).items() if row.day}
    listed = saved_rows.holding(session, [groups.reading_list(session, group.id).id], meetings)
    papers = catalog.papers(session, listed)
    return [(papers[key], row) for key, row in meetings.items() if key in listed]


def recommend(app: Installation, group_id: int, subscriber_id: int, typed: str, note: str) -> None:
    """Adds a paper by its id, link or title. A note is shown, and replaces the member's last one.

    A paper that the catalog lacks is fetched and then added, which `PaperAwaitedError` says.
    """
    note = notes.cleaned(note)
    listed = collection_id(app, access.as_member(app, subscriber_id, group_id).group)
    purpose = on_demand.Purpose(listed, note)
    key = on_demand.require(app, subscriber_id, _id_of(app, typed), purpose)
    saved.save(app, subscriber_id, key, listed)
    if note:
        notes.write(app, subscriber_id, listed, key, note, is_shown=True)


def schedule(
    app: Installation,
    group_id: int,
    subscriber_id: int,
    paper_id: str,
    *,
    day: str = "",
    time: str = "",
    presenter_id: int | None = None,
) -> None:
    """Sets or clears a listed paper's date and presenter. Any member may."""
    when = _moment(day.strip(), time.strip())
    with app.database.write() as session:
        group = groups.lock(session, access.require(session, subscriber_id, group_id).group.id)
        key = visible_paper(session, paper_id).id
        if not saved_rows.holding(session, [groups.reading_list(session, group.id).id], [key]):
            raise NotFoundError("That paper is not on the list. Recommend it first.")
        if presenter_id not in (None, *(row.id for row, _ in groups.members(session, group.id))):
            raise InputError("The presenter must be a member of the group. Choose another.")
        # The same row is changed, since calendars know the meeting by its identifier.
        new = MeetingRow(group_id=group.id, identifier=key, changed_at=app.clock.now())
        session.add(row := groups.meetings(session, group.id).get(key, new))
        row.day, row.time = when
        row.presenter_id, row.changed_at = presenter_id, new.changed_at


def _id_of(app: Installation, typed: str) -> str:
    """Returns an id or link as it is, and for a title the key of the one paper that has it."""
    with app.database.read() as session:
        if on_demand.known_key(app, session, typed) or identifier_in(typed) or is_link(typed):
            return typed
    if not (words := names.fold(typed)):
        raise InputError("Give a paper's title, link, arXiv id, DOI or PMID.")
    found = search.search(app, words[: search.LONGEST_TEXT]).papers
    same = [paper for paper in found if names.fold(paper.title) == words]
    if len(same) != 1:
        raise UnclearTitleError((same or found)[:_CHOICES])
    return same[0].id


def _moment(day: str, time: str) -> tuple[date | None, str]:
    try:
        chosen = date.fromisoformat(day) if day else None
    except ValueError:
        chosen = None
    if (day or time) and not (chosen and chosen.year in _YEARS):
        raise InputError("Give a date in this century, written like 2027-03-31.")
    if not time:
        return chosen, ""
    if not (parts := _TIME.fullmatch(time)):
        raise InputError("Write the time like 14:30, or leave it empty.")
    return chosen, f"{parts[1]:0>2}:{parts[2]}"
