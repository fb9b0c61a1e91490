"""Pruned citation context, after Sugiyama and Kan: papers are compared with their neighbours."""

from citewire.index import matrices
from citewire.index.matrices import Floats, Sparse, shares, unit_rows
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Readers, Scorer
from citewire.ranking.signals.scaling import compressed

# Chosen on the training windows and months.
_NEIGHBOURS = 30
_PRUNED_BELOW, _WHOLE_FROM = 0.01, 0.05
"""A neighbour's cosine with the reader's papers. Between the two it counts in part."""
_OWN_TEXT = 0.15
_POOLED = 0.5
_SCALE = 0.06


def prepare(window: Window) -> Scorer:
    """Scores the cosine of the two contexts, pooled with that of similar arrivals.

    The reader's context is what the walk reaches: references, citing papers and coauthors' papers.
    The less of it is known, the more their own text counts.
    """
    similar = shares(window.nearest.similar_arrivals.power(2))
    contexts = window.arrays.cached("contexts", lambda: window.nearest.context_text.T.tocsr())

    def score(readers: Readers) -> Floats:
        model, seeds = readers.model, readers.model.seeds
        own_text = unit_rows(model.papers @ window.vectors + model.words + model.drafts)
        neighbours = matrices.strongest(matrices.without(readers.network.mass, seeds), _NEIGHBOURS)
        neighbours = _pruned(window, neighbours, own_text)
        context = unit_rows(neighbours @ window.vectors + _OWN_TEXT * own_text)
        cosines = matrices.dense_product(context, contexts)
        pooled = (1 - _POOLED) * cosines + _POOLED * (similar @ cosines.T).T
        return compressed(pooled, _SCALE)

    return score


def _pruned(window: Window, neighbours: Sparse, own_text: Sparse) -> Sparse:
    cells, used = matrices.compacted(neighbours)
    cosines = matrices.dense_product(own_text, window.vectors[used].T.tocsr())[cells.tocoo().coords]
    kept = ((cosines - _PRUNED_BELOW) / (_WHOLE_FROM - _PRUNED_BELOW)).clip(0, 1)
    return matrices.with_values(neighbours, neighbours.data * kept)
