"""The citation graph that digests, reading lists and related work all use."""

from functools import cached_property

import numpy as np

from citewire.index import matrices
from citewire.index.arrays import Arrays, saved_property
from citewire.index.index import Index
from citewire.index.matrices import Flags, Floats, Ints, Sparse, lazy_matrix


class CitationGraph:
    """Who cites whom, as if the papers that are not `present` did not exist.

    The *works* are the papers of the index, followed by whatever else they cite. Only `cites` and
    `cited_by` copy the index's citations, and only when they are first used.
    """

    def __init__(
        self, index: Index, present: Flags | None = None, arrays: Arrays | None = None
    ) -> None:
        """The counts are kept in `arrays`, through which processes can share them."""
        self.index, self.arrays = index, arrays or Arrays()
        self.present = np.ones(len(index), bool) if present is None else present

    @cached_property
    def all_references(self) -> Sparse:
        """(works, works): what each work cites, whether or not either is visible."""
        return matrices.padded(self.index.references, self.index.references.shape[1])

    @cached_property
    def all_citers(self) -> Sparse:
        """(works, works): the papers that cite each work, whether or not either is visible."""
        return matrices.widened(self.index.cited_by, self.index.cited_by.shape[0])

    @cached_property
    def degrees(self) -> Ints:
        """(works,): how many cells each work has in `all_references` and `all_citers` together."""
        return matrices.row_sizes(self.all_references) + matrices.row_sizes(self.all_citers)

    @cached_property
    def visible(self) -> Flags:
        """(works,): the papers that are present, and every work outside the index."""
        outside = self.index.references.shape[1] - len(self.index)
        return np.pad(self.present, (0, outside), constant_values=True)

    @saved_property
    def reference_counts(self) -> Floats:
        """(works,): how many visible works each work cites."""
        counts: Floats = self.all_references @ self.visible.astype(np.float32)
        return counts

    @saved_property
    def citation_counts(self) -> Floats:
        """(works,): how many visible papers cite each visible work."""
        counts: Floats = self.all_citers @ self.visible.astype(np.float32) * self.visible
        return counts

    @lazy_matrix
    def references(self, works: Ints) -> Sparse:
        """(works, works): the visible works that each work cites."""
        return matrices.scale_columns(self.all_references[works], self.visible)

    def references_of(self, rows: Ints) -> Sparse:
        """Return (rows, works): those papers' `references`, but none for one that is absent."""
        return matrices.scale_rows(self.references[rows], self.present[rows])

    @cached_property
    def cites(self) -> Sparse:
        """(papers, papers): the citations between papers that are present."""
        references = self.index.references
        papers, works = references.shape
        cites = references if papers == works else references[:, :papers]
        if self.present.all():
            return cites
        citing = np.repeat(self.present, matrices.row_sizes(cites))
        return matrices.with_values(cites, citing & self.present[cites.indices])

    @cached_property
    def cited_by(self) -> Sparse:
        """(papers, papers): the transpose of `cites`."""
        return self.cites.T.tocsr()
