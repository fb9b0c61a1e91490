"""The arrival is like what the reader wants and unlike what they reject, in words and meaning."""

from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Scorer
from citewire.ranking.signals.scaling import compressed

_SCALE = 0.08
"""Chosen on the training months of the reading lists, and on the screening decisions."""


def prepare(window: Window) -> Scorer:
    return lambda readers: compressed(readers.prediction, _SCALE)
