"""The graph that the blend walks on: citations, guessed references of arrivals, and bylines."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import hstack, vstack

from citewire.ranking import matrices
from citewire.ranking.derived import Derived
from citewire.ranking.matrices import Floats, Ints, Sparse, scale_columns, scale_rows, shares

if TYPE_CHECKING:
    from citewire.ranking.window import Window

# Chosen on the training windows.
_GUESSED = 0.5
_KIN_LINK = 0.3
_BYLINE_FORGETTING = 0.3
_DAMPING = 0.9
_STEPS = 3
_LEAST_MASS = 2e-5


class Links:
    """The *nodes* are the works, then the people. A work links to its references and authors."""

    def __init__(self, window: "Window") -> None:
        self._window, index = window, window.index
        kin = shares(window.kin.power(2)) @ window.places.T
        record = scale_rows(window.record, window.identified)
        self._guessed = window.places @ (_GUESSED * (window.neighbours + record) + _KIN_LINK * kin)
        self._guessed_by = self._guessed.T.tocsr()
        team_sizes = matrices.row_sizes(window.authors)
        self._per_reference = matrices.reciprocal(window.reference_counts)
        fading = np.exp(-_BYLINE_FORGETTING * window.ages)
        self._per_author = fading * matrices.reciprocal(team_sizes)
        guesses = matrices.row_sizes(self._guessed) + matrices.row_sizes(self._guessed_by)
        of_works = window.reference_counts + window.citation_counts + team_sizes + guesses
        self._sizes = np.append(of_works, matrices.row_sizes(index.written)).astype(np.float32)

    def degrees(self) -> Floats:
        """(works,): the weight of each work's links, in either direction."""
        window = self._window
        signed = self._per_author * (window.authors @ window.index.certainty)
        cited = np.sign(window.reference_counts) + window.citations(self._per_reference)
        degrees: Floats = signed + cited + self._guessed.sum(axis=1) + self._guessed_by.sum(axis=1)
        return degrees + 0.1

    def walk(self, seeds: Sparse, removed: Sparse, kappa: float) -> Sparse:
        """(walkers, works): a few steps of DARWR, each over a bounded number of links.

        A node passes nothing on while it holds too little for each of its links,
        and what reaches a removed paper is lost.
        """
        step = Derived(lambda nodes: (1 - kappa) * self._back(nodes) + kappa * self._forward(nodes))
        removed = matrices.widened(removed, len(self._sizes))
        total = moving = matrices.widened(shares(seeds), len(self._sizes))
        for _ in range(_STEPS):
            enough = moving.data >= _LEAST_MASS * self._sizes[moving.indices]
            moving = matrices.with_values(moving, _DAMPING * moving.data * enough)
            moving = matrices.without(moving @ step, removed)
            total += moving
        return (1 - _DAMPING) * total[:, : self._window.works]

    def _back(self, nodes: Ints) -> Sparse:
        """(nodes given, nodes): shares of what they link to. The nodes are ascending."""
        window = self._window
        works = nodes[nodes < window.works]
        cited = shares(window.references[works]) + self._guessed[works]
        signed = scale_rows(window.authors[works], self._per_author[works])
        both = hstack([cited, scale_columns(signed, window.index.certainty)], format="csr")
        return matrices.padded(shares(both), len(nodes))

    def _forward(self, nodes: Ints) -> Sparse:
        """The same for what links to them."""
        window = self._window
        works, people = nodes[nodes < window.works], nodes[nodes >= window.works] - window.works
        citing = scale_columns(window.cited_by[works], self._per_reference)
        citing += self._guessed_by[works]
        written = scale_columns(window.written[people], self._per_author)
        return matrices.widened(shares(vstack([citing, written], format="csr")), len(self._sizes))
