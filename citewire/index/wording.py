"""How alike two papers are in wording, and in which words, for a reason to say so."""

from collections.abc import Sequence

import numpy as np

from citewire.index.index import Index
from citewire.index.matrices import columns_of, values_of

# These were chosen by reading pairs of papers of arxiv-cs, vis and hep-th, and of titles alone.
_NEARLY_THE_SAME = 0.3
_CLOSE_WITHOUT_STRONGEST = 0.075
_STRONGEST = 2
_MOST_TERMS = 6


def close_in_wording(index: Index, paper: int, other: int) -> bool:
    """Return whether their cosine is high, or stays fairly high without its two strongest terms.

    One rare word, such as "axioms", can give unrelated papers a fair cosine.
    """
    parts = sorted(_parts_of_cosine(index, paper, other).values())
    return sum(parts) >= _NEARLY_THE_SAME or sum(parts[:-_STRONGEST]) >= _CLOSE_WITHOUT_STRONGEST


def shared_terms(index: Index, paper: int, others: Sequence[int]) -> list[str]:
    """Return the terms that the paper shares with the first of the others, the weightiest first.

    A term weighs more if the paper's title has it, or if more of the others use it.
    """
    parts, terms = [_parts_of_cosine(index, paper, other) for other in others], index.terms
    in_title = set(terms.of_stems(columns_of(index.title_counts, paper)).tolist())

    def worth(term: int) -> float:
        """A phrase counts for its words too."""
        counted = {term, *(terms.of_stems(stem) for stem in terms.stems_of(term))}
        return sum(part.get(one, 0) * (1 + (one in in_title)) for one in counted for part in parts)

    return [terms[term] for term in sorted(parts[0], key=worth, reverse=True)[:_MOST_TERMS]]


def _parts_of_cosine(index: Index, paper: int, other: int) -> dict[int, float]:
    """Return what each term that both papers use adds to their cosine."""
    ours, theirs = columns_of(index.vectors, paper), columns_of(index.vectors, other)
    both, here, there = np.intersect1d(ours, theirs, assume_unique=True, return_indices=True)
    parts = values_of(index.vectors, paper)[here] * values_of(index.vectors, other)[there]
    return dict(zip(both.tolist(), parts.tolist(), strict=True))
