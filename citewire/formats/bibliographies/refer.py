"""EndNote's tagged text (`.enw`), which descends from Unix's refer."""

import re
from collections.abc import Iterator

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import endnote
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.tagged import Fields, read_entries
from citewire.model.paper import Paper

_TAGGED = re.compile(r"%(\S)(?:\s|$)(.*)")


def recognises(head: str) -> bool:
    return bool(re.search(r"(?m)^%0 \w", head) and re.search(r"(?m)^%[TA] ", head))


def read(text: str) -> Iterator[Paper | BadEntry]:
    yield from read_entries(text, _TAGGED, "0", _entry)


def _entry(line: int, fields: Fields) -> Entry:
    return Entry(
        line=line,
        kind=endnote.KINDS.get(fields.joined("0"), "other"),
        title=fields.joined("T"),
        abstract=fields.joined("X"),
        authors=fields.every("A"),
        venue=fields.joined("J") or fields.joined("B"),
        dates=fields.every("D", "8"),
        links=fields.every("R", "U", "M", "V", "P"),
        notes=fields.every("Z"),
    )
