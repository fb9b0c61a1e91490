"""The catalog as it stands for one set of arrivals, with all that is the same for every reader."""

from functools import cached_property

import numpy as np
from scipy.sparse import hstack, vstack

from citewire.ranking import matrices
from citewire.ranking.embeddings import Embeddings
from citewire.ranking.index import Index
from citewire.ranking.matrices import Floats, Ints, Sparse, scale_columns, scale_rows, shares
from citewire.ranking.walk import Walk

# All chosen on the training windows.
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
_GUESSED = 0.5
_KIN_LINK = 0.3
_BYLINE_FORGETTING = 0.3


class Window:
    """Matrices have a row for every work. No citation of an arrival is visible."""

    def __init__(self, index: Index, arrived: Ints, embeddings: Embeddings | None = None) -> None:
        self.index = index
        self.embeddings = embeddings
        self.works: int = index.references.shape[1]
        self.arrivals = arrived[index.recommendable[arrived]]
        """The rows of those that may be recommended."""
        self.known = np.ones(self.works, bool)
        self.known[arrived] = False
        self.has_references = index.references_known[self.arrivals]
        """(arrivals,)."""
        self.ages = _ages(index.years, arrived, self.works)
        self.vectors = matrices.padded(index.vectors, self.works)
        self.references = matrices.padded(scale_columns(index.references, self.known), self.works)
        self.authors = matrices.padded(index.authors, self.works)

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
    def cited(self) -> Sparse:
        """(works, works): the references, each less where there are many."""
        return matrices.damped(self.references)

    @cached_property
    def listed(self) -> Sparse:
        """(works, people): the authors, each less where there are many."""
        return matrices.damped(self.authors)

    @cached_property
    def bylines(self) -> Sparse:
        """(works, people): less for each of many authors, and little for a name many share."""
        sizes = matrices.row_sizes(self.authors)
        each = matrices.reciprocal(np.sqrt(sizes * np.maximum(sizes / _CROWD, 1)))
        return scale_columns(scale_rows(self.authors, each), self.index.certainty)

    @cached_property
    def output(self) -> Sparse:
        """(people, works): each person's known papers, the recent ones above all."""
        recent = scale_rows(self.authors, self.recency(_RECORD_FORGETTING))
        return matrices.damped(matrices.strongest(recent.T.tocsr(), _MOST_LINKS))

    @cached_property
    def citers(self) -> Sparse:
        """(works, works): the known papers that cite each work, or the latest of very many."""
        latest = scale_rows(self.references, self.recency(0.1)).T.tocsr()
        return matrices.strongest(latest, _MOST_LINKS).sign().multiply(self.cited.T).tocsr()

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
        papers_with = self.vectors.T.tocsr()
        recency = self.recency(_NEIGHBOUR_FORGETTING)
        parts = []
        for block in matrices.blocks(len(self.arrivals), self.works):
            rows = self.arrivals[block]
            cosines = matrices.strongest(self.vectors[rows], _QUERY_TERMS) @ papers_with
            neighbours = matrices.strongest(scale_columns(cosines, recency), _NEIGHBOURS)
            earlier = self.bylines[rows] @ self.output
            record = matrices.strongest(
                earlier.multiply(cosines) + _RECORD_FLOOR * earlier, _RECORD
            )
            others = matrices.without(cosines, matrices.one_each(rows, self.works))
            kin = matrices.strongest(others[:, self.arrivals], _KIN)
            parts.append((shares(neighbours.power(2)), shares(record), kin))
        return [vstack(part, format="csr") for part in zip(*parts, strict=True)]

    @cached_property
    def likely_references(self) -> Sparse:
        """(arrivals, works): its neighbours, its authors' papers, and what those cite."""
        cited = shares(self.references)
        near, own = (matrices.unit_rows(m + 2 * m @ cited) for m in (self.neighbours, self.record))
        return near + scale_rows(own, self._identified)

    @cached_property
    def _identified(self) -> Floats:
        """(arrivals,): how surely any of its authors is the person with those earlier papers."""
        published = self.index.certainty * (matrices.row_sizes(self.output) > 0)
        return matrices.row_maxima(scale_columns(self.authors[self.arrivals], published))

    @cached_property
    def links(self) -> Sparse:
        """(works, works + people): references, guessed ones for arrivals, and authors."""
        kin = shares(self.kin.power(2)) @ self.places.T
        record = scale_rows(self.record, self._identified)
        guessed = _GUESSED * (self.neighbours + record) + _KIN_LINK * kin
        signed = scale_rows(shares(self.authors), np.exp(-_BYLINE_FORGETTING * self.ages))
        cited = shares(self.references) + self.places @ guessed
        return hstack([cited, scale_columns(signed, self.index.certainty)], format="csr")

    @cached_property
    def walk(self) -> Walk:
        return Walk(self.links)

    @cached_property
    def degrees(self) -> Floats:
        """(works,): the weight of each work's links, in either direction."""
        degrees: Floats = self.links.sum(axis=1) + self.links.sum(axis=0)[: self.works] + 0.1
        return degrees

    def text_of(self, papers: Sparse) -> Sparse:
        """(rows, terms): the main terms of each row's weighted papers, at unit length."""
        parts = [
            matrices.strongest(papers[block] @ self.vectors, _CONTEXT_TERMS)
            for block in matrices.blocks(papers.shape[0], 10 * _CONTEXT_TERMS)
        ]
        return matrices.unit_rows(vstack(parts, format="csr"))

    @cached_property
    def record_text(self) -> Sparse:
        return scale_rows(self.text_of(self.record), self._identified)

    @cached_property
    def context_text(self) -> Sparse:
        """(arrivals, terms): its own text, with that of its references, neighbours and record."""
        cited = self.text_of(self.references[self.arrivals])
        around = 0.7 * cited + 0.5 * self.text_of(self.neighbours) + 0.5 * self.record_text
        return matrices.unit_rows(self.vectors[self.arrivals] + around)


def _ages(years: Floats, arrived: Ints, works: int) -> Floats:
    """Years before the arrivals began, by a date that a few wrong ones do not move."""
    dates = years[arrived][np.isfinite(years[arrived])]
    now = np.quantile(dates, 0.25) if len(dates) else np.fmax.reduce(years, initial=0)
    ages = np.full(works, _UNDATED_AGE, np.float32)
    ages[: len(years)] = np.nan_to_num(now - years, nan=_UNDATED_AGE).clip(0, _OLDEST_AGE)
    return ages
