"""How alike two papers are in wording, and in which words, for a reason to say so."""

from collections import Counter
from heapq import nlargest

import numpy as np

from citewire.index.index import Index
from citewire.index.matrices import columns_of, values_of

# These were chosen by reading pairs of papers of arxiv-cs, vis and hep-th, and of titles alone.
_NEARLY_THE_SAME = 0.3
_CLOSE_WITHOUT_STRONGEST = 0.075
_STRONGEST = 2
_MOST_TERMS = 3


def close_in_wording(index: Index, paper: int, other: int) -> bool:
    """Return whether their cosine is high, or stays fairly high without its two strongest terms.

    One rare word, such as "axioms", can give unrelated papers a fair cosine.
    """
    parts = sorted(_parts_of_cosine(index, paper, other).values())
    return sum(parts) >= _NEARLY_THE_SAME or sum(parts[:-_STRONGEST]) >= _CLOSE_WITHOUT_STRONGEST


def shared_terms(index: Index, paper: int, other: int) -> tuple[list[str], list[str]]:
    """Return the phrases that both papers use, and the words that one has in its title too.

    The weightiest come first, and a word of both titles weighs more.
    """
    parts, terms = _parts_of_cosine(index, paper, other), index.terms
    stems = [columns_of(index.title_counts, row) for row in (paper, other)]
    titles = Counter(terms.of_stems(np.concatenate(stems)).tolist())
    words = {term: parts[term] * titles[term] ** 2 for term in parts if term in titles}
    phrases = {term: part for term, part in parts.items() if len(terms.stems_of(term)) > 1}

    def spelled(weights: dict[int, float]) -> list[str]:
        return [terms[term] for term in nlargest(_MOST_TERMS, weights, weights.__getitem__)]

    return spelled(phrases), spelled(words)


def _parts_of_cosine(index: Index, paper: int, other: int) -> dict[int, float]:
    """Return what each term that both papers use adds to their cosine."""
    ours, theirs = columns_of(index.vectors, paper), columns_of(index.vectors, other)
    both, here, there = np.intersect1d(ours, theirs, assume_unique=True, return_indices=True)
    parts = values_of(index.vectors, paper)[here] * values_of(index.vectors, other)[there]
    return dict(zip(both.tolist(), parts.tolist(), strict=True))
