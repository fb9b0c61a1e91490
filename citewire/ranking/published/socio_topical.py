"""Cabanac's socio-topical similarity between researchers.

A *list* is an array over all people, with NaN for those who are not on it.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Flags, Floats, Ints, Sparse
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Readers, Scorer

# The paper's best weights: π, χ and μ, then σ and τ.
_SOCIAL_WEIGHTS = (0.0, 0.3, 0.7)
_FINAL_WEIGHTS = (0.9, 0.1)


def comb_mnz(lists: Sequence[Floats], weights: Sequence[float] | None = None) -> Floats:
    """The sum of a person's min-max scores, times the number of lists that they are on."""
    total, times = np.zeros(len(lists[0])), np.zeros(len(lists[0]))
    for values, weight in zip(lists, weights or [1] * len(lists), strict=True):
        listed = ~np.isnan(values)
        if listed.any():
            low, span = values[listed].min(), np.ptp(values[listed])
            total[listed] += weight * ((values[listed] - low) / span if span else 1)
            times += listed
    return np.where(times > 0, total * times, np.nan)


class Researchers:
    """A researcher is given as the rows of their papers. Results are (people,), 0 if unrelated."""

    def __init__(self, index: Index, known: Flags | None = None) -> None:
        """`known` is (papers,), and marks those that count."""
        self._index = index
        self._authors = (
            index.authors if known is None else matrices.scale_rows(index.authors, known)
        )
        self._papers = self._authors.T.tocsr()

    def papers_of(self, person: int) -> Ints:
        return matrices.columns_of(self._papers, person)

    def paths(self, papers: Ints) -> tuple[Floats, Floats]:
        """Proximity, 1 / the length of the shortest coauthor path; and the number of such paths.

        Everyone who signs one of the papers is at length 1.
        """
        proximity, connectivity = np.zeros((2, self._authors.shape[1]))
        frontier, length = np.unique(self._authors[papers].indices), 1
        paths = np.ones(len(frontier))
        while len(frontier):
            proximity[frontier], connectivity[frontier] = 1 / length, paths
            onward = paths @ (self._papers[frontier] @ self._authors).sign()
            frontier, length = np.flatnonzero((onward > 0) & (proximity == 0)), length + 1
            paths = onward[frontier]
        return proximity, connectivity

    def meetings(self, papers: Ints) -> Floats:
        """The conference editions at which both had a paper."""
        shared: Floats = self._attendance @ (self._editions[papers].sum(axis=0) > 0)
        return shared

    def topic(self, papers: Ints) -> Floats:
        """The TF-IDF cosine of all the titles of each."""
        titles, idf = self._titles
        own = self._index.title_counts[papers].sum(axis=0) * idf
        cosines: Floats = titles @ matrices.unit_vectors(own[None])[0]
        return cosines

    def similar(self, papers: Ints) -> Floats:
        """The fused list: those with a topic in common, less the researcher and coauthors."""
        proximity, connectivity = self.paths(papers)
        *social, topical = (
            np.where((values > 0) & (proximity < 1), values, np.nan)
            for values in (proximity, connectivity, self.meetings(papers), self.topic(papers))
        )
        related = np.where(np.isnan(topical), np.nan, comb_mnz(social, _SOCIAL_WEIGHTS))
        return comb_mnz([related, topical], _FINAL_WEIGHTS)

    @cached_property
    def _editions(self) -> Sparse:
        """(papers, editions)."""
        editions = self._index.editions
        rows = np.flatnonzero(self._index.at_conference & (editions >= 0))
        shape = (len(editions), int(editions.max(initial=0)) + 1)
        return matrices.from_cells(np.ones(len(rows)), rows, editions[rows], shape)

    @cached_property
    def _attendance(self) -> Sparse:
        return (self._papers @ self._editions).sign()

    @cached_property
    def _titles(self) -> tuple[Sparse, Floats]:
        """(people, stems) at unit length, and each stem's IDF over people."""
        counts = self._papers @ self._index.title_counts
        people = max(np.count_nonzero(matrices.row_sizes(counts)), 1)
        idf = np.log(people / matrices.column_sizes(counts).clip(1))
        return matrices.unit_rows(matrices.scale_columns(counts, idf)), idf


def prepare(window: Window) -> Scorer:
    """An arrival scores as its most similar author does."""
    researchers = Researchers(window.index, window.known[: len(window.index)])
    arrivals, authors = window.authors[window.arrivals].nonzero()

    def score(readers: Readers) -> Floats:
        scores = np.zeros(readers.barred.shape)
        for reader in range(len(readers)):
            similar = researchers.similar(matrices.columns_of(readers.model.papers, reader))
            np.fmax.at(scores[reader], arrivals, similar[authors])
        return scores

    return score
