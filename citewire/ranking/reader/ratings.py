"""How a reader has rated the papers that are like each arrival."""

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats, Sparse
from citewire.ranking.reader.model import ReaderModel

_PRIOR_CLICKS = 0.5
"""Chosen on the training windows. It keeps a few ratings from deciding much."""


def approval(model: ReaderModel) -> Floats:
    """Returns (readers, arrivals): the relevant clicks near each, over those expected, up to 1.

    The expectation comes from the reader's share of relevant clicks, so that one who rejects most
    papers of every subject loses no subject by it.
    """
    if not model.disliked.nnz:
        return np.ones(model.named.barred.shape, np.float32)
    relevant = _near_arrivals(model, model.clicks)
    irrelevant = _near_arrivals(model, model.disliked)
    likes, dislikes = map(matrices.row_sizes, (model.clicks, model.disliked))
    usual_share = ((likes + 1) / (likes + dislikes + 2)).astype(np.float32)[:, None]
    expected = usual_share * (relevant + irrelevant)
    return np.minimum((relevant + _PRIOR_CLICKS) / (expected + _PRIOR_CLICKS), 1)


def _near_arrivals(model: ReaderModel, papers: Sparse) -> Floats:
    """Returns (readers, arrivals): each arrival's summed similarity to a reader's `papers`."""
    summed = model.texts.sums(model.over_texts(papers))
    similarity = model.named.window.similarity
    sums: Floats = (similarity.to_arrivals(summed) * summed.lengths()[:, None]).clip(0)
    return sums
