"""The walk visits earlier papers by the arrival's authors."""

from citewire.ranking.readers import Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    record = window.record.T.tocsr()
    return lambda readers: relative((readers.mass @ record).toarray(), ~readers.barred)
