"""The work that the arrival probably builds on is recent, and being cited."""

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.readers import Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    lately_cited = window.references.T @ window.recency(2.0)
    heat = matrices.shares(window.likely_references) @ ((lately_cited + 1) * window.recency(0.7))
    scores = relative(heat[None], np.ones((1, len(heat)), bool))
    return lambda _: scores
