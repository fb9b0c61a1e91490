"""Finds the papers that are near a query, so that a large catalog costs no more than a small one.

Each kind of link contributes a fixed number of papers. The methods then see only those.
"""

import numpy as np

from citewire.discovery import seed_links
from citewire.discovery.literature import Literature, Scorer, highest
from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Flags, Floats, Ints, Sparse
from citewire.index.postings import IN_TITLE

_SCORED_WHOLE = 80_000
_PEOPLE_WHOLE = 30_000
"""The papers up to which every paper is scored for a query, and every person for a researcher."""
_COMPARED_WHOLE = 2_000_000
"""The cells of an index's vectors up to which a text is compared with every paper."""
_POSTINGS_READ = 200_000
_RESCORED = 1500
_EACH = 2000
"""How many papers one kind of link contributes."""
_LINKS_READ = 100_000
_WEIGHT_OF_USES = (1 + np.log([*np.arange(IN_TITLE).clip(1), 4])).astype(np.float32)
"""As in the index's vectors. A word of the title is taken to be used four times."""


def by_wording(
    index: Index, vector: Sparse, among: Flags, also: Ints | None = None
) -> tuple[Ints, Floats]:
    """Return papers marked in `among`, ascending, and their products with the (1, terms) vector.

    In a large index those are the papers that share most of the vector's weightiest words,
    and any that are `also` wanted.
    """
    if index.vectors.nnz <= _COMPARED_WHOLE:
        rows: Ints = np.flatnonzero(among)
        return rows, (index.vectors @ vector.toarray()[0])[rows]
    is_stem = ~index.terms.are_phrases(vector.indices)
    terms = vector.indices[is_stem]
    weights = vector.data[is_stem] * index.terms.rarity_of(terms)
    rough, left = np.zeros(len(index), np.float32), _POSTINGS_READ
    for place in np.argsort(-weights, kind="stable")[:_EACH].tolist():
        rows, uses = index.postings.of(index.terms.stems_of(terms.item(place))[0], latest=left // 4)
        rough[rows] += weights[place] * _WEIGHT_OF_USES[uses]
        if (left := left - len(rows)) < _POSTINGS_READ // 20:
            break
    rows = np.flatnonzero((rough > 0) & among)
    rough[rows] /= np.sqrt(index.vectors.indptr[rows + 1] - index.vectors.indptr[rows])
    rows = highest(rough, rows, _RESCORED)
    rows = matrices.distinct(rows if also is None else np.append(rows, also[among[also]]))
    dense = np.zeros(vector.shape[1], np.float32)
    dense[vector.indices] = vector.data
    return rows, index.vectors[rows] @ dense


def is_large(literature: Literature) -> bool:
    return len(literature.index) > _SCORED_WHOLE


def has_many_people(literature: Literature) -> bool:
    return len(literature.index) > _PEOPLE_WHOLE


def scores(method: Scorer, literature: Literature, seeds: Ints, ignored: Ints) -> Floats:
    """Return the method's score for each paper, as if the `ignored` ones did not exist."""
    if not is_large(literature):
        return method(literature.without(ignored), seeds)
    rows = _around_papers(literature, seeds)
    rows = rows[~np.isin(rows, ignored)]
    found = np.zeros(len(literature.index))
    found[rows] = method(seed_links.subset_of(literature, rows, ignored), rows.searchsorted(seeds))
    return found


def _around_papers(literature: Literature, seeds: Ints) -> Ints:
    index, cites, cited_by = literature.index, literature.cites, literature.cited_by
    worded = _worded(literature, seeds)
    peers = _linked(cited_by, seeds)
    cited = [_linked(cites, some) for some in (seeds, peers[: _EACH // 4], worded[: _EACH // 8])]
    signed = _linked(index.written, _linked(index.authors, seeds))
    found = [worded, peers, *cited, signed]
    likeliest = np.concatenate([rows[: seed_links.DEPTH] for rows in found])
    citers = _linked(cited_by, matrices.distinct(likeliest), 3 * _EACH)
    return _together(literature, seeds, *found, citers)


def around_researcher(literature: Literature, own: Ints, liked: Ints) -> Ints:
    """Return the papers of people within three steps of coauthorship, or on the same subjects."""
    index, theirs = literature.index, np.union1d(own, liked)
    worded = _worded(literature, theirs)
    found, papers = [worded, _linked(index.written, _linked(index.authors, worded[:100]))], own
    for _ in range(3):
        papers = _linked(index.written, _linked(index.authors, papers, _EACH // 2), 2 * _EACH)
        found.append(papers)
    return _together(literature, theirs, *found)


def _worded(literature: Literature, papers: Ints) -> Ints:
    """Return the papers that are closest in wording to these, the closest first."""
    index = literature.index
    _, terms, values = matrices.cells_of(index.vectors, papers)
    vector = matrices.from_cells(values, 0 * terms, terms, (1, len(index.terms)))
    rows, cosines = by_wording(index, vector, literature.present)
    return rows[highest(cosines, np.flatnonzero(cosines), _EACH)]


def _linked(links: Sparse, rows: Ints, most: int | None = None) -> Ints:
    """Return the columns that these rows link to most. A row with many links counts less."""
    sizes = links.indptr[rows + 1] - links.indptr[rows]
    smallest_first = np.argsort(sizes, kind="stable")
    # Each row is read up to its share of what is left, from its end, where the latest papers are.
    read = np.cumsum(sizes[smallest_first]) + sizes[smallest_first] * np.arange(len(rows))[::-1]
    whole = smallest_first[read <= _LINKS_READ]
    share = (_LINKS_READ - sizes[whole].sum()) // max(len(rows) - len(whole), 1)
    taken = np.minimum(sizes, max(share, 1))
    taken[whole] = sizes[whole]
    cells = np.arange(taken.sum()) + np.repeat(links.indptr[rows + 1] - np.cumsum(taken), taken)
    columns, places = np.unique(links.indices[cells], return_inverse=True)
    shares = np.repeat((sizes + 2.0) ** -0.25, taken)
    weights = np.bincount(places, shares, len(columns)).astype(float)
    return columns[highest(weights, np.arange(len(columns))[::-1], most or _EACH)]


def _together(literature: Literature, given: Ints, *found: Ints) -> Ints:
    rows = np.concatenate(found)
    return matrices.distinct(np.append(given, rows[literature.present[rows]]))
