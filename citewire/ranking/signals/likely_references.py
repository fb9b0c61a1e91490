"""The arrival probably cites what the walk visits. This needs none of its own references."""

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.readers import Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    works = np.unique(window.likely_references.indices)
    likely = matrices.unit_rows(window.likely_references)[:, works]
    return lambda readers: relative((likely @ np.sqrt(readers.mass[:, works]).T).T, ~readers.barred)
