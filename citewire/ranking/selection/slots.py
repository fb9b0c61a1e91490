"""Gives out the places of a digest: to the best papers, and to each interest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from citewire.index.matrices import Flags, Floats, Ints, Sparse, columns_of
from citewire.model.interests import Level
from citewire.ranking.selection.variety import relaxed_local_maxima

_GAMMA = {Level.LOW: 1, Level.USUAL: 2, Level.HIGH: 4}
_SPARE = {Level.LOW: 0, Level.USUAL: 0.4, Level.HIGH: 0.6}
"""The share of the places that may go to interests which would otherwise have none."""
_STRENGTHENED = 0.2
"""The share of the places that each unit of strength above 1 adds, and is guaranteed twice."""
_FEWEST = 3
"""In a quiet week, loose matches fill a digest up to this length."""
_NEARLY_CLOSEST = 0.9


@dataclass(frozen=True, slots=True)
class Candidates:
    """The arrivals that a reader may be offered, best first, and what is known of each."""

    arrivals: Ints
    topics: Ints
    """Its nearest interest, or -1."""
    fit: Flags
    """It is a good match, however it compares with the rest."""
    closeness: Floats
    """Its similarity to that interest."""


def places(
    candidates: Candidates, strengths: Sequence[float], copies: Sparse, size: int, variety: Level
) -> list[int]:
    """Returns positions among the arrivals, best first. `copies` links near-copies."""
    arrivals, topics, fit = candidates.arrivals, candidates.topics, candidates.fit
    if fit.sum() < _FEWEST:
        near = ~fit & (topics >= 0)
        fit = fit | near & (near.cumsum() <= _FEWEST - fit.sum())
    gamma = _GAMMA[variety]
    best = relaxed_local_maxima(arrivals[fit][: gamma * size].tolist(), copies, size, gamma)

    sure: list[int] = []
    leaders: list[int] = []
    for topic, strength in enumerate(strengths):
        members = np.flatnonzero(candidates.fit & (topics == topic))
        theirs = arrivals[members[:size]].tolist()
        if strength > 1:
            extra = math.ceil(size * _STRENGTHENED * (strength - 1))
            sure += theirs[: max(len(set(theirs).intersection(best)), extra) + extra]
        if strength >= 1:
            leaders += sorted(_typical(candidates, members), key=lambda one: one not in best)[:1]
    place = np.zeros(copies.shape[0], int)
    place[arrivals] = np.arange(len(arrivals))
    leaders.sort(key=place.item)
    missing = [one for one in leaders if {one, *columns_of(copies, one).tolist()}.isdisjoint(best)]
    present = [arrival for arrival in leaders if arrival in best]
    wanted = [*sure, *present, *missing[: int(size * _SPARE[variety])], *best]
    return sorted(list(dict.fromkeys(wanted))[:size], key=place.item)


def _typical(candidates: Candidates, members: Ints) -> list[int]:
    """Returns those of an interest's arrivals that are about as close to it as any, best first.

    The scores alone would favour one that is also like a larger interest.
    """
    if len(members):
        closeness = candidates.closeness[members]
        members = members[closeness >= _NEARLY_CLOSEST * closeness.max()]
    typical: list[int] = candidates.arrivals[members].tolist()
    return typical
