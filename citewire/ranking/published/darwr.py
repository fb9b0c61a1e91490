"""DARWR as Küçüktunç et al. publish it, over citations alone."""

from dataclasses import replace

import numpy as np

from citewire.index.matrices import Floats
from citewire.model.interests import Level
from citewire.ranking.arrivals.window import Window
from citewire.ranking.graph import CitationGraph
from citewire.ranking.reader.readers import Readers, Scorer
from citewire.ranking.walk import darwr

_KAPPA = {Level.LOW: 0.25, Level.USUAL: 0.75, Level.HIGH: 0.95}


def prepare(window: Window) -> Scorer:
    """Relevant papers join the seeds, and irrelevant ones leave that reader's graph."""
    # The walk reaches an arrival as a citer, but no citation of an arrival is visible.
    references = window.graph.references[np.arange(len(window.index))]
    graph = CitationGraph(
        replace(window.index, references=references, cited_by=references.T.tocsr())
    )

    def score(readers: Readers) -> Floats:
        kappa = _KAPPA[readers.tuning.recency]
        mass = darwr(graph, readers.model.papers.sign(), readers.irrelevant, kappa=kappa)
        return mass[:, window.arrivals]

    return score
