"""Excel workbooks (`.xlsx`), whose sheets are read as tables."""

import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import BinaryIO

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import table, workbook_process
from citewire.formats.limits import Limits
from citewire.model.errors import InputError
from citewire.model.paper import Paper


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


def sheets(stream: BinaryIO, limits: Limits) -> workbook_process.Sheets:
    """Return the numbered rows of each sheet that is not empty."""
    stream.seek(0)
    # `-P` keeps a `citewire` folder in the working directory from standing in for the package.
    command = [sys.executable, "-P", "-m", workbook_process.__name__, json.dumps(asdict(limits))]
    process = subprocess.run(command, input=stream.read(), capture_output=True)
    if process.returncode < 0:  # The system ended it at a limit.
        raise InputError(workbook_process.too_large(limits))
    if process.returncode:
        raise InputError(workbook_process.DAMAGED)
    match json.loads(process.stdout):
        case str(refusal):
            raise InputError(refusal)
        case found:
            return {name: list(map(tuple, rows)) for name, rows in found.items()}
