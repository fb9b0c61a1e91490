"""The arrival appears in a venue or category that the walk from the reader's papers visits."""

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Readers, Scorer

_UNFAMILIAR = 0.1


def prepare(window: Window) -> Scorer:
    outlets = matrices.padded(window.index.outlets, window.works)
    each = matrices.reciprocal(matrices.row_sizes(outlets))
    arrivals = matrices.shares(outlets[window.arrivals]).T.tocsr()
    placed = matrices.row_sizes(outlets)[window.arrivals] > 0

    def score(readers: Readers) -> Floats:
        visited = matrices.scale_columns(matrices.shares(readers.network.mass), each) @ outlets
        fit = np.log1p((visited @ arrivals).toarray() / _UNFAMILIAR)
        usual = fit.sum(axis=1, keepdims=True) / max(placed.sum(), 1)
        # An arrival without a venue is neither helped nor harmed.
        scores: Floats = (fit - usual) * placed
        return scores

    return score
