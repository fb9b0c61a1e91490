"""The arrival is by the reader's coauthors."""

import numpy as np

from citewire.ranking.readers import Scorer
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    bylines = window.bylines[window.arrivals].T.tocsr()
    return lambda readers: np.log1p(30 * (readers.coauthors @ bylines).toarray())
