"""The file that keeps one model's vectors. It outlives the versions of the index."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple, TypeAlias

import numpy as np
from filelock import FileLock
from numpy.typing import NDArray

from citewire.index.arrays import Stamp, stamp
from citewire.index.matrices import Flags, Floats, Ints
from citewire.index.strings import ABSENT, Positions, hashed

_Records: TypeAlias = NDArray[np.void]

_SIGN = np.iinfo(np.int64).min
_ERASED = 1
"""The key of a record that was erased. It tells that from one which damage has zeroed."""
_RECORDS_A_READ = 4096
_ROUNDING = 1e-3
"""Halves have 11 bits, so rounding moves a unit vector's squared length by less than this."""


def text_of(title: str, abstract: str) -> str:
    """Returns the text that is embedded for a paper."""
    return f"{title}. {abstract}"


def text_keys(texts: Iterable[str]) -> Ints:
    """Returns a positive key for each text. So a paper whose abstract comes later is read again."""
    return hashed(texts) & ~_SIGN


def upload_keys(marks: Ints) -> Ints:
    """Returns a negative key for each upload, by which its vector is deleted with it."""
    return marks | _SIGN


class _Contents(NamedTuple):
    """Where each key was when the file was last read."""

    stamp: Stamp | None = None
    places: Positions = Positions(np.zeros(0, np.int64), np.zeros(0, np.int32))
    last_key: int = 0


class VectorFile:
    """A run of records, each a 64-bit key and a unit vector of 16-bit floats.

    Records are only appended, or erased in place, so readers need no lock. One whose
    vector has lost its unit length is damaged. The file's name ends with the vectors' width.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.width = path, int(path.suffix[1:])
        self._record = np.dtype([("key", "<i8"), ("vector", "<f2", (self.width,))])
        self._contents = _Contents()

    def count(self) -> int:
        """Returns a number that rises by one with each vector that is written."""
        with suppress(FileNotFoundError):
            return self.path.stat().st_size // self._record.itemsize
        return 0

    def keys(self) -> Ints:
        return self._places().hashes

    def has(self, keys: Ints) -> Flags:
        """Returns which keys have a record. It may be a damaged one, until `repair` has run."""
        has: Flags = self._places().find(keys) != ABSENT
        return has

    def read(self, keys: Ints) -> Floats:
        """Returns (keys, width), with zeros for a vector that is missing or damaged."""
        size, places = self._record.itemsize, self._places().find(keys).tolist()
        records = np.zeros(len(keys), self._record)
        with suppress(FileNotFoundError), self.path.open("rb") as file:
            found = (
                b"" if p == ABSENT else os.pread(file.fileno(), size, p * size) for p in places
            )
            records = np.frombuffer(b"".join(r.ljust(size, b"\0") for r in found), self._record)
        vectors = records["vector"].astype(np.float32)
        vectors[(records["key"] != keys) | ~_have_unit_length(vectors)] = 0
        return vectors

    def write(self, vectors: Mapping[int, Floats]) -> None:
        """Appends the vectors, and creates the file if it is missing."""
        with self._locked() as file:
            file.seek(self.count() * self._record.itemsize)  # A crash may have left half a record.
            file.write(np.array([*vectors.items()], self._record).tobytes())

    def delete(self, keys: Ints) -> None:
        if len(keys):
            self._erase(lambda records: np.isin(records["key"], keys))

    def repair(self) -> bool:
        """Reads the whole file, erases the damaged records, and returns whether there were any."""

        def damaged(records: _Records) -> Flags:
            keys, vectors = records["key"], records["vector"].astype(np.float32)
            sound = np.where(keys == _ERASED, ~vectors.any(axis=1), _have_unit_length(vectors))
            flags: Flags = ~sound | (keys == 0)
            return flags

        return self.path.exists() and self._erase(damaged)

    def _erase(self, chosen: Callable[[_Records], Flags]) -> bool:
        size, found = self._record.itemsize, False
        erased = np.array((_ERASED, 0), self._record).tobytes()
        with self._locked() as file:
            if self.path.stat().st_size % size:
                file.truncate(self.count() * size)
                found = True
            for block, records in enumerate(self._blocks(0)):
                for place in block * _RECORDS_A_READ + np.flatnonzero(chosen(records)):
                    os.pwrite(file.fileno(), erased, int(place) * size)
                    found = True
        self._contents = _Contents()
        return found

    @contextmanager
    def _locked(self) -> Iterator[IO[bytes]]:
        self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
        with FileLock(self.path.with_name("lock")):
            if not self.path.exists():
                self.path.touch(0o600)
            with self.path.open("r+b") as file:
                yield file

    def _blocks(self, start: int) -> Iterator[_Records]:
        size = self._record.itemsize
        with suppress(FileNotFoundError), self.path.open("rb") as file:
            file.seek(start * size)
            while len(content := file.read(_RECORDS_A_READ * size)) >= size:
                yield np.frombuffer(content, self._record, len(content) // size)
                if len(content) % size:  # The next record is still being written.
                    return

    def _places(self) -> Positions:
        """Returns each key's latest record. Of a file that has grown, only the end is read."""
        known, now = self._contents, None
        with suppress(FileNotFoundError):
            now = stamp(self.path)
        if now == known.stamp:
            return known.places
        start = len(known.places)
        last = next(self._blocks(start - 1), None) if 0 < start < self.count() else None
        if last is None or last["key"][0] != known.last_key:
            known, start = _Contents(), 0
        new = np.concatenate(
            [np.zeros(0, np.int64), *(records["key"].copy() for records in self._blocks(start))]
        )
        places = Positions.of(
            np.append(new[::-1], known.places.hashes),
            np.append(start + np.arange(len(new))[::-1], known.places.numbers),
        )
        self._contents = _Contents(now, places, new[-1] if len(new) else known.last_key)
        return places


def vector_files(folder: Path, name: str = "*") -> list[VectorFile]:
    """Returns the files of the model with this name, or of all models."""
    return [VectorFile(path) for path in folder.glob(f"{name}.*") if path.suffix[1:].isdecimal()]


def _have_unit_length(vectors: Floats) -> Flags:
    with np.errstate(invalid="ignore"):
        unit: Flags = abs(np.einsum("ij,ij->i", vectors, vectors) - 1) < _ROUNDING
    return unit
