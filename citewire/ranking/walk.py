"""Walks along a graph, and DARWR: the direction-aware walk with restart of Küçüktunç et al."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Flags, Floats, Ints, Sparse
from citewire.ranking.graph import CitationGraph

_Mass = TypeVar("_Mass", Floats, Sparse)

_LARGE = 1_000_000
"""The number of citations from which the exact walk takes too long."""
_LEAST = 1e-6
"""In a local walk, the mass that a work must hold for each of its links to pass any on."""


def walk(start: _Mass, step: Callable[[_Mass], _Mass], steps: int, last: float = 1) -> _Mass:
    """Return the mass at the start plus the mass after each step, the last one times `last`.

    For a walk that goes on with chance d and otherwise restarts, start with 1 − d, let each step
    keep d, and set `last` to 1/(1 − d), since what still walks at the end never restarts.
    """
    total = moving = start
    for _ in range(steps - 1):
        moving = step(moving)
        total = total + moving
    return total + last * step(moving)


def darwr_shares(
    kappa: float, references: Floats | Ints, citers: Floats | Ints
) -> tuple[Floats, Floats]:
    """Return the share of a work's mass that goes to each of its references, and to each citer.

    The arguments count them. References divide 1 − κ among themselves, and citers κ.
    """
    return (1 - kappa) * matrices.reciprocal(references), kappa * matrices.reciprocal(citers)


def darwr(
    graph: CitationGraph,
    seeds: Sparse,
    removed: Sparse | None = None,
    *,
    kappa: float = 0.75,
    damping: float = 0.8,
    steps: int = 20,
    local: bool | None = None,
) -> Floats:
    """Return (walkers, works), from each walker's row of seed weights and of removed papers.

    A high κ finds recent work and a low one classics. The defaults are the published ones.
    Unless told, the walk is `local` on a large graph and exact on others.
    """
    starts = (1 - damping) * matrices.widened(matrices.shares(seeds), len(graph.visible))
    visible = graph.visible[None]
    if removed is not None and removed.nnz:
        visible = visible.repeat(seeds.shape[0], axis=0)
        visible[removed.nonzero()] = False
    if local is None:
        local = graph.all_references.nnz > _LARGE
    if not local:
        return _exact(graph, starts, visible, kappa, damping, steps)
    mass = np.zeros(starts.shape, np.float32)
    for walker, theirs in enumerate(np.broadcast_to(visible, mass.shape)):
        _push(mass[walker], graph, starts[[walker]], theirs, kappa, damping, steps)
    return mass


def _exact(
    graph: CitationGraph, starts: Sparse, visible: Flags, kappa: float, damping: float, steps: int
) -> Floats:
    references, citers = graph.all_references, graph.all_citers
    seen = visible.T.astype(np.float32, order="C")  # Dense arrays are (works, walkers) here.
    shares = darwr_shares(kappa, references @ seen, citers @ seen)
    backward, forward = (damping * share * seen for share in shares)

    def step(mass: Floats) -> Floats:
        passed: Floats = citers @ (mass * backward) + references @ (mass * forward)
        return passed

    start: Floats = starts.T.toarray(order="C")
    mass: Floats = walk(start, step, steps, 1 / (1 - damping)) * seen
    return mass.T


def _push(
    mass: Floats,
    graph: CitationGraph,
    start: Sparse,
    visible: Flags,
    kappa: float,
    damping: float,
    steps: int,
) -> None:
    """Fill in one walker's `mass`, over at most 1/((1 − d)·least) links in a graph of any size.

    A work that has received too little for each of its links waits for more.
    """
    directions = (graph.all_references, graph.all_citers)
    waiting = np.zeros_like(mass)
    ready: Ints = start.indices[visible[start.indices]]
    mass[ready] = waiting[ready] = start.data[visible[start.indices]]
    for left in reversed(range(steps)):
        # What arrives in the last step stays whole, as in the exact walk.
        amounts = damping * waiting[ready] / (1 if left else 1 - damping)
        waiting[ready] = 0
        links = [_visible_links(direction, ready, visible) for direction in directions]
        counts = (np.bincount(owners, minlength=len(ready)) for owners, _ in links)
        reached = []
        for (owners, works), share in zip(links, darwr_shares(kappa, *counts), strict=True):
            passed = (amounts * share)[owners]
            np.add.at(mass, works, passed)
            np.add.at(waiting, works, passed)
            reached.append(works[waiting[works] >= _LEAST * graph.degrees[works]])
        ready = matrices.distinct(np.concatenate(reached))


def _visible_links(links: Sparse, rows: Ints, visible: Flags) -> tuple[Ints, Ints]:
    """Return, for each link from these rows to a visible work, its place in `rows` and the work."""
    owners, works, _ = matrices.cells_of(links, rows)
    kept = visible[works]
    return owners[kept], works[kept]
