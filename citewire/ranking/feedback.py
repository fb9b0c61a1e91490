"""Each reader's own pairwise model, which corrects the blend by what their clicks show."""

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.matrices import Floats, Ints, Sparse
from citewire.ranking.readers import Readers
from citewire.ranking.window import Window

# Chosen on the training windows.
_CLICKS = 50
_FORGETTING = 0.5
_PEERS = 10
_PEER_TERMS = 50
_RELEVANT = 1.2
_IRRELEVANT = 2.2
_CAUTION = 1.0


class Feedback:
    """A relevant paper should outscore its peers, and the peers an irrelevant one.

    Peers are of the same conference edition, or category and week. As in WBV, a peer counts
    1 − cos, since one like the clicked paper may deserve the same click. The weights w minimise
    λ‖w‖² + Σ(margin − w·(paper − peers))², so without clicks they are zero and the blend stands.
    """

    def __init__(self, window: Window) -> None:
        self._window = window
        self._recency = np.exp(-_FORGETTING * window.ages)

    def __call__(self, readers: Readers) -> Floats:
        """(readers, arrivals)."""
        corrections = np.zeros(readers.barred.shape, np.float32)
        recent = matrices.scale_columns(readers.relevant + readers.irrelevant, self._recency)
        recent = matrices.strongest(recent, _CLICKS)
        margins = recent.multiply(_RELEVANT * readers.relevant - _IRRELEVANT * readers.irrelevant)
        margins, clicked = matrices.compacted(margins)
        if not len(clicked):
            return corrections
        differences = self._differences(clicked)
        steps = []
        for reader in range(len(readers)):
            theirs = matrices.columns_of(margins, reader)
            kernel = matrices.products(differences, theirs, theirs) + _CAUTION * np.eye(len(theirs))
            steps.append(np.linalg.solve(kernel, matrices.values_of(margins, reader)))
        weights = matrices.with_values(margins, np.concatenate(steps)) @ differences
        corrections += matrices.dense_product(weights, self._window.postings)
        return corrections

    def _differences(self, clicked: Ints) -> Sparse:
        """(clicked, terms): each paper less the weighted mean of its peers."""
        vectors = self._window.vectors
        owners, peers = self._window.peers(clicked, _PEERS)
        unlike = 1 - vectors[clicked[owners]].multiply(vectors[peers]).sum(axis=1)
        shape = (len(clicked), self._window.works)
        usual = matrices.from_cells(unlike / _PEERS, owners, peers, shape) @ vectors
        return vectors[clicked] - matrices.strongest(usual, _PEER_TERMS)
