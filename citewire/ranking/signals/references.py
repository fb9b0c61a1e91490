"""The arrival cites what the walk from the reader's circle visits."""

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.matrices import Floats
from citewire.ranking.readers import Readers, Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    """Σ √(mass / degree) over its references: many modest links beat one to a classic."""
    cited = matrices.unit_rows(window.references[window.arrivals])
    works = np.unique(cited.indices)
    cited = matrices.scale_columns(cited, window.degrees**-0.5)[:, works]

    def score(readers: Readers) -> Floats:
        visited = (cited @ np.sqrt(readers.mass[:, works]).T).T
        return relative(visited, ~readers.barred & window.has_references)

    return score
