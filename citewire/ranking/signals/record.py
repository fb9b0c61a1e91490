"""The walk visits earlier papers by the arrival's authors."""

from citewire.ranking.readers import Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    return lambda readers: relative((window.record @ readers.mass.T).T, ~readers.barred)
