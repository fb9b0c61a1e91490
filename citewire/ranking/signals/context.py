"""Citation context on both sides, after Sugiyama and Kan, pooled over similar arrivals."""

from citewire.ranking.matrices import Floats, dense_product, shares
from citewire.ranking.readers import Readers, Scorer
from citewire.ranking.signals.scaling import standardised
from citewire.ranking.window import Window

_POOLED = 0.7


def prepare(window: Window) -> Scorer:
    """The cosine of the circle's text with the context of the arrival and of its kin."""
    kin = shares(window.kin.power(2))
    contexts = window.context_text.T.tocsr()

    def score(readers: Readers) -> Floats:
        cosines = dense_product(readers.circle_text, contexts)
        pooled = (1 - _POOLED) * cosines + _POOLED * (kin @ cosines.T).T
        return standardised(pooled, ~readers.barred)

    return score
