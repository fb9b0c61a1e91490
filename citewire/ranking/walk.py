"""DARWR, the direction-aware random walk with restart of Küçüktunç et al."""

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.matrices import Floats, Sparse


class Walk:
    """Each step, a work passes d(1 − κ) of its mass to its references and dκ to its citers."""

    def __init__(self, references: Sparse) -> None:
        """`references` is (papers, works), where the papers are the first of the works.

        Its values may be weights, by which a work's mass is then shared out.
        """
        self._references = matrices.padded(references, references.shape[1])
        self._citers = self._references.T.tocsr()
        self._links = matrices.row_sizes(self._references) + matrices.row_sizes(self._citers)
        self._steps: dict[float, Sparse] = {}

    def mass(
        self,
        seeds: Sparse,
        removed: Sparse | None = None,
        *,
        kappa: float = 0.75,
        damping: float = 0.8,
        steps: int = 20,
    ) -> Floats:
        """(walkers, works), from each walker's row of seed weights and of removed papers.

        A high κ finds recent work and a low one classics. The defaults are the published ones.
        """
        works, walkers = self._references.shape[0], seeds.shape[0]
        present = np.ones((works, 1), np.float32)
        if removed is not None and removed.nnz:
            present = np.ones((works, walkers), np.float32)
            present[removed.T.nonzero()] = 0
        backward = damping * (1 - kappa) * matrices.reciprocal(self._references @ present) * present
        forward = damping * kappa * matrices.reciprocal(self._citers @ present) * present

        starts = matrices.shares(seeds).tocoo()
        mass = np.zeros((works, walkers), np.float32)
        mass[starts.col, starts.row] = starts.data
        for _ in range(steps):
            mass = self._citers @ (mass * backward) + self._references @ (mass * forward)
            mass[starts.col, starts.row] += (1 - damping) * starts.data
        return (mass * present).T

    def local_mass(
        self,
        seeds: Sparse,
        removed: Sparse,
        *,
        kappa: float,
        damping: float,
        steps: int,
        least: float,
    ) -> Sparse:
        """Like `mass`, at a cost of at most steps/least links a walker in a graph of any size.

        A work passes nothing on while it holds less than `least` for each of its links,
        and what reaches a removed paper is lost.
        """
        if kappa not in self._steps:
            back, forward = matrices.shares(self._references), matrices.shares(self._citers)
            self._steps[kappa] = (1 - kappa) * back + kappa * forward
        width = self._references.shape[0]
        removed = matrices.widened(removed, width)
        total = moving = matrices.widened(matrices.shares(seeds), width)
        for _ in range(steps):
            enough = moving.data >= least * self._links[moving.indices]
            moving = matrices.with_values(moving, damping * moving.data * enough)
            moving = matrices.without(moving @ self._steps[kappa], removed)
            total += moving
        return (1 - damping) * total
