"""The arrival's authors have published here lately."""

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.readers import Scorer
from citewire.ranking.window import Window

_FORGETTING = 0.4
_ENOUGH = 4


def prepare(window: Window) -> Scorer:
    """The mean over its authors, each counted up to a few papers: being prolific adds nothing."""
    papers = window.authors.T @ window.recency(_FORGETTING) * window.index.certainty
    bylines = matrices.shares(window.authors[window.arrivals])
    scores = (bylines @ np.log1p(np.minimum(papers, _ENOUGH)))[None]
    return lambda _: scores
