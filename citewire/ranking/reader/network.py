"""Where a reader stands among citations and coauthors."""

from functools import cached_property

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats, Ints, LazyMatrix, Sparse, scale_rows, shares
from citewire.model.interests import Level
from citewire.ranking.reader.model import ReaderModel
from citewire.ranking.walk import darwr_shares, walk

# Chosen on the training windows.
_KAPPA = {Level.LOW: 0.15, Level.USUAL: 0.5, Level.HIGH: 0.85}
_BY_AUTHORS = 0.4
"""The share of each step that goes to other papers by the same authors."""
_UNSEEN_REFERENCES, _UNSEEN_CITERS = 2, 0.67
"""Any list of links may be incomplete, so a short one passes on only a part of the mass."""
_DAMPING = 0.9
_STEPS = 3
_LEAST_MASS = 2e-4
"""A work with less passes nothing on, so a walk touches a bounded part of any catalog."""
_FEW_LINKS = 12
"""With so many references and citations, what is guessed from them counts by half."""


class ReaderNetwork:
    """Matrices are (readers, works) unless they say otherwise."""

    def __init__(self, model: ReaderModel) -> None:
        self._model, self._named = model, model.named

    @cached_property
    def coauthors(self) -> Sparse:
        """(readers, people), weighted by how much and how lately they wrote together.

        Those who may be namesakes are left out.
        """
        named = self._named
        own = shares(self._model.by_age(matrices.without(named.own, named.muted)))
        coauthors = matrices.without(own @ named.window.graph.bylines, named.selves)
        return matrices.scale_columns(coauthors, named.window.coauthors.sure)

    @cached_property
    def citations_known(self) -> Floats:
        """(readers, 1): 0 if none of their papers cites or is cited, and towards 1 if many are."""
        links: Floats = self._model.papers @ self._named.window.graph.link_counts
        return (links / (links + _FEW_LINKS))[:, None]

    @cached_property
    def near_authors(self) -> Sparse:
        """(readers, the arrivals' authors): the root of the mean mass on their recent papers."""
        return matrices.mapped(
            np.sqrt, self.mass @ self._named.window.graph.arrival_authors.records
        )

    @cached_property
    def root_mass(self) -> Sparse:
        """The root of `mass`, under which many modest links count for more than one strong one."""
        return matrices.mapped(np.sqrt, self.mass)

    @cached_property
    def mass(self) -> Sparse:
        """Where a few steps of DARWR from their papers lead, along citations and shared authors.

        It never passes through an arrival, and what reaches an irrelevant paper is lost.
        """
        named, graph = self._named, self._named.window.graph
        kappa, unwanted = _KAPPA[named.tuning.recency], named.irrelevant + named.muted

        def along_citations(works: Ints) -> Sparse:
            references, citers = graph.references[works], graph.citers[works]
            backward, forward = darwr_shares(
                kappa,
                references.sum(axis=1) + _UNSEEN_REFERENCES,
                citers.sum(axis=1) + _UNSEEN_CITERS,
            )
            return scale_rows(references, backward) + scale_rows(citers, forward)

        def step(mass: Sparse) -> Sparse:
            moving = matrices.with_values(mass, _DAMPING * mass.data * (mass.data > _LEAST_MASS))
            authors = matrices.without(moving @ graph.author_shares, named.selves)
            moved = (1 - _BY_AUTHORS) * moving @ LazyMatrix(along_citations)
            moved += _BY_AUTHORS * authors @ graph.output_shares
            return matrices.without(moved, unwanted)

        return walk(self._model.seeds, step, _STEPS)
