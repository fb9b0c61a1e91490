"""How close each arrival is to each reader's papers and topics, and to what they disliked."""

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Sparse
from citewire.ranking.reader.model import ReaderModel

# Chosen on the training months of the reading lists.
_REDUNDANCY = 0.5
_NEIGHBOUR = 0.06
"""The similarity from which an arrival is a close neighbour of an irrelevant paper."""
_FEW_DISLIKES = 6
_AT_ONCE = 128


class Closeness:
    """All arrays are (readers, arrivals), and come from one pass over the readers' texts."""

    def __init__(self, model: ReaderModel) -> None:
        named, texts = model.named, model.texts
        similarity, weights = named.window.similarity, _without_redundancy(model)
        disliked = model.over_texts(named.irrelevant)
        disliked = matrices.scale_rows(disliked, 1 / (matrices.row_sizes(disliked) + _FEW_DISLIKES))
        sums = np.zeros((5, *named.barred.shape), np.float32)
        for start in range(0, weights.shape[1], _AT_ONCE):
            block = slice(start, start + _AT_ONCE)
            mixed, meaning, absolute = similarity.to_arrivals(texts[block])
            unusual = similarity.beyond_the_usual(mixed)
            weighted, against = weights[:, block], disliked[:, block]
            among = np.flatnonzero(matrices.row_sizes(weighted))
            sums[0, among] += weighted[among] @ unusual
            sums[1, among] += weighted[among] @ unusual.clip(0) ** 2
            sums[2, among] += weighted[among] @ meaning
            sums[4, among] += weighted[among] @ np.square(np.square(np.square(absolute.clip(0))))
            if against.nnz:
                sums[3] += against @ (unusual - _NEIGHBOUR).clip(0)
        self.mean = sums[0]
        self.root_mean_square = np.sqrt(sums[1])
        """It favours an arrival that is very close to a few papers over one a little like all."""
        self.meaning = sums[2]
        """The mean by meaning alone."""
        self.to_disliked = sums[3]
        """The mean over the irrelevant papers of how far it is within their neighbourhood."""
        self.absolute = np.sqrt(np.sqrt(np.sqrt(sums[4])))
        """A mean of eighth powers: nearly the closest paper's, but a lone stray counts less."""


def _without_redundancy(model: ReaderModel) -> Sparse:
    """Papers on one subject share some of their weight, so that a small interest is still heard."""
    evidence = model.evidence
    crowding = np.maximum(model.texts.summed_similarity(evidence, evidence), evidence.data)
    return matrices.shares(matrices.with_values(evidence, evidence.data * crowding**-_REDUNDANCY))
