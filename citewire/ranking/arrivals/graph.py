"""Who cites whom and who wrote what, as far as it was known before the arrivals."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from citewire.index import matrices
from citewire.index.arrays import saved_property
from citewire.index.matrices import (
    Flags,
    Floats,
    Ints,
    Sparse,
    lazy_matrix,
    scale_columns,
    scale_rows,
)
from citewire.ranking.arrivals.snapshot import Snapshot
from citewire.ranking.graph import CitationGraph

# Chosen on the training windows.
_CROWD = 16
"""The number of authors from which each of them counts much less."""
_MOST_LINKS = 200
_FORGETTING = 0.4


class ArrivalAuthors(NamedTuple):
    """The people who wrote an arrival. They are the *authors* in these shapes."""

    people: Ints
    shares: Sparse
    """(arrivals, authors), as in `Graph.author_shares`."""
    records: Sparse
    """(works, authors): each one's known papers, as in `Graph.output_shares`."""


class Graph(CitationGraph):
    """The citations and authors of the known papers, weighted for the walk from a reader's papers.

    An arrival has its references, but is not visible, so its references move no other arrival.
    Rows are worked out on demand, to save memory.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        super().__init__(snapshot.index, snapshot.known[: len(snapshot.index)], snapshot.arrays)
        self.snapshot = snapshot

    @cached_property
    def visible(self) -> Flags:
        """(works,): the known papers, and the outside works that link at least two papers."""
        in_catalog = np.arange(self.snapshot.works) < len(self.index)
        links_papers: Flags = in_catalog | (matrices.row_sizes(self.all_citers) > 1)
        return links_papers & self.snapshot.known

    @saved_property
    def link_counts(self) -> Floats:
        """(works,): each known work's references and citations together."""
        return self.reference_counts * self.snapshot.known + self.citation_counts

    @lazy_matrix
    def citers(self, works: Ints) -> Sparse:
        """The latest known papers that cite each work, each less if it cites much else."""
        cited_by = scale_rows(self.all_citers[works], self.visible[works])
        latest = matrices.strongest(scale_columns(cited_by, self.recency), _MOST_LINKS)
        return matrices.with_values(
            latest, latest.data * self.reference_counts[latest.indices].clip(1) ** -0.5
        )

    @lazy_matrix
    def bylines(self, works: Ints) -> Sparse:
        """(works, people): less for each of many authors, and little for a name many share."""
        authors = self.snapshot.authors[works]
        sizes = matrices.row_sizes(authors)
        each = matrices.reciprocal(np.sqrt(sizes * np.maximum(sizes / _CROWD, 1)))
        return scale_columns(scale_rows(authors, each), self.snapshot.index.certainty)

    @lazy_matrix
    def author_shares(self, works: Ints) -> Sparse:
        """(works, people): an equal share for each author, and little for a name many share."""
        each = matrices.shares(self.snapshot.authors[works])
        return scale_columns(each, self.snapshot.index.certainty)

    @lazy_matrix
    def output(self, people: Ints) -> Sparse:
        """(people, works): each person's known papers, the recent ones above all."""
        recent = scale_columns(self.snapshot.written[people], self.recency)
        return matrices.damped(matrices.strongest(recent, _MOST_LINKS))

    @lazy_matrix
    def output_shares(self, people: Ints) -> Sparse:
        """The same, with rows that sum to 1."""
        return matrices.shares(self.output[people])

    @cached_property
    def recency(self) -> Floats:
        """(works,): how much each paper counts towards what its authors work on today."""
        return self.snapshot.recency(_FORGETTING)

    @cached_property
    def arrival_authors(self) -> ArrivalAuthors:
        shares, people = matrices.compacted(self.author_shares[self.snapshot.arrivals])
        return ArrivalAuthors(people, shares, self.output_shares[people].T.tocsr())

    @saved_property
    def citing(self) -> Sparse:
        """(works, arrivals)."""
        return self.references[self.snapshot.arrivals].T.tocsr()
