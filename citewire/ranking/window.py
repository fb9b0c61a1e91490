"""The catalog as it stands for one set of arrivals, with all that is the same for every reader."""

import weakref
from functools import cached_property

import numpy as np
from scipy.sparse import vstack

from citewire.ranking import matrices
from citewire.ranking.derived import Derived, derived
from citewire.ranking.embeddings import Embeddings
from citewire.ranking.index import Index
from citewire.ranking.links import Links
from citewire.ranking.matrices import Flags, Floats, Ints, Sparse, scale_columns, scale_rows, shares
from citewire.ranking.teams import Teams

# Chosen on the training windows.
_UNDATED_AGE = 4.0
_OLDEST_AGE = 40.0
_CROWD = 16
_MOST_LINKS = 200
_QUERY_TERMS = 40
_NEIGHBOURS = 20
_NEIGHBOUR_FORGETTING = 0.15
_RECORD = 30
_RECORD_FORGETTING = 0.4
_RECORD_FLOOR = 0.01
_KIN = 10
_CONTEXT_TERMS = 300
# These bound the search for neighbours, whatever the size of the catalog.
_MOST_POSTINGS = 2000
_SCANNED = 10_000


class Window:
    """Matrices have a row for every work. No citation of an arrival is visible.

    The index's matrices are shared or `Derived`, never copied: processes may hold many windows.
    """

    def __init__(self, index: Index, arrived: Ints, embeddings: Embeddings | None = None) -> None:
        self.index = index
        self.embeddings = embeddings
        self.works: int = index.references.shape[1]
        self.arrivals = arrived[index.recommendable[arrived]]
        """The rows of those that may be recommended."""
        self.known = np.pad(index.live, (0, self.works - len(index)), constant_values=True)
        self.known[arrived] = False
        self.has_references = index.references_known[self.arrivals]
        """(arrivals,)."""
        self.ages = _ages(index.years, arrived, self.works)
        self.vectors = matrices.padded(index.vectors, self.works)
        self.authors = matrices.padded(index.authors, self.works)
        self.written = matrices.widened(index.written, self.works)
        """(people, works)."""
        self._references = matrices.padded(index.references, self.works)
        self._cited_by = matrices.widened(index.cited_by, self.works)

    def recency(self, forgetting: float) -> Floats:
        """(works,): e^(−γ·age) for what is known, and 0 for arrivals."""
        recency: Floats = np.exp(-forgetting * self.ages) * self.known
        return recency

    def peers(self, rows: Ints, most: int) -> tuple[Ints, Ints]:
        """Pairs of a position in `rows` and another paper of its edition, evenly spread.

        An edition is a conference's year, or a category's week.
        """
        editions = self.index.editions[rows] + 1
        starts = self._editions.indptr[editions]
        sizes = (self._editions.indptr[editions + 1] - starts) * (editions > 0)
        owners, steps = np.nonzero(np.arange(most) < sizes[:, None])
        peers = self._editions.indices[starts[owners] + steps * (sizes[owners] // most).clip(1)]
        others = peers != rows[owners]
        return owners[others], peers[others]

    @cached_property
    def _editions(self) -> Sparse:
        editions, rows = self.index.editions + 1, np.arange(len(self.index))
        shape = (int(editions.max(initial=0)) + 1, len(rows))
        return matrices.from_cells(np.ones(len(rows)), editions, rows, shape)

    @cached_property
    def places(self) -> Sparse:
        """(works, arrivals): where each arrival stands among the arrivals."""
        return matrices.one_each(self.arrivals, self.works).T.tocsr()

    @cached_property
    def signers(self) -> Sparse:
        """(people, arrivals)."""
        return self.authors[self.arrivals].T.tocsr()

    @cached_property
    def postings(self) -> Sparse:
        """(terms, arrivals)."""
        return self.vectors[self.arrivals].T.tocsr()

    @cached_property
    def citing(self) -> Sparse:
        """(works, arrivals)."""
        return self.references[self.arrivals].T.tocsr()

    @cached_property
    def latest(self) -> Ints:
        """The rows of the known papers, the youngest first."""
        rows = np.flatnonzero(self.known[: len(self.index)]).astype(np.int32)
        return rows[np.argsort(self.ages[rows], kind="stable")]

    @cached_property
    def reference_counts(self) -> Floats:
        """(works,), like the next two."""
        counts: Floats = self._references @ self.known.astype(np.float32)
        return counts

    @cached_property
    def citation_counts(self) -> Floats:
        return (matrices.row_sizes(self._cited_by) * self.known).astype(np.float32)

    def citations(self, weights: Floats | Flags) -> Floats:
        """The sum of the weights of the works that cite each."""
        citations: Floats = self._cited_by @ weights.astype(np.float32) * self.known
        return citations

    @derived
    def references(self, works: Ints) -> Sparse:
        """(works, works), like the next three."""
        return scale_columns(self._references[works], self.known)

    @derived
    def cited_by(self, works: Ints) -> Sparse:
        return scale_rows(self._cited_by[works], self.known[works])

    @derived
    def cited(self, works: Ints) -> Sparse:
        """The references, each less where there are many."""
        return matrices.damped(self.references[works])

    @derived
    def citers(self, works: Ints) -> Sparse:
        """The known papers that cite each work, or the latest of very many."""
        latest = matrices.strongest(scale_columns(self.cited_by[works], self._recency), _MOST_LINKS)
        return matrices.with_values(latest, self.reference_counts[latest.indices] ** -0.5)

    @derived
    def listed(self, works: Ints) -> Sparse:
        """(works, people): the authors, each less where there are many."""
        return matrices.damped(self.authors[works])

    @derived
    def bylines(self, works: Ints) -> Sparse:
        """(works, people): less for each of many authors, and little for a name many share."""
        authors = self.authors[works]
        sizes = matrices.row_sizes(authors)
        each = matrices.reciprocal(np.sqrt(sizes * np.maximum(sizes / _CROWD, 1)))
        return scale_columns(scale_rows(authors, each), self.index.certainty)

    @derived
    def output(self, people: Ints) -> Sparse:
        """(people, works): each person's known papers, the recent ones above all."""
        recent = scale_columns(self.written[people], self._recency)
        return matrices.damped(matrices.strongest(recent, _MOST_LINKS))

    @cached_property
    def _recency(self) -> Floats:
        return self.recency(_RECORD_FORGETTING)

    @property
    def neighbours(self) -> Sparse:
        """(arrivals, works): the known papers nearest by text. Rows sum to 1."""
        return self._nearest[0]

    @property
    def record(self) -> Sparse:
        """(arrivals, works): its authors' earlier papers, most of all on its own subject."""
        return self._nearest[1]

    @property
    def kin(self) -> Sparse:
        """(arrivals, arrivals): the cosines of the other arrivals that are nearest by text."""
        return self._nearest[2]

    @cached_property
    def _nearest(self) -> list[Sparse]:
        main_terms = matrices.strongest(self.vectors[self.arrivals], _QUERY_TERMS)
        queries, terms = matrices.compacted(main_terms)
        papers_with, arrivals_with = self._latest_with(terms), self.postings[terms]
        recency = self.recency(_NEIGHBOUR_FORGETTING)
        parts = []
        for block in matrices.blocks(len(self.arrivals), min(self.works, 10 * _MOST_POSTINGS)):
            cosines = queries[block] @ papers_with
            neighbours = matrices.strongest(scale_columns(cosines, recency), _NEIGHBOURS)
            earlier = self.bylines[self.arrivals[block]] @ self.output
            record = matrices.strongest(
                earlier.multiply(cosines) + _RECORD_FLOOR * earlier, _RECORD
            )
            selves = matrices.one_each(np.arange(len(self.arrivals))[block], len(self.arrivals))
            kin = matrices.strongest(matrices.without(queries[block] @ arrivals_with, selves), _KIN)
            parts.append((shares(neighbours.power(2)), shares(record), kin))
        return [vstack(part, format="csr") for part in zip(*parts, strict=True)]

    def _latest_with(self, terms: Ints) -> Sparse:
        """(terms given, works): the known papers that use each, or the latest of very many."""
        room = np.full(len(terms), _MOST_POSTINGS)
        parts = []
        for start in range(0, len(self.latest) + 1, _SCANNED):
            using = self.vectors[self.latest[start : start + _SCANNED]][:, terms]
            parts.append(scale_columns(using, room > 0))
            room -= matrices.column_sizes(using)
        found = vstack(parts, format="csr").T.tocsr()
        cells = (found.data, self.latest[found.indices], found.indptr)
        return Sparse(cells, shape=(len(terms), self.works))

    @cached_property
    def likely_references(self) -> Sparse:
        """(arrivals, works): its neighbours, its authors' papers, and what those cite."""
        cited = Derived(lambda works: shares(self.references[works]))
        near, own = (matrices.unit_rows(m + 2 * m @ cited) for m in (self.neighbours, self.record))
        return near + scale_rows(own, self.identified)

    @cached_property
    def identified(self) -> Floats:
        """(arrivals,): how surely any of its authors is the person with those earlier papers."""
        published = self.index.certainty * (self.written @ self._recency > 0)
        return matrices.row_maxima(scale_columns(self.authors[self.arrivals], published))

    @cached_property
    def links(self) -> Links:
        return Links(weakref.proxy(self))  # A cycle would keep an old index in memory.

    @cached_property
    def teams(self) -> Teams:
        return Teams(self.index, self.arrivals, self.record)

    def text_of(self, papers: Sparse) -> Sparse:
        """(rows, terms): the main terms of each row's weighted papers, at unit length."""
        parts = [
            matrices.strongest(papers[block] @ self.vectors, _CONTEXT_TERMS)
            for block in matrices.blocks(papers.shape[0], 10 * _CONTEXT_TERMS)
        ]
        return matrices.unit_rows(vstack(parts, format="csr"))

    @cached_property
    def context_text(self) -> Sparse:
        """(arrivals, terms): its own text, with that of its references, neighbours and record."""
        cited = self.text_of(self.references[self.arrivals])
        record = scale_rows(self.text_of(self.record), self.identified)
        around = 0.7 * cited + 0.5 * self.text_of(self.neighbours) + 0.5 * record
        return matrices.unit_rows(self.vectors[self.arrivals] + around)


def _ages(years: Floats, arrived: Ints, works: int) -> Floats:
    """Years before the arrivals began, by a date that a few wrong ones do not move."""
    dates = years[arrived][np.isfinite(years[arrived])]
    now = np.quantile(dates, 0.25) if len(dates) else np.fmax.reduce(years, initial=0)
    ages = np.full(works, _UNDATED_AGE, np.float32)
    ages[: len(years)] = np.nan_to_num(now - years, nan=_UNDATED_AGE).clip(0, _OLDEST_AGE)
    return ages
