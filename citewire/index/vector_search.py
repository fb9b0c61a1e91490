"""Search by meaning: a compact copy of the latest papers' vectors, which is scanned whole."""

import os
import zlib
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from citewire.index.arrays import Stamp, stamp
from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.index.strings import ABSENT, hashed

_BLOCK = 2048
_SCALE = 400
"""A vector's parts are stored as bytes. Those of a unit vector rarely pass 127 / 400."""


def publish(embeddings: Embeddings, index: Index, rows: Ints) -> Ints:
    """Makes these papers the ones that are searched. Returns those that have no vector yet."""
    generation = embeddings.file.generation()
    width = embeddings.stored(index, rows[:0]).shape[1:]
    table = np.zeros(len(rows), [("id", "<i8"), ("length", "<i8"), ("vector", "i1", width)])
    table["id"] = hashed(index.ids[row] for row in rows.tolist())
    table["length"] = sum(
        texts.offsets[rows + 1] - texts.offsets[rows] for texts in (index.titles, index.abstracts)
    )
    # Reading a stored vector is slow, so a paper keeps its last one while its text is as long.
    if (last := _table(embeddings)) is not None and last.dtype == table.dtype:
        _, ours, theirs = np.intersect1d(table["id"], last["id"], return_indices=True)
        same = table["length"][ours] == last["length"][theirs]
        table["vector"][ours[same]] = last["vector"][theirs[same]]
    lacking = np.flatnonzero(~table["vector"].any(axis=1))
    for start in range(0, len(lacking), _BLOCK):
        some = lacking[start : start + _BLOCK]
        vectors = embeddings.stored(index, rows[some])
        table["vector"][some] = (vectors * _SCALE).round().clip(-127, 127)
    known = table["vector"].any(axis=1)
    table = table[known]
    with (draft := _file(embeddings).with_suffix(f".{os.getpid()}.npy")).open("wb") as stream:
        np.save(stream, table)
        stream.write(_checksum(table, generation))
    draft.replace(_file(embeddings))
    missing: Ints = rows[~known]
    return missing


def closest(embeddings: Embeddings, index: Index, query: Floats, most: int) -> tuple[Ints, Floats]:
    """Returns rows of the index and their cosines with the query, the closest first."""
    if (table := _table(embeddings)) is None:
        return np.zeros(0, np.int32), np.zeros(0, np.float32)
    cosines = np.empty(len(table), np.float32)
    for start in range(0, len(table), _BLOCK):
        block = slice(start, start + _BLOCK)
        cosines[block] = table["vector"][block].astype(np.float32) @ (query / _SCALE)
    best = np.argpartition(-cosines, most)[:most] if len(table) > most else np.arange(len(table))
    best = best[np.lexsort((best, -cosines[best]))]
    rows = index.ids.positions.find(table["id"][best])
    return rows[rows != ABSENT], cosines[best][rows != ABSENT]


def is_published(embeddings: Embeddings) -> bool:
    """Returns whether there is a copy, undamaged and made from the vectors that are stored now."""
    return _table(embeddings) is not None


def _table(embeddings: Embeddings) -> NDArray[np.void] | None:
    try:
        return _checked(_file(embeddings), stamp(_file(embeddings)), embeddings.file.generation())
    except Exception:  # It is not written yet, or its header is damaged, which takes any form.
        return None


@lru_cache(maxsize=1)
def _checked(file: Path, _: Stamp, generation: int) -> NDArray[np.void] | None:
    table: np.memmap[Any, np.dtype[np.void]] = np.load(file, mmap_mode="r")
    with file.open("rb") as stream:
        stream.seek(table.offset + table.nbytes)
        return table if stream.read() == _checksum(table, generation) else None


def _checksum(table: NDArray[np.void], generation: int) -> bytes:
    return zlib.crc32(table.view(np.uint8).data, generation).to_bytes(4)


def _file(embeddings: Embeddings) -> Path:
    return embeddings.file.path.with_suffix(".npy")
