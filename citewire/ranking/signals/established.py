"""The arrival's authors have published here before."""

from citewire.ranking import matrices
from citewire.ranking.readers import Scorer
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    papers = (window.authors.T @ window.known > 0) * window.index.certainty
    scores = (matrices.shares(window.authors[window.arrivals]) @ papers)[None]
    return lambda _: scores
