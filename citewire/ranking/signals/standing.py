"""Others cite the recent work of the arrival's best-cited author more than is usual."""

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Scorer

_FORGETTING = 0.4
# An author starts as if they had written this many papers, cited at this share of the usual rate.
_PRIOR_PAPERS = 2
_PRIOR_RATE = 0.7


def prepare(window: Window) -> Scorer:
    """log(citations received / citations expected at those papers' ages)."""
    if not window.graph.citation_counts.any():
        return lambda _: np.zeros((1, len(window.arrivals)), np.float32)
    received = _citations_by_others(window)
    papers = window.known & (matrices.row_sizes(window.authors) > 0)
    half_year = (2 * window.ages).astype(int)
    usual = np.bincount(half_year, received * papers) / np.bincount(half_year, papers).clip(1)
    expected = usual[half_year]

    recency = window.recency(_FORGETTING)
    prior = _PRIOR_PAPERS * expected @ papers / max(papers.sum(), 1) + 0.5
    rate = (window.authors.T @ (received * recency) + _PRIOR_RATE * prior) / (
        window.authors.T @ (expected * recency) + prior
    )
    rate = _PRIOR_RATE + window.index.certainty * (rate - _PRIOR_RATE)
    best = matrices.row_maxima(matrices.scale_columns(window.authors[window.arrivals], rate))
    best[best == 0] = _PRIOR_RATE
    scores = np.log1p(best)[None]
    return lambda _: scores


def _citations_by_others(window: Window) -> Floats:
    received = np.zeros(window.works, np.float32)
    everything = np.arange(window.works)
    for block in matrices.blocks(window.works, 250):
        cited, citing = window.graph.cited_by[everything[block]].nonzero()
        # The first few of a very long byline stand for it.
        authors = matrices.strongest(window.authors[block], 30)
        in_common = matrices.row_sizes(authors[cited].multiply(window.authors[citing]))
        received[block] = np.bincount(cited, in_common == 0, authors.shape[0])
    return received
