"""Opening a file and reading it in chunks, plain or gzipped."""

import gzip
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from citewire.model.errors import InputError

MAX_EXPANSION = 200
"""Real records shrink 3 to 10 times under gzip; a run of one byte shrinks 1000 times."""

_CHUNK_SIZE = 1 << 18
_GZIP = b"\x1f\x8b"


def open_path(path: Path) -> BinaryIO:
    """Open the path as a seekable stream. A pipe is first copied to a temporary file."""
    try:
        stream = path.open("rb")
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path}: There is no such file. Check its name and folder.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: This is a folder. Name the files in it.") from None
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. Check that you may read the file, or make a copy."
        ) from None
    if stream.seekable():
        return stream
    with stream:
        copy = tempfile.TemporaryFile()  # noqa: SIM115 (the caller closes it)
        shutil.copyfileobj(stream, copy)
    return copy


def read_chunks(stream: BinaryIO) -> Iterator[bytes]:
    """Yield the content of a seekable stream from its start, unpacked if it is gzipped."""
    stream.seek(0)
    packed = stream.read(len(_GZIP)) == _GZIP
    stream.seek(0)
    return _unpack(stream) if packed else iter(lambda: _chunk(stream), b"")


def _chunk(stream: BinaryIO | gzip.GzipFile) -> bytes:
    """Read a chunk that ends with a whole character, so that its encoding can be recognised."""
    chunk = bytearray(stream.read(_CHUNK_SIZE))
    # In every encoding, a character ends at a multiple of four bytes that follows two ASCII bytes.
    while not chunk[-2:].isascii() and len(chunk) < 2 * _CHUNK_SIZE and (more := stream.read(4)):
        chunk += more
    return bytes(chunk)


def _unpack(stream: BinaryIO) -> Iterator[bytes]:
    try:
        with gzip.GzipFile(fileobj=stream, mode="rb") as unpacked:
            while chunk := _chunk(unpacked):
                if unpacked.tell() > MAX_EXPANSION * stream.tell():
                    raise InputError(
                        f"This gzip file unpacks to more than the limit of {MAX_EXPANSION} times "
                        "its size, as a decompression bomb does. If you trust it, unpack it first."
                    )
                yield chunk
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(
            "This gzip file is cut short or damaged. Download or copy it again."
        ) from None
