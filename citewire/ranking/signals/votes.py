"""Many people have voted for the arrival, and the reader tends to choose such papers."""

import numpy as np

from citewire.index.matrices import Floats
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Readers, Scorer


def prepare(window: Window) -> Scorer:
    """Scores 2 + log(1 + votes), times the share of the reader's papers that have votes."""
    voted = np.pad(window.index.votes > 0, (0, window.works - len(window.index)))
    attention = 2 * voted[window.arrivals] + np.log1p(window.index.votes[window.arrivals])

    def score(readers: Readers) -> Floats:
        papers = readers.model.papers
        return np.outer(papers @ voted / (papers.sum(axis=1) + 1), attention)

    return score
