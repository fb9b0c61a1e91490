"""PDFs as a library: each PDF, alone or in a zip archive, is one paper."""

import io
import re
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePath
from typing import BinaryIO

from citewire.formats import archives, limited_process
from citewire.formats.bad_entry import BadEntry
from citewire.formats.limited_process import Files, StoppedError
from citewire.formats.limits import DOCUMENT, LARGEST_DOCUMENT, Limits, Meter
from citewire.formats.streams import open_path
from citewire.model.errors import InputError
from citewire.model.paper import Paper

_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*%PDF-")
_READER = "citewire.formats.drafts.first_page:papers"
_BATCH = 50
_MOST_CRASHES = 3
_EXPORT = "Export the references as BibTeX or RIS, or paste their DOIs."


def is_pdf(data: bytes) -> bool:
    return bool(_START.match(data))


def recognises(stream: BinaryIO) -> bool:
    """Return whether the stream is a PDF or a zip archive. Its position does not change."""
    position = stream.tell()
    start = _from_start(stream, 100)
    stream.seek(position)
    return is_pdf(start) or archives.recognises(start)


def read(stream: BinaryIO, limits: Limits) -> Iterator[Paper | BadEntry]:
    """Yield a paper or a problem for each file. A PDF that crashes PDFium loses only itself."""
    members = _members(stream)
    if "" not in members:
        _check_library(members, limits)
    crashes = Meter(_MOST_CRASHES, "PDFs that take too long to read", "Leave them out.")
    for batch in _batches(members):
        if isinstance(batch, BadEntry):
            yield batch
            continue
        for (name, _), found in zip(batch, _papers(batch, crashes), strict=True):
            if isinstance(found, Paper):
                yield found
            elif name:
                yield BadEntry(None, f"{name}: {found}")
            else:
                raise InputError(found)


def as_one(files: Sequence[tuple[BinaryIO, str]]) -> tuple[BinaryIO, str]:
    """Return a single file as it is, and several as one archive, with its name for messages."""
    if len(files) == 1:
        return files[0]
    # PDFs hardly compress. Without this limit, a few small archives could fill the disk.
    size = sum(stream.seek(0, io.SEEK_END) for stream, _ in files if recognises(stream))
    unpacked = Meter(LARGEST_DOCUMENT + 5 * size, "bytes once it is unpacked", "Give it alone.")
    joined = tempfile.TemporaryFile()  # noqa: SIM115 (it is deleted with the stream)
    with zipfile.ZipFile(joined, "w") as archive:
        for stream, name in files:
            try:
                if not recognises(stream):
                    raise InputError("Only PDFs can be given several at once. Give it alone.")
                for inner, content in _members(stream).items():
                    path = "/".join(filter(None, [PurePath(name).name.lstrip("."), inner]))
                    path = path.replace("\\", " ").replace(":", " ")
                    while path in archive.NameToInfo:
                        path = f"another {path}"
                    unpacked.add(len(data := content()))
                    archive.writestr(path, data)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
    return joined, f"{len(files):,} files"


@contextmanager
def open_as_one(paths: Sequence[Path]) -> Iterator[tuple[BinaryIO, str]]:
    """Open one file of any kind, or several PDFs as one archive."""
    with ExitStack() as stack:
        stream, name = as_one([(stack.enter_context(open_path(p)), str(p)) for p in paths])
        yield stack.enter_context(stream), name


def _members(stream: BinaryIO) -> archives.Members:
    """Return the files of an archive, or else the one PDF under an empty name."""
    if archives.recognises(_from_start(stream, 4)):
        return archives.members(stream)
    if stream.seek(0, io.SEEK_END) > LARGEST_DOCUMENT:
        limit = f"the limit of {LARGEST_DOCUMENT // 10**6} MB"
        raise InputError(f"This PDF is larger than {limit}. Use its DOI, or its first page.")
    return {"": lambda: _from_start(stream, LARGEST_DOCUMENT)}


def _check_library(members: archives.Members, limits: Limits) -> None:
    if "[Content_Types].xml" in members or "content.xml" in members:
        raise InputError(f"This is a Word or other office file, not a zip of PDFs. {_EXPORT}")
    if any(name.lower().endswith(".tex") for name in members):
        raise InputError(
            "This zip archive holds TeX, so its PDFs may be figures. Give it to a collection as "
            "its draft, or use its .bib file here."
        )
    Meter(limits.pdfs, "PDFs", "Give them in several parts.").add(len(members))


def _batches(members: archives.Members) -> Iterator[Files | BadEntry]:
    """Yield the PDFs, as many at a time as one process reads, and a problem for any other file."""
    batch: list[tuple[str, bytes]] = []
    for name, content in members.items():
        try:
            data = content()
        except InputError as error:
            yield BadEntry(None, f"{name}: {error}")
            continue
        if not is_pdf(data):
            yield BadEntry(None, f"{name} was left out: only PDFs are read in a zip archive.")
            continue
        batch.append((name, data))
        if len(batch) == _BATCH or sum(len(data) for _, data in batch) > LARGEST_DOCUMENT:
            yield batch
            batch = []
    if batch:
        yield batch


def _papers(batch: Files, crashes: Meter) -> list[Paper | str]:
    """Return each PDF's paper, or why it has none. After a crash, a new process reads the rest."""
    found: list[Paper | str] = []
    while rest := batch[len(found) :]:
        try:
            for result in limited_process.read(
                _READER, rest, DOCUMENT, Paper | str, subject="This PDF", remedy="Use its DOI."
            ):
                found.append(result)
        except StoppedError as error:
            crashes.add(1)
            found.append(str(error))
    return found[: len(batch)]


def _from_start(stream: BinaryIO, size: int) -> bytes:
    stream.seek(0)
    return stream.read(size)
