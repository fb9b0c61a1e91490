"""Sets a draft beside a paper: their closest sentences, and the references that they share."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from citewire.index import matrices
from citewire.model.abstracts import sentences
from citewire.model.close_papers import Comparison
from citewire.model.drafts import Draft
from citewire.ranking.arrivals.window import Window

_MOST_PAIRS = 2
_LEAST_SHARE = 0.5
"""A further pair must be at least half as close as the first."""
_GENERAL = 0.6
"""An abstract's first sentence and its claims of success count less: many papers have the same."""
_SUCCESS = re.compile(r"\bexperiment(s|al results) |state-of-the-art|outperform|github", re.I)


def compare(window: Window, draft: Draft, cites: Collection[str], row: int) -> Comparison:
    """No sentence is in two pairs. A title stands in for a text that is missing."""
    index, abstract = window.index, window.index.abstracts[row]
    ours = _sentences(draft.abstract or draft.introduction) or [draft.title]
    theirs = _sentences(abstract) or [index.titles[row]]
    both = window.similarity.of_texts([*ours, *theirs])
    [kernel] = both.kernels([np.arange(len(ours) + len(theirs))])
    cosines = kernel[: len(ours), len(ours) :].clip(0) * np.outer(_weights(ours), _weights(theirs))
    pairs, least = list[tuple[str, str]](), _LEAST_SHARE * cosines.max()
    while len(pairs) < _MOST_PAIRS and cosines.max() >= least:
        our, their = divmod(int(cosines.argmax()), len(theirs))
        pairs.append((ours[our], theirs[their]))
        cosines[our] = cosines[:, their] = -1
    shared = np.intersect1d(index.works(cites), matrices.columns_of(index.references, row))
    return Comparison(tuple(pairs), len(shared), had_abstract=bool(abstract))


def _sentences(text: str) -> list[str]:
    return [sentence.text for sentence in sentences.sentences_of(text)]


def _weights(texts: Sequence[str]) -> list[float]:
    return [_GENERAL if not n or _SUCCESS.search(text) else 1 for n, text in enumerate(texts)]
