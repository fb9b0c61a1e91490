"""A table of people to subscribe or invite: CSV, tab-separated text or an Excel workbook."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain, islice
from typing import BinaryIO

from citewire.formats import unsupported
from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import table, workbook
from citewire.formats.encoding import decode_stream
from citewire.formats.limits import UPLOAD, metered
from citewire.formats.streams import read_chunks
from citewire.model import name_parts, names
from citewire.model.errors import InputError
from citewire.model.text import one_line

_MOST_ROWS = 10_000
_MOST_CHARACTERS = 5_000_000
_TITLE_ROWS = 20
_HEADINGS = {
    "email": (
        "email",
        "emails",
        "emailaddress",
        "mail",
        "mailaddress",
        "emailadresse",
        "courriel",
        "address",
    ),
    "who": ("who", "dblp", "dblppid", "dblpurl", "pid", "orcid", "orcidid", "openalex"),
    "name": ("fullname", "name"),
    "given": ("firstname", "givenname", "givennames", "forename", "first", "vorname", "prenom"),
    "middle": ("middlename", "middleinitial"),
    "family": ("lastname", "familyname", "surname", "last", "nachname", "nom", "name"),
    "topic": ("topic", "topics", "interest", "interests", "researchinterests"),
}
"""For each column, its headings without case, spaces or punctuation. The first found is used."""
_BETWEEN_TOPICS = re.compile(r"[;•\v]|^\s*[-*–] |\n(?:\s*[-*–] )?")
_NO_HEADINGS = "The table needs a column headed email, unless it holds nothing but addresses."
_BETWEEN_ADDRESSES = re.compile(r'[,;|<>"\s]+')

_Row = tuple[int, Sequence[str]] | BadEntry


class _Kind(IntEnum):
    """What a sheet's headings promise. Of a workbook, only the sheets of the best kind are read."""

    NO_HEADINGS = 0
    ADDRESSES = 1
    DESCRIBED = 2


@dataclass(frozen=True, slots=True)
class Member:
    line: int
    email: str
    who: str
    """A name, DBLP pid or URL, ORCID iD, or DOIs and arXiv ids. It may be empty."""
    topics: tuple[str, ...]
    """If there are none, and no `who`, the person is invited."""
    name: str = ""
    """What to call them, if the table says so apart from `who`."""


@dataclass(frozen=True, slots=True)
class _Sheet:
    """A sheet of a workbook, or a text as one delimiter splits it."""

    kind: _Kind
    headings: Sequence[str]
    rows: Iterable[_Row]
    """The rows below the headings that are not empty."""


def read_members(
    stream: BinaryIO, name: str, *, invite_all: bool = False
) -> list[Member | BadEntry]:
    """Returns the rows below the headings. `name` is the file's, for messages.

    With `invite_all`, only addresses and names are read.
    """
    try:
        sheets = _sheets(stream)
        best = max((sheet.kind for sheet in sheets), default=_Kind.NO_HEADINGS)
        found = (_members(sheet, invite_all) for sheet in sheets if sheet.kind is best)
        members = list(islice(chain.from_iterable(found), _MOST_ROWS + 1))
        if not members and best is _Kind.NO_HEADINGS:
            raise InputError(_NO_HEADINGS)
        if not 0 < len(members) <= _MOST_ROWS:
            raise InputError(f"The table needs from 1 to {_MOST_ROWS:,} rows below its headings.")
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return members


def _sheets(stream: BinaryIO) -> list[_Sheet]:
    chunks = read_chunks(stream)
    start = next(chunks, b"")
    if start.startswith(b"PK") and workbook.recognises(stream):
        return list(map(_sheet, workbook.sheets(stream, UPLOAD).values()))
    if unsupported.by_signature(start):
        raise InputError("This is not a table. Save it as CSV, or as an Excel workbook (.xlsx).")
    text = ""
    for piece in metered(decode_stream(chain([start], chunks)), UPLOAD):
        if len(text := text + piece) > _MOST_CHARACTERS:
            raise InputError(f"The table is larger than {_MOST_CHARACTERS // 10**6} MB. Split it.")
    # Only with the right delimiter are the headings in separate cells.
    readings = (_sheet(table.split_rows(text, delimiter)) for delimiter in ",\t;|")
    return [max(readings, key=lambda sheet: (sheet.kind, len(sheet.headings)))]


def _sheet(rows: Iterable[_Row]) -> _Sheet:
    """Finds the headings among the first rows."""
    filled = (row for row in rows if isinstance(row, BadEntry) or any(map(str.strip, row[1])))
    top = list(islice(filled, _TITLE_ROWS))
    cells = [() if isinstance(row, BadEntry) else row[1] for row in top]
    kinds = list(map(_kind, cells))
    if not (best := max(kinds, default=_Kind.NO_HEADINGS)):
        return _Sheet(best, (), chain(top, filled))
    place = kinds.index(best)
    below = chain(top[place + 1 :], filled)
    others = (row for row in below if isinstance(row, BadEntry) or row[1] != cells[place])
    return _Sheet(best, cells[place], others)


def _kind(cells: Sequence[str]) -> _Kind:
    columns = _columns(cells)
    if not columns["email"] or any("@" in cell for cell in cells):
        return _Kind.NO_HEADINGS
    described = any(columns[column] for column in ("who", "topic", "name", "family"))
    return _Kind.DESCRIBED if described else _Kind.ADDRESSES


def _columns(cells: Sequence[str]) -> dict[str, list[int]]:
    headings = [names.fold(cell).replace(" ", "") for cell in cells]
    return {
        column: [place for word in words for place, found in enumerate(headings) if found == word]
        for column, words in _HEADINGS.items()
    }


def _members(sheet: _Sheet, invite_all: bool) -> Iterator[Member | BadEntry]:
    if len(sheet.headings) <= 1:
        return _listed(list(islice(sheet.rows, _MOST_ROWS + _TITLE_ROWS + 1)), sheet.kind)
    columns = _columns(sheet.headings)
    return (
        row if isinstance(row, BadEntry) else _member(*row, columns, sheet.headings, invite_all)
        for row in sheet.rows
    )


def _listed(rows: Sequence[_Row], kind: _Kind) -> Iterator[Member | BadEntry]:
    """Reads a list of nothing but addresses, with one or several on a line."""
    texts = {row[0]: one_line(" ".join(row[1])) for row in rows if not isinstance(row, BadEntry)}
    found = {line: _addresses(text) for line, text in texts.items() if "@" in text}
    if kind is _Kind.NO_HEADINGS:
        # Where most lines say more, only headings could tell what that is.
        if sum(map(bool, found.values())) <= len(found) / 2:
            return
        first = min(found)  # What stands above it is a title.
        rows = [row for row in rows if isinstance(row, BadEntry) or row[0] >= first]
    for row in rows:
        if isinstance(row, BadEntry):
            yield row
        else:
            yield from (Member(row[0], one, "", ()) for one in found.get(row[0]) or [texts[row[0]]])


def _addresses(text: str) -> list[str]:
    """Returns the addresses on a line, or none if it holds more. Mail programs put names first."""
    words = [word for word in _BETWEEN_ADDRESSES.split(text) if any(map(str.isalnum, word))]
    found = [word for word in words if "@" in word]
    return found if found == words or text.count("<") == len(found) else []


def _member(
    line: int,
    cells: Sequence[str],
    columns: dict[str, list[int]],
    headings: Sequence[str],
    invite_all: bool,
) -> Member | BadEntry:
    def values(column: str) -> list[str]:
        return [cells[place] for place in columns[column] if place < len(cells)]

    def first(column: str) -> str:
        return next(filter(None, map(one_line, values(column))), "")

    if any(map(str.strip, cells[len(headings) :])):
        return BadEntry(
            line,
            "This row has more cells than there are headings. "
            "Put quotation marks around each cell that contains the separator.",
        )
    topics = (one_line(topic) for cell in values("topic") for topic in _BETWEEN_TOPICS.split(cell))
    given, name = f"{first('given')} {first('middle')}".strip(), first("name")
    # Beside a first name, a column headed Name holds the family name or the whole name.
    if not name or (name == first("family") and not name.startswith(f"{first('given')} ")):
        name = name_parts.joined(given, first("family"))
    if invite_all:
        return Member(line, first("email"), "", (), name[:200])
    # Beside a column of topics, a name is more likely a label than an author to look up.
    is_label = columns["topic"] or "who" in map(names.fold, headings)
    who = first("who") or ("" if is_label else name)
    label = "" if name == who else name[:200]
    return Member(line, first("email"), who, tuple(filter(None, topics)), label)
