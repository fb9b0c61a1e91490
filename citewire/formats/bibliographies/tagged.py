"""Formats in which a tag starts each field, and an untagged line continues the field above."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.id_list import outside_entries
from citewire.formats.encoding import numbered_lines
from citewire.formats.text import strip_markup
from citewire.model.paper import Paper


class Fields:
    """One entry's lines, by tag."""

    def __init__(self) -> None:
        self.lines: defaultdict[str, list[str]] = defaultdict(list)

    def every(self, *tags: str) -> list[str]:
        """Return the values of fields that have one value on each line."""
        return [value for tag in tags for value in map(strip_markup, self.lines[tag]) if value]

    def joined(self, tag: str) -> str:
        """Return the value of a field that wraps over several lines."""
        return strip_markup(" ".join(self.lines[tag]))


def read_entries(
    text: str, tagged: re.Pattern[str], first: str, to_entry: Callable[[int, Fields], Entry]
) -> Iterator[Paper | BadEntry]:
    """Yield the paper of each entry, then whatever other papers stand between the entries."""
    lines, others, outside = text.split("\n"), [], True
    for number, line in enumerate(lines, 1):
        outside = not line.strip() or (outside and not tagged.match(line))
        if outside and line and (found := list(outside_entries([(number, line)]))):
            others += found
            lines[number - 1] = ""
    for start, fields in entries("\n".join(lines), tagged, first):
        yield to_entry(start, fields).record()
    yield from others


def entries(text: str, tagged: re.Pattern[str], first: str) -> Iterator[tuple[int, Fields]]:
    """Yield each entry with its line. `tagged` captures tag and value; `first` starts an entry."""
    start, tag, fields = 0, "", Fields()
    for number, line in numbered_lines([text]):
        match = tagged.match(line)
        tag, value = match.groups() if match else (tag, line)
        if match and tag == first:
            if start:
                yield start, fields
            start, fields = number, Fields()
        fields.lines[tag].append(value)
    if start:
        yield start, fields
