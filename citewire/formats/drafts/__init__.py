"""Reads the title, authors, abstract, introduction and references of a manuscript.

The modules of this package run in a limited process, apart from `folder` and `recognition`.
"""

from pathlib import Path

from citewire.formats import limited_process
from citewire.formats.drafts.folder import files_at
from citewire.formats.limited_process import Files
from citewire.formats.limits import DOCUMENT, LARGEST_DOCUMENT
from citewire.model.drafts import Draft
from citewire.model.errors import InputError


def read_draft(files: Files) -> Draft:
    """Read one draft from its files, each a name and its content. Pasted text has no name."""
    if sum(len(data) for _, data in files) > LARGEST_DOCUMENT:
        raise InputError(
            f"This draft is larger than the limit of {LARGEST_DOCUMENT // 10**6} MB. "
            "Leave out its figures."
        )
    reader, remedy = f"{__name__}.upload:read", "Try another format, or paste its text."
    [draft] = limited_process.read(
        reader, files, DOCUMENT, Draft, subject="This draft", remedy=remedy
    )
    return draft


def read_draft_at(*paths: Path) -> Draft:
    """Read a draft from disk. A `.tex` file brings the sources that it names in its own folder."""
    return read_draft([file for path in paths for file in files_at(path)])
