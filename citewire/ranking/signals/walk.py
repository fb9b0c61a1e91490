"""The walk from the reader's circle reaches the arrival, by citations, coauthors or subject."""

from citewire.ranking.matrices import scale_rows
from citewire.ranking.readers import Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    """Its mass for each unit of its links, so that a long bibliography earns nothing."""
    per_link = scale_rows(window.places, 1 / window.degrees)
    return lambda readers: relative((readers.mass @ per_link).toarray(), ~readers.barred)
