"""Learns what a reader wants from their papers, topics and ratings: a kernel ridge regression."""

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats, Sparse, columns_of, values_of
from citewire.ranking.reader.model import ReaderModel

# Chosen on the training months of the reading lists, and on the screening decisions.
_PENALTY = 2
_DISLIKE_PENALTY = 4
_NEARBY = 0.6
_AT_ONCE = 128


def coefficients(model: ReaderModel) -> Sparse:
    """Returns (readers, texts): how much each text's similarity adds to a paper's prediction.

    A wanted paper has the target 1, and those on one subject share their weight, so that a small
    interest is still heard. An irrelevant paper or a near miss has the target 0, and so takes away
    what the wanted ones would have predicted for it. A negative target would lead away from the
    subject, since readers mostly reject papers that are near it.
    """
    unwanted, doubts = model.over_texts(model.unwanted), model.over_texts(model.doubts)
    columns = [
        np.append(columns_of(model.evidence, reader), columns_of(unwanted, reader))
        for reader in range(len(model.named))
    ]
    values = []
    for reader, kernel in enumerate(model.texts.kernels(columns)):
        weights, rejected = values_of(model.evidence, reader), columns_of(unwanted, reader)
        # A weight under 1 makes an example less certain, and one over 1 makes it more wanted.
        penalties = np.append(_PENALTY / weights.clip(max=1), [_DISLIKE_PENALTY] * len(rejected))
        targets = np.append(np.sqrt(weights.clip(1)), [0] * len(rejected))
        if doubts.nnz:
            targets *= 1 - doubts[[reader]].toarray()[0, columns[reader]]
        values.append(np.linalg.solve(kernel + np.diag(penalties), targets))
    owners = np.repeat(np.arange(len(columns)), [*map(len, columns)])
    return matrices.from_cells(
        np.concatenate(values), owners, np.concatenate(columns), model.evidence.shape
    )


def prediction(model: ReaderModel, coefficients: Sparse) -> Floats:
    """Returns (readers, arrivals): the regression's prediction, on the scale of a cosine.

    It is high for an arrival that is like the reader's papers as a whole, or very like a few of
    them. So a small interest has good matches too.
    """
    overall = model.named.window.similarity.to_arrivals(model.texts.sums(coefficients))
    nearby = _nearby(model, coefficients)
    either: Floats = np.cbrt(overall * overall * overall + _NEARBY**3 * nearby)
    return either


def _nearby(model: ReaderModel, coefficients: Sparse) -> Floats:
    """Returns the cube of a mean of fourth powers, in which only the nearest texts count."""
    similarity, sums = model.named.window.similarity, np.zeros(model.named.barred.shape, np.float32)
    for start in range(0, coefficients.shape[1], _AT_ONCE):
        block = slice(start, start + _AT_ONCE)
        among = np.flatnonzero(matrices.row_sizes(weights := coefficients[:, block]))
        cosines = similarity.to_arrivals(model.texts[block]).clip(0)
        sums[among] += weights[among] @ np.square(np.square(cosines))
    cubes: Floats = np.sign(sums) * abs(sums) ** 0.75
    return cubes
