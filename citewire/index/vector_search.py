"""Search by meaning: the vectors of the latest papers are scanned whole."""

import numpy as np

from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.index.vector_file import VectorFile

_BLOCK = 2048
_SCALE = 400
"""The parts of a unit vector rarely pass 127 / 400."""


class VectorSearch:
    """Holds these papers' vectors rounded to bytes, which are scanned several times quicker."""

    def __init__(self, file: VectorFile, index: Index, rows: Ints) -> None:
        self._file, self._rows, self._keys = file, rows, index.vector_keys[rows]
        self._vectors = np.zeros((len(rows), file.width), np.int8)
        self._known = np.zeros(len(rows), bool)
        self._count = 0

    def catch_up(self) -> None:
        """Reads the vectors that have been written since the last call."""
        if (count := self._file.count()) == self._count:
            return
        lacking = np.flatnonzero(~self._known)
        new = lacking[self._file.has(self._keys[lacking])]
        for start in range(0, len(new), _BLOCK):
            some = new[start : start + _BLOCK]
            vectors = self._file.read(self._keys[some])
            self._vectors[some] = (vectors * _SCALE).round().clip(-127, 127)
            self._known[some] = vectors.any(axis=1)
        self._count = count

    def closest(self, query: Floats, most: int) -> tuple[Ints, Floats]:
        """Returns rows of the index and their cosines with the query, the closest first."""
        cosines = np.empty(len(self._rows), np.float32)
        for start in range(0, len(cosines), _BLOCK):
            block = slice(start, start + _BLOCK)
            cosines[block] = self._vectors[block].astype(np.float32) @ (query / _SCALE)
        best = np.flatnonzero(self._known)
        if len(best) > most:
            best = best[np.argpartition(-cosines[best], most)[:most]]
        best = best[np.lexsort((best, -cosines[best]))]
        return self._rows[best], cosines[best]
