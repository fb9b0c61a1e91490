"""The arrival cites recent work."""

from citewire.ranking.readers import Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    recent = (window.references[window.arrivals] @ window.recency(1.0))[None]
    scores = relative(recent, window.has_references[None])
    return lambda _: scores
