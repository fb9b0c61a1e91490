"""The arrival is close to one of the reader's papers, however unlike the others it is."""

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.matrices import Floats
from citewire.ranking.readers import Readers, Scorer
from citewire.ranking.signals.scaling import standardised
from citewire.ranking.window import Window

_SEEDS = 50


def prepare(window: Window) -> Scorer:
    """The root mean square of its cosines with the seeds."""

    def score(readers: Readers) -> Floats:
        seeds, rows = matrices.compacted(matrices.strongest(readers.seeds, _SEEDS))
        squares = seeds @ (window.vectors[rows] @ window.postings).power(2)
        words = (matrices.unit_rows(readers.words) @ window.postings).power(2)
        squares += matrices.scale_rows(words, matrices.row_lengths(readers.words))
        return standardised(np.sqrt(squares.toarray()), ~readers.barred)

    return score
