"""The arrival builds on work that other arrivals have suddenly taken up."""

from citewire.ranking import matrices
from citewire.ranking.readers import Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    """The mean over its references of citations by other arrivals / recent citations before."""
    cited = window.references[window.arrivals]
    now = (matrices.column_sizes(cited) - 1).clip(0)
    before = window.citations(window.recency(1.0))
    rising = (matrices.shares(cited) @ (now / (before + 2)))[None]
    scores = relative(rising, window.has_references[None])
    return lambda _: scores
