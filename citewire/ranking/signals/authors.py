"""The socio-topical boost: the arrival's authors are near the reader among people and papers."""

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Readers, Scorer
from citewire.ranking.signals.scaling import above_the_usual

# Chosen on the training windows and months.
_SCALE = 0.01
_LIBRARY = 0.15
"""What the signal counts for a reader who wrote none of their papers."""


def prepare(window: Window) -> Scorer:
    """Scores the mean over its authors of √(the walk's mean mass on their recent papers).

    Coauthors score most, then their coauthors and those whom the reader cites.
    """
    signers = window.graph.arrival_authors.shares.T.tocsr()

    def score(readers: Readers) -> Floats:
        has_written = matrices.row_sizes(readers.own)[:, None] > 0
        scores = np.log1p((readers.network.near_authors @ signers).toarray() / _SCALE)
        return above_the_usual(scores) * np.where(has_written, 1, _LIBRARY).astype(np.float32)

    return score
