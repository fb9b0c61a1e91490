"""The file that keeps a model's vectors, and the queue of papers that wait for one."""

import hashlib
import sqlite3
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from statistics import median_low

import numpy as np

from citewire.cache_file import CacheFile
from citewire.index.matrices import Floats

_SETUP = """
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    PRAGMA secure_delete = ON;
    CREATE TABLE IF NOT EXISTS vector (text BLOB PRIMARY KEY, halves BLOB);
    CREATE TABLE IF NOT EXISTS requested (paper TEXT PRIMARY KEY);
"""
_FIRST = "REPLACE INTO requested VALUES (?)"
_LAST = """
    INSERT OR IGNORE INTO requested (rowid, paper)
    VALUES ((SELECT min(rowid) - 1 FROM requested), ?)
"""
_KEYS_A_QUERY = 500
_UPLOAD = b"upload:"
_ROUNDING = 1e-3
"""Halves have 11 bits, so rounding moves a unit vector's squared length by less than this."""


def text_key(text: str) -> bytes:
    """Vectors are kept by text and not by paper, since an abstract may come after its title."""
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=16).digest()


def upload_key(mark: int) -> bytes:
    """An upload's vector is kept by `Index.upload_marks`, so that it can be deleted with it."""
    return _UPLOAD + mark.to_bytes(8, "big", signed=True)


class VectorFile(CacheFile):
    """SQLite does not notice damage inside a vector. One that has lost its unit length has some."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, _SETUP)

    def read(self, keys: Sequence[bytes], width: int) -> Floats:
        """Returns (keys, width), with zeros for a vector that is missing or damaged."""

        def find(database: sqlite3.Connection) -> dict[bytes, object]:
            found: dict[bytes, object] = {}
            for start in range(0, len(keys), _KEYS_A_QUERY):
                some = keys[start : start + _KEYS_A_QUERY]
                query = f"SELECT text, halves FROM vector WHERE text IN ({'?,' * len(some)} NULL)"
                found.update(database.execute(query, some))
            return found

        return _decoded(map(self.use(find).get, keys), width)

    def write(self, vectors: Mapping[bytes, Floats]) -> None:
        rows = [(key, vector.astype(np.float16).tobytes()) for key, vector in vectors.items()]
        self.use(lambda database: database.executemany("REPLACE INTO vector VALUES (?, ?)", rows))

    def copy(self, pairs: Sequence[tuple[bytes, bytes]]) -> None:
        """Stores the vector of each pair's first key under its second key too."""
        statement = "REPLACE INTO vector SELECT ?2, halves FROM vector WHERE text = ?1"
        self.use(lambda database: database.executemany(statement, pairs))

    def width(self) -> int | None:
        """Returns the number of dimensions, or None if the first vector is missing or damaged."""
        for (halves,) in self.query("SELECT halves FROM vector LIMIT 1"):
            if isinstance(halves, bytes) and _decoded([halves], len(halves) // 2).any():
                return len(halves) // 2
        return None

    def count(self) -> int:
        """Returns a number that rises by one with each vector that is written."""
        return int(self.query("SELECT max(rowid) FROM vector")[0][0] or 0)

    def keys(self) -> set[bytes]:
        return {key for (key,) in self.query("SELECT text FROM vector")}

    def upload_keys(self) -> set[bytes]:
        query = "SELECT text FROM vector WHERE text BETWEEN ? AND ?"
        return {key for (key,) in self.query(query, _UPLOAD, upload_key(-1))}

    def request(self, papers: Collection[str], *, urgent: bool) -> None:
        rows = [[paper] for paper in papers]
        self.use(lambda database: database.executemany(_FIRST if urgent else _LAST, rows))

    def requested(self) -> set[str]:
        return {paper for (paper,) in self.query("SELECT paper FROM requested") if paper}

    def take_requested(self, most: int) -> list[str]:
        """Returns and forgets the ids of papers that wait, the most urgent first."""
        rows = self.query("SELECT rowid, paper FROM requested ORDER BY 1 DESC LIMIT ?", most)
        forget = "DELETE FROM requested WHERE rowid = ?"
        self.use(lambda database: database.executemany(forget, (row[:1] for row in rows)))
        return [paper for _, paper in rows if paper]

    def delete(self, *, keys: Collection[bytes] = (), requests: Collection[str] = ()) -> None:
        """Deletes vectors and requests, and leaves no copy of them in the write-ahead log."""

        def erase(database: sqlite3.Connection) -> None:
            database.executemany("DELETE FROM vector WHERE text = ?", zip(keys))
            database.executemany("DELETE FROM requested WHERE paper = ?", zip(requests))
            database.commit()
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")

        if keys or requests:
            self.use(erase)

    def repair(self) -> bool:
        """Reads the whole file, deletes what is damaged, and returns whether anything was."""
        if not self.is_intact():
            return True
        if damaged := self.use(_damaged):
            self.delete(keys=damaged)
            if self.generation():
                self.start_generation()  # Whatever was copied from it is then made again.
        return bool(damaged)


def _damaged(database: sqlite3.Connection) -> list[bytes]:
    damaged: list[bytes] = []
    cursor = database.execute("SELECT text, coalesce(CAST(halves AS BLOB), x'') FROM vector")
    while rows := cursor.fetchmany(_KEYS_A_QUERY):
        keys, halves = zip(*rows, strict=True)
        vectors = _decoded(halves, median_low(map(len, halves)) // 2)
        damaged += [key for key, vector in zip(keys, vectors, strict=True) if not vector.any()]
    return damaged


def _decoded(stored: Iterable[object], width: int) -> Floats:
    zeros = bytes(2 * width)
    whole = [one if isinstance(one, bytes) and len(one) == len(zeros) else zeros for one in stored]
    halves = np.frombuffer(b"".join(whole), np.float16)
    with np.errstate(invalid="ignore"):
        vectors = halves.astype(np.float32).reshape(len(whole), width)
        vectors[~(abs(np.einsum("ij,ij->i", vectors, vectors) - 1) < _ROUNDING)] = 0
    return vectors
