"""How close each paper of a window is to a text with references, such as a draft."""

from typing import NamedTuple

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats, Sparse
from citewire.ranking.arrivals.similarity import Texts
from citewire.ranking.arrivals.window import Window

# Chosen on hep-th's papers from January 1995 to June 1996.
_CITED_TEXT, _SHARED_REFERENCES, _CITED_AUTHORS = 0.3, 0.5, 0.2
_PRIOR_REFERENCES = 3
_MOST_LIFT = 4
"""References can raise a paper to so many times its text's score, so they never suffice alone."""


class Closeness(NamedTuple):
    """Both are (drafts, arrivals)."""

    by_text: Floats
    overall: Floats
    """It is never less than `by_text`, and equals it for a draft without references."""


def with_references(window: Window, by_text: Floats, cites: Sparse) -> Closeness:
    """Adds three kinds of evidence from `cites`, which is (drafts, works).

    A paper reads like the works that the draft cites, it cites them too, or its authors wrote them.
    Only the second needs the paper's own references, and one more of those never lowers it.
    """
    index, by_text = window.index, by_text.clip(0)
    papers = matrices.scale_columns(cites[:, : len(index)], ~index.uploaded)
    added = _CITED_TEXT * window.similarity.to_arrivals(_text_of(window, papers)).clip(0)

    citing = index.references[window.arrivals].T.tocsr()
    rarity = (matrices.row_sizes(citing) / 3 + 1) ** -0.5
    weights = matrices.scale_columns(cites, rarity)
    lengths = np.sqrt(weights.sum(axis=1) + _PRIOR_REFERENCES)
    added += _SHARED_REFERENCES * matrices.dense_product(weights, citing) / lengths[:, None]

    used, rows = matrices.compacted(papers)
    people = matrices.unit_rows(used @ matrices.shares(index.authors[rows]))
    signers = matrices.unit_rows(index.authors[window.arrivals])
    signers = matrices.scale_columns(signers, index.certainty).T.tocsr()
    added += _CITED_AUTHORS * matrices.dense_product(people, signers)
    return Closeness(by_text, np.minimum(by_text + added, _MOST_LIFT * by_text))


def _text_of(window: Window, papers: Sparse) -> Texts:
    """Returns for each row the mean text of its papers."""
    used, rows = matrices.compacted(papers)
    return window.similarity.of_papers(rows).sums(matrices.shares(used))
