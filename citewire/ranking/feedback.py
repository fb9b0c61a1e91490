"""Each reader's own pairwise model, which corrects the blend by what their clicks show."""

import numpy as np
from scipy.sparse import vstack

from citewire.ranking import matrices
from citewire.ranking.matrices import Floats, Sparse
from citewire.ranking.readers import Readers
from citewire.ranking.window import Window

# Chosen on the training windows.
_CLICKS = 100
_FORGETTING = 0.5
_PEERS = 20
_RELEVANT = 4.0
_IRRELEVANT = 4.0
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
        differences = self._differences(matrices.incidence(clicked[:, None], self._window.works))
        steps = []
        for reader in range(len(readers)):
            theirs = matrices.columns_of(margins, reader)
            kernel = matrices.products(differences, theirs, theirs) + _CAUTION * np.eye(len(theirs))
            steps.append(np.linalg.solve(kernel, matrices.values_of(margins, reader)))
        weights = matrices.with_values(margins, np.concatenate(steps)) @ differences
        corrections += (weights @ self._window.postings).toarray()
        return corrections

    def _differences(self, clicked: Sparse) -> Sparse:
        """(clicked, terms): each paper less the weighted mean of its peers."""
        window = self._window
        peers = []
        for row in clicked.indices:
            others = window.peers(row, _PEERS)
            unlike = 1 - matrices.products(window.vectors, np.array([row]), others)[0]
            peers.append(
                matrices.from_cells(unlike / _PEERS, 0 * others, others, (1, window.works))
            )
        usual = matrices.strongest(vstack(peers, format="csr") @ window.vectors, 100)
        return clicked @ window.vectors - usual
