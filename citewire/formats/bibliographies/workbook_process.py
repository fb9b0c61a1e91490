"""The process that reads the cells of a workbook, within limits on its memory and time.

A file of a few kilobytes can stand for billions of cells, and calamine ends its whole process when
it cannot allocate them. The workbook comes on standard input. Standard output gets its sheets as
JSON, or a string that says why it is refused.
"""

import datetime
import io
import json
import resource
import sys
import zipfile

from citewire.formats.limits import Limits, Meter, marks_in, text_meter
from citewire.model.errors import InputError

Sheets = dict[str, list[tuple[int, list[str]]]]

DAMAGED = "This Excel workbook is damaged. Save it again, or as CSV."
_MAX_UNPACKED = 50_000_000
_MOST_COLUMNS = 200
_AS_CSV = "Save the sheet of papers as CSV."


def too_large(limits: Limits) -> str:
    return (
        f"Reading this workbook takes more than the limit of {limits.megabytes} MB of memory "
        f"or {limits.seconds} seconds. {_AS_CSV}"
    )


def _main(limits: Limits) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core dump would keep a private upload.
    resource.setrlimit(resource.RLIMIT_CPU, (limits.seconds,) * 2)
    if sys.platform == "linux":  # macOS does not enforce it.
        resource.setrlimit(resource.RLIMIT_AS, (limits.megabytes * 10**6,) * 2)
    try:
        reply = json.dumps(_sheets(sys.stdin.buffer.read(), limits))
    except InputError as error:
        reply = json.dumps(str(error))
    except Exception as error:  # On a damaged file, zipfile and calamine raise many kinds.
        at_limit = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        reply = json.dumps(too_large(limits) if at_limit else DAMAGED)
    sys.stdout.write(reply)


def _sheets(data: bytes, limits: Limits) -> Sheets:
    from python_calamine import CalamineWorkbook  # Only this process needs it in memory.

    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > _MAX_UNPACKED:
        limit = f"the limit of {_MAX_UNPACKED // 10**6} MB"
        raise InputError(f"This workbook unpacks to more than {limit}. {_AS_CSV}")
    elements = Meter(limits.elements, "XML elements, about four a cell", _AS_CSV)
    for xml in (archive.read(part) for part in parts if part.filename.endswith(".xml")):
        elements.add(xml.count(b"<") - xml.count(b"</"))

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if len(book.sheet_names) > len(parts):
        raise InputError(DAMAGED)  # Several sheets share one part.
    characters = text_meter(limits, len(data))
    marks = Meter(limits.marks, "lines, separators and tags")
    found: Sheets = {}
    for name in book.sheet_names:
        count = Meter(limits.rows, "rows in a sheet")
        sheet = book.get_sheet_by_name(name, load_merged_cells=False)
        for number, values in enumerate(sheet.iter_rows(), 1):
            if any(values := values[:_MOST_COLUMNS]):
                cells = list(map(_text, values))
                # Any number of cells can share one text, which the file holds only once.
                characters.add(sum(map(len, cells)))
                marks.add(marks_in("".join(cells)))
                count.add(1)
                found.setdefault(name, []).append((number, cells))
    return found


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


if __name__ == "__main__":
    _main(Limits(**json.loads(sys.argv[1])))
