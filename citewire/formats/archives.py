"""Reads zip archives in memory, within limits. Nothing is ever unpacked to disk."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import BinaryIO

from citewire.formats.limits import LARGEST_DOCUMENT
from citewire.formats.streams import MAX_EXPANSION
from citewire.model.errors import InputError
from citewire.model.text import one_line

Members = dict[str, Callable[[], bytes]]
"""A function that unpacks each file, by its path. What is not needed is never unpacked."""

_MOST_FILES = 20_000
_ALWAYS_ALLOWED = 5_000_000
_ENCRYPTED = 1
_LEAVES = re.compile(r"^/|^[A-Za-z]:|(?:^|/)\.\.(?:/|$)")
_HIDDEN = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^/])")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)


def recognises(start: bytes) -> bool:
    return start.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def paths(stream: BinaryIO) -> list[str]:
    """Return the paths in the stream, or none if it is not a zip archive."""
    try:
        with zipfile.ZipFile(stream) as archive:
            return archive.namelist()
    except _DAMAGE:
        return []


def members(stream: BinaryIO) -> Members:
    """Return the archive's files, without the hidden ones that macOS and Git add."""
    size = stream.seek(0, io.SEEK_END)
    with _reporting_damage():
        archive = zipfile.ZipFile(stream)
    listed = archive.infolist()
    if len(listed) > _MOST_FILES:
        raise InputError(
            f"This archive holds more than the limit of {_MOST_FILES:,} files. Leave some out."
        )
    if sum(member.file_size for member in listed) > max(_ALWAYS_ALLOWED, MAX_EXPANSION * size):
        raise InputError(
            f"This archive unpacks to more than the limit of {MAX_EXPANSION} times its size, as a "
            "zip bomb does. If you trust it, unpack it and use the files that are needed."
        )
    found: Members = {}
    for member in listed:
        path = one_line(member.filename).replace("\\", "/").removeprefix("./")
        if path != "/" and _LEAVES.search(path):  # Dropbox lists the root as `/`.
            raise InputError(
                f"The path {path[:100]} leaves the archive. Zip the folder again, from inside it."
            )
        if path and not path.endswith("/") and not _HIDDEN.search(path):
            found[path] = partial(_unpacked, archive, member)
    return found


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    name = one_line(member.filename)[:100]
    if member.flag_bits & _ENCRYPTED:
        raise InputError("This archive is encrypted. Zip the files again without a password.")
    # Python cannot bound what the other methods unpack in one step.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("This archive has an unusual compression. Zip it again, with Deflate.")
    if member.file_size > LARGEST_DOCUMENT:
        raise InputError(
            f"{name} unpacks to more than the limit of {LARGEST_DOCUMENT // 10**6} MB. "
            "Leave it out, or make it smaller."
        )
    with _reporting_damage(), archive.open(member) as content:
        return content.read(member.file_size + 1)  # The declared size may be a lie.


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise InputError("This archive is cut short or damaged. Make or copy it again.") from None
