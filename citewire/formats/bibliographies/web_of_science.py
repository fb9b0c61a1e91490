"""Web of Science's plain text export."""

import re
from collections.abc import Iterator

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.tagged import Fields, read_entries
from citewire.model.bylines import Verbatim
from citewire.model.paper import Paper

_TAGGED = re.compile(r"([A-Z][A-Z0-9])(?: |$)(.*)")
_KINDS = {"J": "journal", "C": "conference", "B": "book"}


def recognises(head: str) -> bool:
    return bool(re.search(r"(?m)^PT [A-Z] *\n+[A-Z][A-Z0-9] ", head))


def read(text: str) -> Iterator[Paper | BadEntry]:
    yield from read_entries(text, _TAGGED, "PT", _entry)


def _entry(line: int, fields: Fields) -> Entry:
    in_proceedings = fields.joined("DT") == "Proceedings Paper"
    return Entry(
        line=line,
        kind="conference" if in_proceedings else _KINDS.get(fields.joined("PT"), "other"),
        title=fields.joined("TI"),
        abstract=fields.joined("AB"),
        # AU holds initials, AF full names, and CA groups.
        authors=[*(fields.every("AF") or fields.every("AU")), *map(Verbatim, fields.every("CA"))],
        venue=fields.joined("SO"),
        dates=fields.every("PY", "PD", "EA"),
        links=fields.every("DI"),
    )
