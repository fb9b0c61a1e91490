"""The papers that are nearest to each arrival. They stand in for references that are unknown."""

from functools import cached_property

import numpy as np
from scipy.sparse import vstack

from citewire.index import matrices
from citewire.index.arrays import saved_property
from citewire.index.matrices import (
    Floats,
    Ints,
    LazyMatrix,
    Sparse,
    scale_columns,
    scale_rows,
    shares,
)
from citewire.ranking.arrivals.graph import Graph

# Chosen on the training windows.
_QUERY_TERMS = 40
_NEIGHBOURS = 20
_NEIGHBOUR_FORGETTING = 0.15
_RECORD = 30
_RECORD_FLOOR = 0.01
_SIMILAR_ARRIVALS = 10
_CONTEXT_TERMS = 300
_AROUND = 0.5
# These bound the search for neighbours, whatever the size of the catalog.
_MOST_POSTINGS = 2000
_SCANNED = 10_000


class Nearest:
    def __init__(self, graph: Graph) -> None:
        self._snapshot = graph.snapshot
        self._graph, self.arrays = graph, graph.arrays

    @property
    def earlier(self) -> Sparse:
        """(arrivals, works): the known papers nearest by text. Rows sum to 1."""
        return self._nearest[0]

    @saved_property
    def by_authors(self) -> Sparse:
        """(arrivals, works): its authors' earlier papers, most of all on its own subject."""
        return self._nearest[1]

    @saved_property
    def similar_arrivals(self) -> Sparse:
        """(arrivals, arrivals): the cosines of the other arrivals that are nearest by text."""
        return self._nearest[2]

    @cached_property
    def _nearest(self) -> list[Sparse]:
        snapshot = self._snapshot
        main_terms = matrices.strongest(snapshot.vectors[snapshot.arrivals], _QUERY_TERMS)
        queries, terms = matrices.compacted(main_terms)
        papers_with, arrivals_with = self._latest_with(terms), snapshot.postings[terms]
        recency = snapshot.recency(_NEIGHBOUR_FORGETTING)
        parts = []
        for block in matrices.blocks(
            len(snapshot.arrivals), min(snapshot.works, 25 * _MOST_POSTINGS)
        ):
            cosines = queries[block] @ papers_with
            neighbours = matrices.strongest(scale_columns(cosines, recency), _NEIGHBOURS)
            earlier = self._graph.bylines[snapshot.arrivals[block]] @ self._graph.output
            record = matrices.strongest(
                earlier.multiply(cosines) + _RECORD_FLOOR * earlier, _RECORD
            )
            selves = matrices.one_each(
                np.arange(len(snapshot.arrivals))[block], len(snapshot.arrivals)
            )
            similar = matrices.strongest(
                matrices.without(queries[block] @ arrivals_with, selves), _SIMILAR_ARRIVALS
            )
            parts.append((shares(neighbours.power(2)), shares(record), similar))
        return [vstack(part, format="csr") for part in zip(*parts, strict=True)]

    def _latest_with(self, terms: Ints) -> Sparse:
        """(terms given, works): the known papers that use each, or the latest of very many."""
        snapshot = self._snapshot
        room = np.full(len(terms), _MOST_POSTINGS)
        parts = []
        for start in range(0, len(snapshot.latest) + 1, _SCANNED):
            using = snapshot.vectors[snapshot.latest[start : start + _SCANNED]][:, terms]
            parts.append(scale_columns(using, room > 0))
            room -= matrices.column_sizes(using)
        found = vstack(parts, format="csr")
        parts.clear()  # Each copy takes 100 MB at a million papers.
        found = found.T.tocsr()
        cells = (found.data, snapshot.latest[found.indices], found.indptr)
        return Sparse(cells, shape=(len(terms), snapshot.works))

    @property
    def likely_references(self) -> Sparse:
        """(arrivals, works): its neighbours, its authors' papers, and what those cite."""
        cited = LazyMatrix(lambda works: matrices.partial_shares(self._graph.references[works], 1))
        near, own = (matrices.unit_rows(m + 2 * m @ cited) for m in (self.earlier, self.by_authors))
        return near + scale_rows(own, self.identified)

    @cached_property
    def identified(self) -> Floats:
        """(arrivals,): how surely any of its authors is the person with those earlier papers."""
        published = self._snapshot.index.certainty * (
            self._snapshot.written @ self._graph.recency > 0
        )
        return matrices.row_maxima(
            scale_columns(self._snapshot.authors[self._snapshot.arrivals], published)
        )

    def text_of(self, papers: Sparse) -> Sparse:
        """(rows, terms): the main terms of each row's weighted papers, at unit length."""
        parts = [
            matrices.strongest(papers[block] @ self._snapshot.vectors, _CONTEXT_TERMS)
            for block in matrices.blocks(papers.shape[0], 10 * _CONTEXT_TERMS)
        ]
        return matrices.unit_rows(vstack(parts, format="csr"))

    @property
    def context_text(self) -> Sparse:
        """(arrivals, terms): its own text, with that of its nearest papers and its authors' papers.

        Its references are left out, since one more known reference could then lower its score.
        """
        record = scale_rows(self.text_of(self.by_authors), self.identified)
        around = _AROUND * (self.text_of(self.earlier) + record)
        return matrices.unit_rows(self._snapshot.vectors[self._snapshot.arrivals] + around)
