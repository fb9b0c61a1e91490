"""The arrival is close to one of the reader's papers, however unlike the others it is."""

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.matrices import Floats
from citewire.ranking.readers import Readers, Scorer
from citewire.ranking.signals.scaling import standardised
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    """The root mean square of its cosines with the seeds."""

    def score(readers: Readers) -> Floats:
        seeds = matrices.strongest(readers.seeds, 50)
        rows = np.unique(seeds.indices)
        squares = seeds[:, rows] @ (window.vectors[rows] @ window.postings).power(2)
        return standardised(np.sqrt(squares.toarray()), ~readers.barred)

    return score
