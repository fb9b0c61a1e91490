"""Excel workbooks (`.xlsx`), whose sheets are read as tables."""

import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any, BinaryIO

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import table
from citewire.formats.limits import Limits, Meter, marks_in, text_meter
from citewire.model.errors import InputError
from citewire.model.paper import Paper

_MAX_UNPACKED = 50_000_000
_MOST_COLUMNS = 200
_MOST_SETTINGS = 50_000
"""Elements outside the cells, such as styles, which take many times as long to read."""
_AS_CSV = "Save the sheet of papers as CSV."
_IN_CELLS = re.compile(
    rb"<(?=(?:\w{1,9}:)?(?:[cvftrbiu]|is|si|row|rPr|sz|color|rFont|family|charset|scheme|vertAlign"
    rb"|phoneticPr|hyperlink)[\s/>])"
)

_Sheets = dict[str, list[tuple[int, list[str]]]]


class _Archive(zipfile.ZipFile):
    """Checks each part of a workbook before openpyxl parses it."""

    def __init__(self, stream: BinaryIO, limits: Limits) -> None:
        super().__init__(stream)
        if sum(part.file_size for part in self.infolist()) > _MAX_UNPACKED:
            limit = f"the limit of {_MAX_UNPACKED // 10**6} MB"
            raise InputError(f"This workbook unpacks to more than {limit}. {_AS_CSV}")
        self._elements = Meter(limits.elements, "XML elements, about four a cell", _AS_CSV)
        self._settings = Meter(_MOST_SETTINGS, "styles and settings", _AS_CSV)
        self._opened = Counter[str]()

    def open(self, name: Any, *_: Any, **__: Any) -> IO[bytes]:
        part = name if isinstance(name, zipfile.ZipInfo) else self.getinfo(name)
        self._opened[part.filename] += 1
        if self._opened[part.filename] > 2:  # A sheet is opened twice, so two sheets share this.
            raise zipfile.BadZipFile
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile  # Other methods unpack without a bound, and Excel has none.
        with super().open(part) as stream:
            data = stream.read(part.file_size)
        if self._opened[part.filename] == 1:
            self._check(data.replace(b"\0", b""))  # UTF-16 differs by its zeros.
        return io.BytesIO(data)

    def _check(self, xml: bytes) -> None:
        if b"<!DOCTYPE" in xml:
            raise InputError(f"This workbook declares XML entities, which are refused. {_AS_CSV}")
        elements = xml.count(b"<") - xml.count(b"</")
        self._elements.add(max(elements, xml.count(b"=") // 4))
        self._settings.add(elements - len(_IN_CELLS.findall(xml)))


def recognises(stream: BinaryIO) -> bool:
    try:
        with zipfile.ZipFile(stream) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return False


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


def sheets(stream: BinaryIO, limits: Limits) -> _Sheets:
    """Return the numbered rows of each sheet that is not empty."""
    from openpyxl.reader.excel import ExcelReader  # It takes longer than most files take to read.

    characters = text_meter(limits, stream.seek(0, io.SEEK_END))
    marks = Meter(limits.marks, "lines, separators and tags")
    gaps = Meter(limits.rows * _MOST_COLUMNS, "cells and rows, empty ones included", _AS_CSV)

    def rows_of(sheet: Any) -> list[tuple[int, list[str]]]:
        sheet.reset_dimensions()  # Some programs state them wrongly.
        rows, count = [], Meter(limits.rows, "rows in a sheet")
        for number, values in enumerate(sheet.values, 1):
            gaps.add(len(values) or 2)
            if values and any(values := values[:_MOST_COLUMNS]):
                cells = list(map(_text, values))
                # Any number of cells can share one text, which the file holds only once.
                characters.add(sum(map(len, cells)))
                marks.add(marks_in("".join(cells)))
                count.add(1)
                rows.append((number, cells))
        width = max((len(cells) for _, cells in rows), default=0)
        return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]

    try:
        with warnings.catch_warnings(action="ignore"):  # About styles, which we do not read.
            archive = _Archive(stream, limits)
            reader = ExcelReader(stream, read_only=True, data_only=True, keep_links=False)
            reader.archive = archive
            reader.read()
            return {s.title: rows for s in reader.wb.worksheets if (rows := rows_of(s))}
    except InputError:
        raise
    except Exception as error:  # On damaged files it raises nearly any built-in error.
        raise InputError("This Excel workbook is damaged. Save it again, or as CSV.") from error


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return "" if value is None else str(value)
