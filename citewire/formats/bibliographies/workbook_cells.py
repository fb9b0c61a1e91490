"""Reads the cells of a workbook. It runs in a limited process."""

import datetime
import io
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineWorkbook

from citewire.formats.bibliographies.workbook import AS_CSV, Sheet
from citewire.formats.limited_process import Files
from citewire.formats.limits import Limits, Meter, marks_in, text_meter
from citewire.model.errors import InputError

_MAX_UNPACKED = 50_000_000
_MOST_COLUMNS = 200


def sheets(files: Files, limits: Limits) -> Iterator[Sheet]:
    """Yield each sheet that is not empty."""
    [(_, data)] = files
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > _MAX_UNPACKED:
        limit = f"the limit of {_MAX_UNPACKED // 10**6} MB"
        raise InputError(f"This workbook unpacks to more than {limit}. {AS_CSV}")
    elements = Meter(limits.elements, "XML elements, about four a cell", AS_CSV)
    for xml in (archive.read(part) for part in parts if part.filename.endswith(".xml")):
        elements.add(xml.count(b"<") - xml.count(b"</"))

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if len(book.sheet_names) > len(parts):
        raise InputError(f"This workbook is damaged: several sheets share one part. {AS_CSV}")
    characters = text_meter(limits, len(data))
    marks = Meter(limits.marks, "lines, separators and tags")
    for name in book.sheet_names:
        count = Meter(limits.rows, "rows in a sheet")
        rows = []
        sheet = book.get_sheet_by_name(name, load_merged_cells=False)
        for number, values in enumerate(sheet.iter_rows(), 1):
            if any(values := values[:_MOST_COLUMNS]):
                cells = list(map(_text, values))
                # Any number of cells can share one text, which the file holds only once.
                characters.add(sum(map(len, cells)))
                marks.add(marks_in("".join(cells)))
                count.add(1)
                rows.append((number, cells))
        if rows:
            yield name, rows


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
