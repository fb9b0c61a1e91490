"""The arrival probably cites what the walk visits. This needs none of its own references."""

from citewire.ranking import matrices
from citewire.ranking.readers import Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    likely = matrices.unit_rows(window.likely_references).T.tocsr()
    return lambda readers: relative((readers.root_mass @ likely).toarray(), ~readers.barred)
