"""The index, divided into the papers that were known before and the arrivals."""

from functools import cached_property

import numpy as np

from citewire.index import matrices
from citewire.index.arrays import Arrays, saved_property
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints, Sparse

# In years. Chosen on the training windows.
_UNDATED_AGE = 4.0
_OLDEST_AGE = 40.0


class Snapshot:
    """Matrices have a row for every work. They share the index's memory, and never copy it."""

    def __init__(self, index: Index, arrived: Ints, arrays: Arrays | None = None) -> None:
        self.index = index
        self.arrays = arrays or Arrays()
        """What is costly to compute. It can be saved, and given to another process's snapshot."""
        self.works: int = index.references.shape[1]
        self.arrivals = arrived[index.recommendable[arrived]]
        """The rows of those that may be recommended."""
        self.known = np.pad(index.live, (0, self.works - len(index)), constant_values=True)
        self.known[arrived] = False
        self.has_references = index.references_known[self.arrivals]
        """(arrivals,)."""
        self.ages = _ages(index.years, arrived, self.works)
        self.vectors = matrices.padded(index.vectors, self.works)
        self.authors = matrices.padded(index.authors, self.works)
        self.written = matrices.widened(index.written, self.works)
        """(people, works)."""

    def recency(self, forgetting: float) -> Floats:
        """(works,): e^(−γ·age) for what is known, and 0 for arrivals."""
        recency: Floats = np.exp(-forgetting * self.ages) * self.known
        return recency

    def peers(self, rows: Ints, most: int) -> tuple[Ints, Ints]:
        """Pairs of a position in `rows` and another paper of its edition, evenly spread.

        An edition is a conference's year, or a category's week.
        """
        editions = self.index.editions[rows] + 1
        starts = self._editions.indptr[editions]
        sizes = (self._editions.indptr[editions + 1] - starts) * (editions > 0)
        owners, steps = np.nonzero(np.arange(most) < sizes[:, None])
        peers = self._editions.indices[starts[owners] + steps * (sizes[owners] // most).clip(1)]
        others = peers != rows[owners]
        return owners[others], peers[others]

    @cached_property
    def _editions(self) -> Sparse:
        editions, rows = self.index.editions + 1, np.arange(len(self.index))
        shape = (int(editions.max(initial=0)) + 1, len(rows))
        return matrices.from_cells(np.ones(len(rows)), editions, rows, shape)

    @cached_property
    def ids(self) -> list[str]:
        """The arrivals' ids."""
        return [self.index.ids[row] for row in self.arrivals.tolist()]

    @cached_property
    def places(self) -> Sparse:
        """(works, arrivals): where each arrival stands among the arrivals."""
        return matrices.one_each(self.arrivals, self.works).T.tocsr()

    @cached_property
    def signers(self) -> Sparse:
        """(people, arrivals)."""
        return self.authors[self.arrivals].T.tocsr()

    @cached_property
    def postings(self) -> Sparse:
        """(terms, arrivals)."""
        return self.vectors[self.arrivals].T.tocsr()

    @saved_property
    def latest(self) -> Ints:
        """The rows of the known papers, the youngest first."""
        rows = np.flatnonzero(self.known[: len(self.index)]).astype(np.int32)
        return rows[np.argsort(self.ages[rows], kind="stable")]


def _ages(years: Floats, arrived: Ints, works: int) -> Floats:
    """Years before the arrivals began, by a date that a few wrong ones do not move."""
    dates = years[arrived][np.isfinite(years[arrived])]
    now = np.quantile(dates, 0.25) if len(dates) else np.fmax.reduce(years, initial=0)
    ages = np.full(works, _UNDATED_AGE, np.float32)
    ages[: len(years)] = np.nan_to_num(now - years, nan=_UNDATED_AGE).clip(0, _OLDEST_AGE)
    return ages
