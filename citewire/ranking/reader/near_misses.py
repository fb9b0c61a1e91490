"""Finds earlier papers that are like a reader's, and that the reader has not chosen.

They are weak examples of what is not wanted. From a long list of papers, they teach what sets its
papers apart from the rest of their field.
"""

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Sparse
from citewire.ranking.reader.named_papers import NamedPapers

# Chosen on the training months of the reading lists.
_LATEST = 10_000
"""So many of the catalog's latest papers are searched."""
_QUERY_TERMS = 300
_SHORT_LIST = 10
"""A paper's absence from a list of this weight says nothing."""
_MOST = 100


def near_misses(named: NamedPapers, wanted: Sparse) -> Sparse:
    """Returns ones for them. Both matrices are (readers, works), and `wanted` holds weights.

    A reader gets one for each paper beyond a short list. Papers that they have marked irrelevant
    are better examples, and take those places.
    """
    window, rejected = named.window, matrices.row_sizes(named.irrelevant)
    counts = (wanted.sum(axis=1) - _SHORT_LIST - rejected).clip(0, _MOST).astype(int)
    found: list[list[int]] = [[] for _ in counts]
    if len(readers := np.flatnonzero(counts)):
        rows = window.latest[:_LATEST]
        rows = rows[~window.index.uploaded[rows]]  # Other people's uploads affect nobody else.
        queries = matrices.strongest(wanted[readers] @ window.vectors, _QUERY_TERMS)
        likeness = (window.vectors[rows] @ queries.T).T.toarray()
        chosen = named.own + named.liked + named.relevant + named.cited
        likeness[(chosen + named.irrelevant)[readers][:, rows].toarray() > 0] = 0
        for reader, theirs in zip(readers.tolist(), likeness, strict=True):
            nearest = np.argsort(-theirs, kind="stable")[: counts[reader]]
            found[reader] = rows[nearest[theirs[nearest] > 0]].tolist()
    return matrices.incidence(found, window.works)
