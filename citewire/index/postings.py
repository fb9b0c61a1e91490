"""The inverted index: for each stem, the papers that use it."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from citewire.index import matrices
from citewire.index.arrays import Arrays
from citewire.index.matrices import Ints

IN_TITLE = 255
"""Stands for the number of uses where the title has the stem."""
_PARTS = ("first", "later")
"""The papers of the first build, which are most, and those that updates have added."""


class Postings:
    def __init__(self, arrays: Arrays, name: str) -> None:
        self._parts = [
            tuple(arrays[f"{name}.{part}.{array}"] for array in ("starts", "rows", "uses"))
            for part in _PARTS
        ]

    def of(self, stem: int, latest: int | None = None) -> tuple[Ints, Ints]:
        """Returns the rows of the papers with the stem, ascending, and how often each uses it."""
        last = slice(-latest if latest else None, None)
        rows, uses = zip(*((r[last], u[last]) for r, u in self._runs(stem)), strict=True)
        return np.concatenate(rows)[last], np.concatenate(uses)[last]

    def _runs(self, stem: int) -> Iterator[tuple[Ints, Ints]]:
        for starts, rows, uses in self._parts:
            run = slice(*starts[stem : stem + 2]) if stem + 1 < len(starts) else slice(0)
            yield rows[run], uses[run]


def write_postings(arrays: Arrays) -> None:
    """Inverts the counts of all papers that the first build lacked, or of all if this is it."""
    counts, titles = arrays.matrix("counts"), arrays.matrix("title_counts")
    if arrays.size("postings.first.papers"):
        part, first = "postings.later", int(arrays["postings.first.papers"][0])
    else:
        part, first = "postings.first", 0
    skipped = counts.indptr[first]
    uses, end = np.empty(counts.nnz - skipped, np.uint8), 0
    for block in matrices.blocks(counts.shape[0] - first, 100):
        rows = slice(first + block.start, first + block.stop)
        marked = counts[rows].minimum(IN_TITLE - 1).maximum(IN_TITLE * titles[rows].sign())
        uses[end : (end := end + marked.nnz)] = marked.data
    cells = (uses, counts.indices[skipped:], counts.indptr[first:] - skipped)
    inverted = csr_array(cells, shape=(counts.shape[0] - first, counts.shape[1])).tocsc()
    inverted.indices += first
    arrays[f"{part}.starts"], arrays[f"{part}.rows"] = inverted.indptr, inverted.indices
    arrays[f"{part}.uses"], arrays[f"{part}.papers"] = inverted.data, np.array(inverted.shape[:1])
