"""The arrival's title has words that recur in the titles of the reader's papers."""

import numpy as np
from scipy.sparse import vstack

from citewire.index import matrices
from citewire.index.matrices import Floats, Sparse
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Readers, Scorer

# Chosen on the training months of the reading lists.
_ONE_TITLE = 0.1
_PRIOR_TITLES, _PRIOR_ARRIVALS = 2, 50


def prepare(window: Window) -> Scorer:
    """A word counts s · log(s / its share of the arrivals' titles).

    s² is the chance that two of the reader's titles both have it. A topic counts as a title.
    """
    index = window.index
    titles = index.title_counts[window.arrivals].sign().astype(np.float32)
    usual = (matrices.column_sizes(titles) + _PRIOR_TITLES) / (titles.shape[0] + _PRIOR_ARRIVALS)
    postings = titles.T.tocsr()

    def score(readers: Readers) -> Floats:
        model, coefficients = readers.model, readers.coefficients
        topics = model.texts.words[len(model.rows) :, len(index.terms) - titles.shape[1] :]
        theirs = vstack([index.title_counts[model.rows], topics], format="csr", dtype=np.float32)
        weights = matrices.shares(matrices.with_values(coefficients, coefficients.data.clip(0)))
        shares = _recurring(weights, theirs.sign(), len(model.rows))
        worth = shares.data * np.log(shares.data / usual[shares.indices]).clip(0)
        return np.log1p(matrices.dense_product(matrices.with_values(shares, worth), postings))

    return score


def _recurring(weights: Sparse, titles: Sparse, papers: int) -> Sparse:
    """Returns (readers, stems): the root of the weight of all pairs of `titles` that have each.

    A paper paired with itself counts little, so that what papers have in common counts for more
    than the details of each. The rows after the first `papers` are topics, which count in full.
    """
    is_paper = np.arange(titles.shape[0]) < papers
    with_itself = matrices.scale_columns(matrices.mapped(np.square, weights), is_paper)
    pairs = matrices.mapped(np.square, weights @ titles) - (1 - _ONE_TITLE) * with_itself @ titles
    return matrices.with_values(pairs, np.sqrt(pairs.data.clip(0)))
