"""How important each paper is in a citation graph (Ekstrand et al., section 3.1).

Each function takes a square matrix in which a row cites its columns, and returns scores that are
scaled so that the highest is 1.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.sparse.csgraph import connected_components

from citewire.index import matrices
from citewire.index.matrices import Floats, Sparse
from citewire.ranking.walk import walk

Rank: TypeAlias = Callable[[Sparse], Floats]
BiasedRank: TypeAlias = Callable[[Sparse, Floats], Floats]
"""A rank that also takes a prior over the papers, which sums to 1."""

_TOLERANCE = 1e-7
_MOST_STEPS = 500


def pagerank(cites: Sparse, damping: float = 0.85) -> Floats:
    """Return Brin and Page's PageRank."""
    flow = matrices.shares(cites).T

    def step(mass: Floats) -> Floats:
        passed: Floats = damping * (flow @ mass)
        return passed + (1 - float(passed.sum())) / len(mass)

    return _fixed_point(step, cites)


def hits(cites: Sparse) -> Floats:
    """Return the authority scores of Kleinberg's HITS."""
    citers = cites.T
    return _fixed_point(lambda authority: _shares(citers @ (cites @ authority)), cites)


def salsa(cites: Sparse) -> Floats:
    """Return the authority scores of Lempel and Moran's SALSA, in closed form.

    Co-citation connects the papers into groups. A group's total is its share of all cited papers,
    and is divided among its members in proportion to their citations.
    """
    papers = cites.shape[0]
    hubs, authorities = cites.nonzero()
    sides = matrices.from_cells(np.ones(len(hubs)), hubs, papers + authorities, (2 * papers,) * 2)
    group = connected_components(sides, directed=False)[1][papers:]
    citations = matrices.column_sizes(cites)
    members, links = np.bincount(group, citations > 0), np.bincount(group, citations)
    return _scaled(citations * (members / np.maximum(links, 1))[group])


def hits_with_priors(cites: Sparse, prior: Floats, back: float = 0.3) -> Floats:
    """Return White and Smyth's HITS with priors, which goes back to the prior at each step."""
    citers = cites.T

    def step(authority: Floats) -> Floats:
        hubs = (1 - back) * _shares(cites @ authority) + back * prior
        return (1 - back) * _shares(citers @ hubs) + back * prior

    return _fixed_point(step, cites)


def k_step_markov(cites: Sparse, prior: Floats, steps: int = 10) -> Floats:
    """Return how long a walk from the prior stays on each paper (White and Smyth)."""
    flow = matrices.shares(cites).T
    return _scaled(walk(flow @ prior, flow.dot, steps - 1))


def _fixed_point(step: Callable[[Floats], Floats], cites: Sparse) -> Floats:
    scores = _shares(np.ones(cites.shape[0]))
    for _ in range(_MOST_STEPS):
        scores, before = step(scores), scores
        if np.abs(scores - before).sum() < _TOLERANCE:
            break
    return _scaled(scores)


def _shares(scores: Floats) -> Floats:
    shares: Floats = scores / (scores.sum() or 1)
    return shares


def _scaled(scores: Floats) -> Floats:
    scaled: Floats = scores / (scores.max(initial=0) or 1)
    return scaled
