"""The arrival probably cites what the walk visits. This needs none of its own references."""

from citewire.ranking import matrices
from citewire.ranking.matrices import Floats
from citewire.ranking.readers import Readers, Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    likely = matrices.unit_rows(window.likely_references).T.tocsr()

    def score(readers: Readers) -> Floats:
        return relative(matrices.dense_product(readers.root_mass, likely), ~readers.barred)

    return score
