"""The arrival cites the reader's papers, or what the walk from those visits."""

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats
from citewire.model.interests import Level
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Readers, Scorer

# Chosen on the training windows.
_FORGETTING = {Level.LOW: 0.0, Level.USUAL: 0.5, Level.HIGH: 1.0}
"""For each setting of recency, how fast a cited work fades from the age of a year."""
_PRIOR_LINKS = 3
_THEIR_PAPER = 0.015
"""What citing one of the reader's papers adds at least, however old it is."""
_SCALE = 0.03


def prepare(window: Window) -> Scorer:
    """Scores a plain sum over its references, in which a work that everyone cites counts less.

    So a reference never lowers a paper, and a list that is partly known counts in part.
    """
    citing = window.graph.citing
    rarity = (window.graph.link_counts + _PRIOR_LINKS) ** -0.25

    def score(readers: Readers) -> Floats:
        mass = readers.network.root_mass
        fading = np.exp(-_FORGETTING[readers.tuning.recency] * (window.ages[mass.indices] - 1))
        worth = matrices.with_values(mass, mass.data * fading * rarity[mass.indices])
        theirs = matrices.without(readers.own + readers.liked + readers.relevant, readers.muted)
        cited = matrices.dense_product(worth + _THEIR_PAPER * theirs, citing)
        scores: Floats = np.log1p(cited / _SCALE)
        return scores

    return score
