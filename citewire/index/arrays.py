"""Named arrays that can grow at their ends: in memory, or in a folder that processes share."""

import json
import os
import shutil
import tempfile
import weakref
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial, wraps
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from citewire.index.matrices import Sparse

_T = TypeVar("_T")

DRAFT = "draft"
"""The name of a folder that is still being written starts with this."""
_NOTHING = np.zeros(0, np.int32)
_SEAL = "checksums.json"
_SMALL_BYTES = 4096


class Stamp(NamedTuple):
    inode: int
    size: int
    written_at: int


class Arrays:
    """In memory. Arrays have one dimension, and one that was never written is empty."""

    def __init__(self) -> None:
        self._pieces: dict[str, list[NDArray[Any]]] = {}

    def __getitem__(self, name: str) -> NDArray[Any]:
        pieces = self._pieces.get(name, [_NOTHING])
        if len(pieces) > 1:
            pieces[:] = [np.concatenate(pieces)]
        return pieces[0]

    def __setitem__(self, name: str, values: NDArray[Any]) -> None:
        self.discard(name)
        self.append(name, values)

    def reader(self, name: str) -> Callable[[int, int], bytes]:
        """Returns a function that gives the bytes of an array from a start to an end."""
        content = self[name]
        return lambda start, end: content[start:end].tobytes()

    def size(self, name: str) -> int:
        return sum(map(len, self._pieces.get(name, ())))

    def append(self, name: str, values: NDArray[Any]) -> None:
        self._pieces.setdefault(name, []).append(values)

    def discard(self, name: str) -> None:
        """With its parts, which are named `name.part`."""
        for part in _parts(name, self._pieces):
            del self._pieces[part]

    def matrix(self, name: str) -> Sparse:
        data, indices, indptr = (self[f"{name}.{part}"] for part in ("data", "indices", "indptr"))
        return csr_array((data, indices, indptr), (len(indptr) - 1, self[f"{name}.width"][0]))

    def append_rows(self, name: str, rows: Sparse) -> None:
        """They may be wider than the earlier ones."""
        rows.sum_duplicates()  # SciPy would do it later and in place, which a file forbids.
        starts = rows.indptr[1:] if self.size(f"{name}.indptr") else rows.indptr
        self.append(f"{name}.indptr", (starts + self.size(f"{name}.data")).astype(np.int32))
        self.append(f"{name}.indices", rows.indices.astype(np.int32, copy=False))
        self.append(f"{name}.data", rows.data.astype(np.float32, copy=False))
        self[f"{name}.width"] = np.array(rows.shape[1:])

    def put_matrix(self, name: str, matrix: Sparse) -> None:
        self.discard(name)
        self.append_rows(name, matrix)

    def cached(self, name: str, compute: Callable[[], _T]) -> _T:
        """Returns the array or sparse matrix of this name. A missing one is computed and stored."""
        if not (self.size(f"{name}.width") or self.size(f"{name}.shape")):
            if isinstance(value := compute(), np.ndarray):
                self[name], self[f"{name}.shape"] = value.ravel(), np.array(value.shape)
            else:
                self.put_matrix(name, value)
        if self.size(f"{name}.width"):
            return cast(_T, self.matrix(name))
        return cast(_T, self[name].reshape(self[f"{name}.shape"]))


def saved_property(compute: Callable[[Any], _T]) -> "cached_property[_T]":
    """Like `cached_property`, for a costly array or matrix. It is kept in the owner's `arrays`."""

    @wraps(compute)
    def get(owner: Any) -> _T:
        arrays: Arrays = owner.arrays
        return arrays.cached(compute.__qualname__, partial(compute, owner))

    return cached_property(get)


class _Entry(NamedTuple):
    dtype: str
    size: int
    checksum: int

    @property
    def length(self) -> int:
        """In bytes. The file is longer once a later version has appended to it."""
        return self.size * np.dtype(self.dtype).itemsize


class ArrayFolder(Arrays):
    """Each array is a file, and is read by memory-mapping it. Written bytes never change."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._entries: dict[str, _Entry] = {}

    @classmethod
    def open(cls, folder: Path) -> Self:
        """Opens a folder that was sealed."""
        arrays = cls(folder)
        seal = json.loads((folder / _SEAL).read_bytes())
        if zlib.crc32(json.dumps(seal["arrays"]).encode()) != seal["checksum"]:
            raise ValueError(f"the checksum of {_SEAL} differs")
        arrays._entries = {name: _Entry(*entry) for name, entry in seal["arrays"].items()}
        return arrays

    @classmethod
    def verified(cls, folder: Path) -> Self:
        """Opens a folder and reads it whole. Raises `OSError` if it is missing or damaged."""
        try:
            arrays = cls.open(folder)
            arrays.verify()
        except (ValueError, KeyError, TypeError) as error:
            raise OSError(f"{folder} is damaged: {error}") from None
        return arrays

    @classmethod
    @contextmanager
    def writing(cls, folder: Path, earlier: "ArrayFolder | None" = None) -> Iterator["ArrayFolder"]:
        """Gives empty arrays, or a copy of `earlier`. The folder appears once they are complete."""
        # If someone deletes a lock, two writers run at once. They must not share their files.
        draft = Path(tempfile.mkdtemp(prefix=DRAFT, dir=folder.parent))
        try:
            arrays = earlier.continued_in(draft) if earlier else cls(draft)
            yield arrays
            arrays.seal()
            draft.rename(folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def mapped(self) -> Arrays:
        """Maps all arrays now, so that they outlive the folder. What is added stays in memory."""
        arrays = Arrays()
        for name, entry in self._entries.items():
            # Each mapping keeps a file open.
            arrays.append(name, self[name] if entry.length > _SMALL_BYTES else self[name].copy())
        return arrays

    def seal(self) -> None:
        checksum = zlib.crc32(json.dumps(self._entries).encode())
        (self.folder / _SEAL).write_text(
            json.dumps({"arrays": self._entries, "checksum": checksum})
        )

    def verify(self) -> None:
        """Damaged arrays would load without complaint, and then rank wrongly or crash a worker."""
        for name, entry in self._entries.items():
            if _read(self.folder / name, entry.length) != (entry.length, entry.checksum):
                raise ValueError(f"the checksum of {name} differs")

    @contextmanager
    def written_by_others(self, patterns: Collection[str]) -> Iterator[None]:
        """Takes the files with such names for arrays of bytes, as they are after the block.

        The block may add, replace and delete them. It must not write into one that exists.
        """

        def stamps() -> dict[str, Stamp]:
            return {f.name: stamp(f) for pattern in patterns for f in self.folder.glob(pattern)}

        before = stamps()
        yield
        after = stamps()
        for name in before.keys() - after.keys():
            del self._entries[name]
        for name, state in after.items() - before.items():
            self._entries[name] = _Entry("|u1", *_read(self.folder / name, state.size))

    def continued_in(self, folder: Path) -> Self:
        """Returns a copy in that folder, which shares files. Its changes leave this one alone."""
        arrays = type(self)(folder)
        for name, entry in self._entries.items():
            ours, theirs = self.folder / name, folder / name
            if ours.stat().st_size > entry.length or not _link(ours, theirs):
                shutil.copyfile(ours, theirs)
                with theirs.open("r+b") as file:
                    file.truncate(entry.length)
        arrays._entries = dict(self._entries)
        return arrays

    def __getitem__(self, name: str) -> NDArray[Any]:
        if (entry := self._entries.get(name)) is None:
            return _NOTHING
        if not entry.size:
            return np.zeros(0, entry.dtype)
        return np.asarray(np.memmap(self.folder / name, entry.dtype, "r", shape=entry.size))

    def reader(self, name: str) -> Callable[[int, int], bytes]:
        """It reads from the file. A mapping would bring 64 KB or more into memory for each text."""
        if not self.size(name):
            return super().reader(name)
        file = os.open(self.folder / name, os.O_RDONLY)

        def read(start: int, end: int) -> bytes:
            return os.pread(file, end - start, start)

        weakref.finalize(read, os.close, file)
        return read

    def size(self, name: str) -> int:
        return self._entries[name].size if name in self._entries else 0

    def append(self, name: str, values: NDArray[Any]) -> None:
        dtype, size, checksum = self._entries.get(name, (values.dtype.str, 0, 0))
        content = np.ascontiguousarray(values, dtype).data
        with (self.folder / name).open("ab") as file:
            file.write(content)
        self._entries[name] = _Entry(dtype, size + len(values), zlib.crc32(content, checksum))

    def discard(self, name: str) -> None:
        for part in _parts(name, self._entries):
            del self._entries[part]
            (self.folder / part).unlink()


def stamp(file: Path) -> Stamp:
    """Returns what changes when the file is replaced or written to."""
    state = file.stat()
    return Stamp(state.st_ino, state.st_size, state.st_mtime_ns)


def stamps_in(folder: Path) -> dict[Path, Stamp]:
    """Returns the stamps of the files in a folder, and in the folders within it."""
    return {file: stamp(file) for file in folder.rglob("*") if file.is_file()}


def is_any_overwritten(stamps: dict[Path, Stamp]) -> bool:
    """Returns whether a mapping of any of these files may show damage. It updates the stamps.

    A file that has grown, or has been replaced or deleted, leaves its mappings as they were.
    """
    for file, before in stamps.items():
        with suppress(FileNotFoundError):
            if before.size and (now := stamp(file)).inode == before.inode and now != before:
                if now.size <= before.size:
                    return True
                stamps[file] = now
    return False


def _read(path: Path, most: int) -> tuple[int, int]:
    """Reads up to so many bytes of a file, and returns their number and their checksum."""
    checksum, left = 0, most
    with path.open("rb") as file:
        while piece := file.read(min(left, 1 << 18)):
            checksum, left = zlib.crc32(piece, checksum), left - len(piece)
    return most - left, checksum


def _parts(name: str, names: Iterable[str]) -> list[str]:
    return [other for other in names if other == name or other.startswith(f"{name}.")]


def _link(file: Path, link: Path) -> bool:
    try:
        link.hardlink_to(file)
    except OSError:  # Some file systems have no hard links.
        return False
    return True
