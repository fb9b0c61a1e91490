"""The arrival probably cites what the walk visits. This needs none of its own references."""

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Readers, Scorer
from citewire.ranking.signals.scaling import above_the_usual

_SCALE = 0.05
"""Chosen on the training windows."""


def prepare(window: Window) -> Scorer:
    """It counts in proportion to how many of the reader's citations are known."""
    likely = window.arrays.cached("likely", lambda: window.nearest.likely_references.T.tocsr())

    def score(readers: Readers) -> Floats:
        visited = matrices.dense_product(readers.network.root_mass, likely)
        return above_the_usual(np.log1p(visited / _SCALE)) * readers.network.citations_known

    return score
