"""A block of profiles as matrices, with a row for each reader."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.matrices import Flags, Floats, Sparse, scale_columns, scale_rows, shares
from citewire.ranking.profile import Profile
from citewire.ranking.window import Window

# All chosen on the training windows.
_FORGETTING = 0.3
_LIKED = 0.7
_CLICK = 0.25
_REFERENCES = 0.7
_CITERS = 0.3
_COAUTHORS = 0.7
_COAUTHORS_REFERENCES = 0.3
_CIRCLE = 500
_KAPPA = 0.5
_DAMPING = 0.9
_STEPS = 6


class Readers:
    """Matrices are (readers, works) unless they say otherwise."""

    def __init__(self, window: Window, profiles: Sequence[Profile]) -> None:
        self.window = window
        self._profiles = profiles
        self.irrelevant = self._papers(p.irrelevant for p in profiles)
        self.relevant = matrices.without(
            self._papers(p.relevant for p in profiles), self.irrelevant
        )
        self.own = self._papers(p.own for p in profiles)
        self.liked = matrices.without(self._papers(p.liked for p in profiles), self.irrelevant)
        index, column = window.index, window.index.author_keys.positions
        people = [[index.person[column[p.author]]] if p.author in column else [] for p in profiles]
        self.selves = matrices.incidence(people, len(column))
        """(readers, people)."""

    def __len__(self) -> int:
        return len(self._profiles)

    def _papers(self, lists: Iterable[Iterable[str]]) -> Sparse:
        index = self.window.index
        rows = [found[~index.proceedings[found]].tolist() for found in map(index.rows, lists)]
        return matrices.incidence(rows, self.window.works)

    @cached_property
    def barred(self) -> Flags:
        """(readers, arrivals): what each reader must never be offered."""
        window = self.window
        excluded = self._papers(p.excluded for p in self._profiles)
        seen = self.own + self.liked + self.relevant + self.irrelevant + excluded
        written = self.selves @ window.authors[window.arrivals].T
        barred: Flags = (seen[:, window.arrivals] + written).toarray() > 0
        return barred

    @cached_property
    def _remembered(self) -> Floats:
        return np.exp(-_FORGETTING * self.window.ages)

    @cached_property
    def seeds(self) -> Sparse:
        """The reader's papers and clicks, weighted by age. Rows sum to 1."""
        papers = self.own + _LIKED * matrices.without(self.liked, self.own)
        clicks = matrices.damped(scale_columns(self.relevant, self._remembered))
        return shares(shares(scale_columns(papers, self._remembered)) + _CLICK * clicks)

    @cached_property
    def coauthors(self) -> Sparse:
        """(readers, people), weighted by how much and how lately they wrote together."""
        own = shares(scale_columns(self.own, self._remembered))
        return matrices.without(own @ self.window.bylines, self.selves)

    @cached_property
    def circle(self) -> Sparse:
        """The seeds with their references and citers, and coauthors' papers with theirs."""
        window, seeds = self.window, self.seeds
        authors = matrices.without(seeds @ window.bylines, self.selves)
        theirs = matrices.strongest(matrices.without(authors @ window.output, seeds), _CIRCLE)
        # Coauthors count only as far as their names are known to be theirs.
        listed = matrices.without(seeds @ matrices.damped(window.authors), self.selves)
        sure = authors.sum(axis=1) * matrices.reciprocal(listed.sum(axis=1))
        cited = window.citers.T
        circle = (
            seeds
            + _REFERENCES * shares(seeds @ matrices.damped(window.references))
            + _CITERS * shares(scale_columns(seeds @ window.citers, self._remembered))
            + scale_rows(shares(theirs), _COAUTHORS * sure)
            + scale_rows(shares(theirs @ cited), _COAUTHORS_REFERENCES * sure)
        )
        return shares(matrices.strongest(matrices.without(circle, self.irrelevant), _CIRCLE))

    @cached_property
    def own_text(self) -> Sparse:
        """(readers, terms), of unit length."""
        return matrices.unit_rows(self.seeds @ self.window.vectors)

    @cached_property
    def circle_text(self) -> Sparse:
        """(readers, terms): the weighted mean over the circle."""
        return self.circle @ self.window.vectors

    @cached_property
    def mass(self) -> Floats:
        """(readers, works): where a short walk from the circle goes."""
        walk = self.window.walk
        mass = walk.mass(self.circle, self.irrelevant, kappa=_KAPPA, damping=_DAMPING, steps=_STEPS)
        return mass[:, : self.window.works]


Scorer = Callable[[Readers], Floats]
"""Gives (readers, arrivals), or (1, arrivals) where the reader makes no difference."""
