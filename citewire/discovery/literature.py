"""The papers that a query may use, and what all queries share."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Flags, Floats, Ints
from citewire.index.subset import IndexSubset
from citewire.ranking.graph import CitationGraph
from citewire.ranking.walk import darwr

_T = TypeVar("_T")


class Literature(CitationGraph):
    """The index, limited to the papers that are `present`.

    Rows are those of the index. Any other paper has no citations and is never suggested.
    """

    def __init__(self, index: Index, present: Flags | None = None) -> None:
        super().__init__(index, present)
        self._derived: dict[Callable[..., Any], Any] = {}

    @cached_property
    def offered(self) -> Flags:
        """Which papers may be suggested."""
        return self.present & self.index.recommendable & (np.diff(self.index.titles.offsets) > 0)

    def subset(self, rows: Ints) -> "Literature":
        """Return only these papers, ascending."""
        subset = Literature(cast(Index, IndexSubset(self.index, rows)), self.present[rows])
        subset.offered, subset.today = self.offered[rows], self.today
        return subset

    def without(self, rows: Ints) -> "Literature":
        """Return the same literature without those papers."""
        if not self.present[rows].any():
            return self
        present = self.present.copy()
        present[rows] = False
        return Literature(self.index, present)

    def derived(self, derive: Callable[["Literature"], _T]) -> _T:
        """Return `derive(self)`, which is computed once and then cached."""
        if derive not in self._derived:
            self._derived[derive] = derive(self)
        return cast(_T, self._derived[derive])

    def assume(self, derive: Callable[["Literature"], _T], value: _T) -> None:
        """Make `derived` give this value."""
        self._derived[derive] = value

    @cached_property
    def citations(self) -> Floats:
        """How many papers of the index cite each paper."""
        return self.citation_counts[: len(self.index)]

    @cached_property
    def lengths(self) -> Floats:
        """How many papers of the index each paper cites."""
        return matrices.row_sizes(self.cites).astype(np.float32)

    @cached_property
    def today(self) -> float:
        """The date of the latest papers, ignoring the few that are dated far ahead."""
        years = self.index.years[self.present & ~np.isnan(self.index.years)]
        return float(np.quantile(years, 0.999, method="higher")) if len(years) else 0.0

    def mass(self, seeds: Ints, **settings: Any) -> Floats:
        """Return each paper's DARWR score from the seeds, with any of `darwr`'s settings."""
        starts = matrices.incidence([seeds.tolist()], len(self.index))
        mass: Floats = darwr(self, starts, **settings)[0, : len(self.index)]
        return mass

    def indicator(self, rows: Ints) -> Floats:
        """Return one for each of those papers, and zero for every other."""
        ones = np.zeros(len(self.index), np.float32)
        ones[rows] = 1
        return ones

    def best(self, scores: Floats, seeds: Ints, count: int) -> Ints:
        """Return the papers to suggest, best first: no seed, and none with a score of zero."""
        eligible = self.offered & (scores > 0)
        eligible[seeds] = False
        return highest(scores, np.flatnonzero(eligible), count)


Scorer: TypeAlias = Callable[[Literature, Ints], Floats]
"""Gives every paper a score, from the rows of a query's seeds. Zero means no evidence."""


def highest(scores: Floats, among: Ints, count: int) -> Ints:
    """Return the `count` rows of `among` with the highest scores. Equals keep their order."""
    if len(among) > count:
        among = among[scores[among] >= np.partition(scores[among], -count)[-count]]
    return among[np.argsort(-scores[among], kind="stable")[:count]]
