"""How much a file and a record may hold once they are unpacked."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter

from citewire.formats.streams import MAX_EXPANSION
from citewire.model import identifiers
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Person

MOST_UPLOADED = 5_000
LONGEST_RECORD = 500_000
"""In characters. A byline of 15,000 authors takes about half of it."""
_LONGEST_TITLE = 5_000
_LONGEST_ABSTRACT = 50_000
_ALWAYS_ALLOWED = 1_000_000
_MARKS = (*"\n\t,;|<{[\\&#@$", " and ")
_SPLIT = "Split it, or export fewer papers."


@dataclass(frozen=True, slots=True)
class Limits:
    """The most that one file may hold. None means any amount."""

    characters: int | None
    marks: int | None
    """Lines, separators and markup. The time to read a text grows with these, not its length."""
    entries: int | None
    authors: int | None
    elements: int
    """The XML elements of a workbook. A cell with text takes four."""
    rows: int
    """In one sheet of a workbook."""
    pdfs: int | None
    megabytes: int
    """The memory of the process that reads a workbook, a draft or PDFs."""
    seconds: int
    """The processor time of that process."""


ANY_FILE = Limits(
    characters=None,
    marks=None,
    entries=None,
    authors=None,
    elements=4_000_000,
    rows=50_000,
    pdfs=None,
    megabytes=900,
    seconds=30,
)
"""For a file that the operator imports."""
UPLOAD = Limits(
    characters=20_000_000,
    marks=1_000_000,
    entries=MOST_UPLOADED,
    authors=100_000,
    elements=300_000,
    rows=12_000,
    pdfs=1_000,
    megabytes=300,
    seconds=2,
)
"""For a file that describes a reader, which any visitor can send."""
DOCUMENT = replace(UPLOAD, megabytes=500, seconds=15)
"""For a draft, or a batch of PDFs."""
LARGEST_DOCUMENT = 50_000_000
"""In bytes: all the files of a draft, or one file in an archive."""


class Meter:
    """Adds up one quantity, and raises `InputError` when it passes its limit."""

    def __init__(self, limit: int | None, what: str, remedy: str = _SPLIT) -> None:
        self._limit, self._what, self._remedy, self._used = limit, what, remedy, 0

    def add(self, amount: int) -> None:
        self._used += amount
        if self._limit is not None and self._used > self._limit:
            raise InputError(
                f"This file holds more than the limit of {self._limit:,} {self._what}. "
                + self._remedy
            )


def text_meter(limits: Limits, file_size: int) -> Meter:
    """Return a meter of the characters that a file of so many bytes may stand for."""
    by_size = max(_ALWAYS_ALLOWED, MAX_EXPANSION * file_size)
    if limits.characters and limits.characters < by_size:
        return Meter(limits.characters, "characters once it is unpacked")
    what = "characters that a file of its size may unpack to"
    return Meter(by_size, what, "If you trust it, save it as plain CSV or RIS.")


def marks_in(text: str) -> int:
    return sum(map(text.count, _MARKS))


def metered(pieces: Iterable[str], limits: Limits, entry: str = "") -> Iterator[str]:
    """Return the pieces of a text. If its length is limited, it is checked before it is parsed.

    `entry` is a pattern that each entry has once. Without it, an entry may be a line or several.
    """
    if limits.characters is None:
        return iter(pieces)
    characters = Meter(limits.characters, "characters once it is unpacked")
    marks, checked = Meter(limits.marks, "lines, separators and tags"), []
    for piece in pieces:
        characters.add(len(piece))
        marks.add(marks_in(piece))
        checked.append(piece)
    text = "".join(checked)
    starts = [found.start() for found in re.finditer(entry or "\n", text)]
    if entry:  # It may also start what is no paper, such as a @string, so only half are counted.
        Meter(limits.entries, "entries").add(len(starts) // 2)
    for start, end in pairwise([0, *starts, len(text)]):
        if end - start > LONGEST_RECORD:
            line = text.count("\n", 0, start + 1) + 1
            raise InputError(too_long(f"The entry at line {line}"))
    return iter(checked)


def size_of(record: Paper | Person) -> int:
    """Return the number of characters in a record."""
    if isinstance(record, Person):
        return sum(map(len, (record.name, record.affiliation or "", *record.aliases)))
    texts = (record.title, record.abstract, record.venue, record.url, record.stream, record.kind)
    lists = (*record.aliases, *record.categories, *(record.references or ()))
    names = map(attrgetter("name"), record.authors)
    return sum(map(len, filter(None, (*texts, *lists, *names))))


def excess(record: Paper | Person) -> str | None:
    """Return a message if the record, or one of its fields, is too long to store."""
    if isinstance(record, Person):
        keys, fields = [record.pid or ""], []
    else:
        keys = [record.id, *record.aliases, *(a.pid for a in record.authors if a.pid)]
        fields = [
            ("title", record.title, _LONGEST_TITLE),
            ("venue", record.venue or "", _LONGEST_TITLE),
            ("abstract", record.abstract, _LONGEST_ABSTRACT),
        ]
    for name, text, limit in (("id", max(keys, key=len), identifiers.LONGEST), *fields):
        if len(text) > limit:
            return too_long(f"The {name} {text[:30]!r}…", limit)
    return too_long() if size_of(record) > LONGEST_RECORD else None


def too_long(subject: str = "This entry", limit: int = LONGEST_RECORD) -> str:
    return f"{subject} is longer than the limit of {limit:,} characters. Shorten it."
