"""When and where each paper of a conference is presented, from the programme's table."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import table, workbook
from citewire.formats.bibliographies.columns import Role, find_columns
from citewire.formats.bibliographies.title_lines import lines_of
from citewire.formats.limits import UPLOAD
from citewire.formats.text import from_tex, strip_markup
from citewire.model import names

# Patterns for a whole heading, folded, and without spaces or a remark such as "(CEST)".
_HEADINGS = {
    "day": "(session)?(day|date)|weekday",
    "start": "(session|talk)?(time(slot)?|slot|start(s|time)?|begins?|when|from)|dateandtime",
    "end": "(session|talk)?(ends?(time)?|until|to)",
    "room": "(session)?(room|hall|location|place|where)(name|number|no)?",
    "session": "(session|track)(name|title)?",
}
_REMARK = re.compile(r"\([^()]*\)|\[[^][]*\]")
_CLOCK = re.compile(r"(?<![\d.])(\d\d?)(?:[:.h](\d\d)(?![\d.])|(?= ?[ap]\.?m)) ?([ap]\.?m)?", re.I)
_EARLIEST_HOUR = 7
"""A talk at 1:30 is in the afternoon."""
_LONGEST_FILE = 20 << 20
_SAMPLE_ROWS = 40
_LONGEST_CELL = 200


@dataclass(frozen=True, slots=True)
class Slot:
    """Each part is as the programme spells it, and may be empty."""

    time: str
    room: str
    session: str


def title_key(title: str) -> str:
    """Return the key under which `slots` has a title that was read from the same file."""
    return names.fold(from_tex(strip_markup(title)))


def slots(stream: BinaryIO) -> dict[str, Slot]:
    """Return each title's slot, in the order of the programme. Most files have none."""
    if workbook.recognises(stream):
        sheets = workbook.sheets(stream, UPLOAD).values()
        return {key: slot for rows in sheets for key, slot in _slots(rows)}
    text = "\n".join(lines_of(stream, _LONGEST_FILE).values())
    return dict(_slots(table.rows_of(text)))


def in_order(times: Iterable[str]) -> list[str]:
    """Sort the times of each day, since a programme may go room by room. Days stay in order."""
    days: dict[str, int] = {}

    def moment(time: str) -> tuple[int, int, int]:
        if not (clock := _CLOCK.search(time)):
            return days.setdefault(time, len(days)), 0, 0
        hour, half = int(clock[1]), (clock[3] or "")[:1].lower()
        if half or hour < _EARLIEST_HOUR:
            hour = hour % 12 + 12 * (half != "a")
        return days.setdefault(time[: clock.start()], len(days)), hour, int(clock[2] or 0)

    return sorted(times, key=moment)


def _slots(numbered: Iterable[tuple[int, Sequence[str]] | BadEntry]) -> Iterator[tuple[str, Slot]]:
    rows = [row[1] for row in numbered if not isinstance(row, BadEntry) and any(row[1])]
    columns = find_columns(rows[:_SAMPLE_ROWS])
    if not (columns and columns.places[Role.TITLE]):
        return
    headings = [names.fold(_REMARK.sub("", one)).replace(" ", "") for one in columns.headings]
    part_at = {
        place: part
        for place, heading in enumerate(headings)
        for part, pattern in _HEADINGS.items()
        if re.fullmatch(pattern, heading)
    }
    above: dict[str, str] = {}
    for cells in rows[columns.rows_above :]:
        filled = {place: strip_markup(cell) for place, cell in enumerate(cells) if cell.strip()}
        parts = {part: filled[place] for place, part in part_at.items() if place in filled}
        if "session" in part_at.values() and "session" not in parts:
            parts = above | parts  # A cell that is merged down a session fills only its first row.
        if "day" in above:  # So does a day, which may span many sessions.
            parts.setdefault("day", above["day"])
        above = parts
        if parts and (title := filled.get(columns.places[Role.TITLE][0])):
            yield title_key(title), _slot(parts)


def _slot(parts: dict[str, str]) -> Slot:
    def cell(part: str) -> str:
        return parts.get(part, "")[:_LONGEST_CELL]

    # A spreadsheet gives a time with its seconds.
    hours = (re.sub(r"(\d:\d\d):00\b", r"\1", cell(part)) for part in ("start", "end"))
    time = f"{cell('day')} {'–'.join(filter(None, hours))}".strip()
    return Slot(time, cell("room"), cell("session"))
