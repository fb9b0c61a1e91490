"""The arrival's authors have written on the reader's subjects: Cabanac's topical similarity."""

from citewire.ranking.matrices import dense_product
from citewire.ranking.readers import Scorer
from citewire.ranking.signals.scaling import standardised
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    records = window.record_text.T.tocsr()
    return lambda readers: standardised(dense_product(readers.own_text, records), ~readers.barred)
