"""Tables of papers: CSV, tab-separated text, and the sheets of a workbook."""

import csv
import re
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import decisions, glued_names
from citewire.formats.bibliographies.columns import (
    Columns,
    Role,
    find_columns,
    has_a_field_in_each_row,
)
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.text import strip_markup
from citewire.model import identifiers
from citewire.model.errors import InputError
from citewire.model.paper import Paper

_KINDS = {"conference": "conference", "proceedings": "conference", "article": "journal"}
_KINDS |= {"chapter": "chapter", "booksection": "chapter"}
_SAMPLE_ROWS = 40
_SAMPLE_SIZE = 200_000
_LONGEST_CELL = 50_000_000
_MOST_BROKEN = 100  # An unclosed quotation mark makes the parser read to the end of the file.
_ARXIV_NUMBER = re.compile(r"(\d{3,4})[.,](\d{1,5})")
_NO_COLUMN = "No column of {} was found, so the papers have none. If there is one, head it with {}."
_NOT_DECISIONS = (
    "The column {!r} was not used. If its yes and no rate the papers, head it Relevant."
)

_Row = tuple[int, Sequence[str]]
"""A line number and the cells."""


def recognises(head: str) -> bool:
    return _layout(head) is not None


def remark(head: str) -> str:
    """Return what to say beside the format's name."""
    layout = _layout(head)
    return "with no column of years" if layout and layout[1].lack(Role.DATE) else ""


def read(text: str) -> Iterator[Paper | BadEntry]:
    if layout := _layout(text):
        yield from read_rows(split_rows(text, layout[0]))


def rows_of(text: str) -> Iterator[_Row | BadEntry]:
    """Yield the numbered rows of cells, if the text is a table of papers."""
    if layout := _layout(text):
        yield from split_rows(text, layout[0])


def read_rows(rows: Iterable[_Row | BadEntry]) -> Iterator[Paper | BadEntry]:
    """Read numbered rows of cells. Raises `InputError` if they are not a table of papers."""
    filled = (row for row in rows if isinstance(row, BadEntry) or any(map(str.strip, row[1])))
    start = list(islice(filled, _SAMPLE_ROWS))
    sample = [row for row in start if not isinstance(row, BadEntry)]
    columns = find_columns([cells for _, cells in sample])
    if not columns:
        raise InputError("No column of titles, DOIs or arXiv ids was found. Head one with Title.")
    if has_a_field_in_each_row([cells for _, cells in sample]):
        raise InputError("This table has a row for each field. Export it with a column for each.")
    first_line = sample[columns.rows_above - 1][0] if columns.rows_above else 0
    if columns.lack(Role.AUTHORS):
        yield BadEntry(first_line or None, _NO_COLUMN.format("authors", "Authors"), is_remark=True)
    if columns.lack(Role.DATE) and not columns.all_known:
        yield BadEntry(first_line or None, _NO_COLUMN.format("years", "Year"), is_remark=True)
    body = [cells for _, cells in sample[columns.rows_above :] if cells != columns.headings]
    screening = decisions.find_decision_columns(columns.headings, body)
    for heading in screening.unclear:
        yield BadEntry(first_line or None, _NOT_DECISIONS.format(heading), is_remark=True)
    for row in chain(start, filled):
        if isinstance(row, BadEntry):
            yield row
        elif row[0] > first_line and row[1] != columns.headings:
            yield from _records(
                *row, columns, screening.decision(row[1]) or decisions.in_notes(row[1])
            )


def _layout(text: str) -> tuple[str, Columns] | None:
    """Return the delimiter with which the most columns are recognised, and those columns."""
    head = text[:_SAMPLE_SIZE]
    if re.match(r'\s*(?:\[\s*)?\{\s*"', head):  # JSON, whose keys could pass for headings.
        return None
    found = []
    for delimiter in (mark for mark in "\t,;" if mark in head or mark == ","):
        rows = (row for row in split_rows(head, delimiter) if not isinstance(row, BadEntry))
        sample = list(islice((cells for _, cells in rows if any(cells)), _SAMPLE_ROWS))
        columns = find_columns(sample)
        # Without known headings, a list of references could pass for a table at its commas.
        prose = delimiter != "\t" and any(c.startswith(" ") for row in sample[-3:] for c in row[1:])
        if columns and (columns.by_heading or not prose):
            found.append((delimiter, columns))
    return max(found, key=lambda one: sum(map(bool, one[1].places.values())), default=None)


def split_rows(text: str, delimiter: str) -> Iterator[_Row | BadEntry]:
    """Yield the rows. After a broken one, reading goes on at the next line."""
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    lines = text.split("\n")
    # Web of Science separates by tabs and leaves quotation marks as they are.
    quote = None if "\nPT\t" in f"\n{text[:2000]}" else '"'
    done = width = 0
    for _ in range(_MOST_BROKEN):
        offset = done
        remaining = (lines[i] + "\n" for i in range(offset, len(lines)))
        rows = csv.reader(remaining, delimiter=delimiter, quotechar=quote, strict=True)
        try:
            for cells in rows:
                yield done + 1, cells
                done, width = offset + rows.line_num, len(cells) or width
            return
        except csv.Error:
            cells, done = lines[done].split(delimiter), done + 1
            if delimiter == "\t" and len(cells) == width:
                yield done, cells  # Many programs write tab-separated text without quoting.
            else:
                yield BadEntry(done, "This row has a stray quotation mark. Correct it.")
    yield BadEntry(done + 1, "The rest was left out: too many rows have stray quotation marks.")


def _records(
    line: int, cells: Sequence[str], columns: Columns, decision: decisions.Decision | None
) -> Iterator[Paper | BadEntry]:
    def every(role: Role) -> list[str]:
        return [cells[i] for i in columns.places[role] if i < len(cells) and cells[i].strip()]

    def first(role: Role) -> str:
        return strip_markup(next(iter(every(role)), ""))

    kind, authors = first(Role.KIND).lower(), every(Role.AUTHORS)
    authors = list(map(glued_names.separated, authors)) if columns.glued_names else authors
    if len(columns.headings) == 1 and len(cells) > 1:
        cells = [",".join(cells)]  # A single column needs no quotation marks.
    title = first(Role.TITLE)
    record = Entry(
        line=line,
        kind=next((ours for word, ours in _KINDS.items() if word in kind), "other"),
        title=title if re.search(r"\w", title) else "",  # A row of dashes is no paper.
        abstract=first(Role.ABSTRACT).removesuffix("[No abstract available]"),
        authors=list(map(strip_markup, authors if columns.an_author_each else authors[:1])),
        venue=first(Role.VENUE),
        dates=list(map(_date, every(Role.DATE))),
        links=[
            *map(_link, every(Role.LINK)),
            *map(_arxiv_id, every(Role.ARXIV)),
            *(f"PMID: {cell.strip().removesuffix('.0')}" for cell in every(Role.PMID)),
        ],
        own_id=first(Role.ID),
        name_order=columns.name_order,
        decision=decision,
    ).record()
    if columns.headings and any(map(str.strip, cells[len(columns.headings) :])):
        yield BadEntry(
            line,
            "This row has more cells than there are headings, so its text may be in the wrong "
            "columns. Put quotation marks around each cell that contains the separator.",
        )
    yield record


def _link(cell: str) -> str:
    cell = strip_markup(cell)
    return _arxiv_id(cell) if "://" not in cell and identifiers.arxiv_id(cell) else cell


def _arxiv_id(cell: str) -> str:
    """A spreadsheet takes an id for a number, and drops the zeros at both ends."""
    cell = cell.strip()
    if number := _ARXIV_NUMBER.fullmatch(cell):
        cell = f"{number[1]:0>4}.{number[2]:0<4}"
        cell += "0" * identifiers.lacks_a_digit(cell)
    return f"arXiv:{cell}"


def _date(cell: str) -> str:
    """Rewrite `20210301`, and what a spreadsheet shows as `2,021` or `1-Mar-21`."""
    if re.fullmatch(r"\d\d?-[A-Za-z]{3}-\d\d", cell.strip()):
        with suppress(ValueError):
            return time.strftime("%Y-%m-%d", time.strptime(cell.strip(), "%d-%b-%y"))
    cell = re.sub(r"^([12])[,.' \xa0\u202f](\d{3})$", r"\1\2", cell.strip())
    return re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", cell)
