"""A table of people to subscribe: CSV, tab-separated text or an Excel workbook."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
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
    "email": ("email", "emails", "emailaddress", "mail", "mailaddress", "address"),
    "who": ("who", "dblp", "dblppid", "dblpurl", "pid", "orcid", "orcidid", "openalex"),
    "name": ("fullname", "name"),
    "given": ("firstname", "givenname", "givennames", "forename", "first", "vorname", "prenom"),
    "middle": ("middlename", "middleinitial"),
    "family": ("lastname", "familyname", "surname", "last", "nachname", "nom", "name"),
    "topic": ("topic", "topics", "interest", "interests", "researchinterests"),
}
"""For each column, its headings without case, spaces or punctuation. The first found is used."""
_BETWEEN_TOPICS = re.compile(r"[;•\v]|^\s*[-*–] |\n(?:\s*[-*–] )?")
_NO_HEADINGS = "The table needs a column headed email, and one headed who or topic."

_Rows = Iterable[tuple[int, Sequence[str]] | BadEntry]


@dataclass(frozen=True, slots=True)
class Member:
    line: int
    email: str
    who: str
    """A name, DBLP pid or URL, ORCID iD, or DOIs and arXiv ids. It may be empty beside topics."""
    topics: tuple[str, ...]
    name: str = ""
    """What to call them, if the table says so apart from `who`."""


def read_members(stream: BinaryIO, name: str) -> list[Member | BadEntry]:
    """Returns the rows below the headings. `name` is the file's, for messages."""
    try:
        found = [rows for sheet in _sheets(stream) if (rows := _members(sheet)) is not None]
        if not found:
            raise InputError(_NO_HEADINGS)
        members = list(islice(chain.from_iterable(found), _MOST_ROWS + 1))
        if not 0 < len(members) <= _MOST_ROWS:
            raise InputError(f"The table needs from 1 to {_MOST_ROWS:,} rows below its headings.")
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return members


def _sheets(stream: BinaryIO) -> Iterable[_Rows]:
    chunks = read_chunks(stream)
    start = next(chunks, b"")
    if start.startswith(b"PK") and workbook.recognises(stream):
        return workbook.sheets(stream, UPLOAD).values()
    if unsupported.by_signature(start):
        raise InputError("This is not a table. Save it as CSV, or as an Excel workbook (.xlsx).")
    text = ""
    for piece in metered(decode_stream(chain([start], chunks)), UPLOAD):
        if len(text := text + piece) > _MOST_CHARACTERS:
            raise InputError(f"The table is larger than {_MOST_CHARACTERS // 10**6} MB. Split it.")
    # Only with the right delimiter are the headings in separate cells.
    return [table.split_rows(text, delimiter) for delimiter in "\t,;|"]


def _members(rows: _Rows) -> Iterator[Member | BadEntry] | None:
    """Returns the members below the row of headings, or None if there is no such row."""
    filled = (row for row in rows if isinstance(row, BadEntry) or any(map(str.strip, row[1])))
    for row in islice(filled, _TITLE_ROWS):
        if not isinstance(row, BadEntry) and (columns := _columns(row[1])):
            below = (r for r in filled if isinstance(r, BadEntry) or r[1] != row[1])
            return (r if isinstance(r, BadEntry) else _member(*r, columns, row[1]) for r in below)
    return None


def _columns(cells: Sequence[str]) -> dict[str, list[int]] | None:
    headings = [names.fold(cell).replace(" ", "") for cell in cells]
    columns = {
        column: [place for word in words for place, found in enumerate(headings) if found == word]
        for column, words in _HEADINGS.items()
    }
    described = any(columns[column] for column in ("who", "topic", "name", "family"))
    return columns if columns["email"] and described else None


def _member(
    line: int, cells: Sequence[str], columns: dict[str, list[int]], headings: Sequence[str]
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
    # Beside a column of topics, a name is more likely a label than an author to look up.
    is_label = columns["topic"] or "who" in map(names.fold, headings)
    who = first("who") or ("" if is_label else name)
    label = "" if name == who else name[:200]
    return Member(line, first("email"), who, tuple(filter(None, topics)), label)
