"""Finds papers by the words of their titles, abstracts and authors' names, in any order.

Each word of the query scores its rarity times a weight for the best place in which a paper has it.
The sum is scaled by the share of the query that the paper covers, so papers with every word lead.
"""

from dataclasses import dataclass

import numpy as np

from citewire.discovery.literature import highest
from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Flags, Floats, Ints
from citewire.index.postings import IN_TITLE
from citewire.model import names

_IN_TITLE, _IN_NAME = 1.0, 1.0
_IN_ABSTRACT = 0.6
"""The weight that repeating a word in the abstract approaches. One use has half of it."""
_WEIGHT_OF_USES = np.array(
    [*(_IN_ABSTRACT * uses / (uses + 1) for uses in range(IN_TITLE)), _IN_TITLE], np.float32
)
_LEAST_COVERAGE = 0.7
_TITLES_COMPARED = 100


@dataclass(frozen=True, slots=True)
class Matches:
    rows: Ints
    """The best first."""
    scores: Floats
    """About 1 for a paper with every word in its title, and 2 if the query is that title."""
    has_every_word: Flags
    missing_words: list[str]
    """Words of the query that none of the searched papers has."""


def by_words(index: Index, query: str, among: Flags, most: int, *, authors: bool = True) -> Matches:
    """Return up to `most` of the papers marked in `among` that match most of the query."""
    words = list(dict.fromkeys(names.fold(query).split()))
    found = {
        word: _having(index, word, among, authors) for word in words if index.terms.counts(word)
    }
    rarities = [np.log(1 + len(index) / (len(rows) + 1)) for rows, _ in found.values()]
    weighed = sorted(zip(rarities, found.values(), strict=True), key=lambda word: -word[0])
    # A word that no paper has is probably mistyped, and should not hide what the others find.
    whole = sum(rarity if len(rows) else 0.3 * rarity for rarity, (rows, _) in weighed) or 1

    # Without any of the rarest words, the others cannot cover enough of the query.
    needed: list[Ints] = [np.zeros(0, np.int32)]
    left = sum(r for r, (rows, _) in weighed if len(rows))
    for rarity, (rows, _) in weighed:
        if len(rows) and left >= _LEAST_COVERAGE * whole:
            needed.append(rows)
            left -= rarity
    candidates = matrices.distinct(np.concatenate(needed))
    total, covered = np.zeros((2, len(candidates)), np.float32)
    for rarity, (rows, weights) in weighed:
        if len(rows):
            places = rows.searchsorted(candidates).clip(max=len(rows) - 1)
            share = (rows[places] == candidates) * np.float32(rarity / whole)
            total += share * weights[places]
            covered += share

    scores = total * covered
    best = highest(scores, np.flatnonzero(covered >= _LEAST_COVERAGE), max(most, _TITLES_COMPARED))
    # Titles are compared as written, since the index has no numbers or common words.
    for place in best[:_TITLES_COMPARED].tolist():
        title = set(names.fold(index.titles[candidates[place]]).split())
        scores[place] += len(title.intersection(words)) ** 2 / (len(words) * max(len(title), 1))
    best = highest(scores, best, most)
    missing = [word for word, (having, _) in found.items() if not len(having)]
    return Matches(candidates[best], scores[best], covered[best] > 0.999, missing)


def _having(index: Index, word: str, among: Flags, authors: bool) -> tuple[Ints, Floats]:
    """Return the rows of the papers that have the word, ascending, and its weight in each."""
    places: list[tuple[Ints, Floats]] = []
    if authors:
        people = index.name_words.every(names.search_key(word))
        signed = matrices.distinct(matrices.cells_of(index.works_by, people)[1])
        places.append((signed, np.full(len(signed), _IN_NAME, np.float32)))
    for term in index.vector_of(word).indices.tolist():
        rows, uses = index.postings.of(index.terms.stems_of(term)[0])
        places.append((rows, _WEIGHT_OF_USES[uses]))
    rows, weights = np.zeros(0, np.int32), np.zeros(0, np.float32)
    for more, more_weights in places:
        new = among[more] & ~np.isin(more, rows)
        spots = more[new].searchsorted(rows)
        rows, weights = (
            np.insert(more[new], spots, rows),
            np.insert(more_weights[new], spots, weights),
        )
    return rows, weights
