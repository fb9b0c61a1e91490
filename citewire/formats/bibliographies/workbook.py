"""Excel workbooks (`.xlsx`), whose sheets are read as tables."""

from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

from citewire.formats import archives, limited_process
from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import table
from citewire.formats.limits import Limits
from citewire.model.errors import InputError
from citewire.model.paper import Paper

Rows = list[tuple[int, list[str]]]
Sheet = tuple[str, Rows]
AS_CSV = "Save the sheet of papers as CSV."


def recognises(stream: BinaryIO) -> bool:
    return "xl/workbook.xml" in archives.paths(stream)


def read(stream: BinaryIO, limits: Limits) -> Iterator[Paper | BadEntry]:
    """Read every sheet. The line of a problem is its row."""
    found = sheets(stream, limits)
    for name, rows in found.items():
        place = f"Sheet {name!r}: " if len(found) > 1 else ""
        try:
            for record in table.read_rows(rows):
                if isinstance(record, BadEntry):
                    record = replace(record, message=place + record.message)
                yield record
        except InputError as error:
            yield BadEntry(None, f"{place}{error}")


def sheets(stream: BinaryIO, limits: Limits) -> dict[str, Rows]:
    """Return the numbered rows of each sheet that is not empty."""
    stream.seek(0)
    reader, files = f"{__package__}.workbook_cells:sheets", [("", stream.read())]
    return dict(
        limited_process.read(reader, files, limits, Sheet, subject="This workbook", remedy=AS_CSV)
    )
