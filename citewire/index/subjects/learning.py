"""Learning from a catalog's titles which phrases name a subject, and how specific each is."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from citewire.index import matrices
from citewire.index.arrays import Arrays
from citewire.index.matrices import Flags, Floats
from citewire.index.strings import Positions, Strings
from citewire.index.subjects.title_phrases import (
    is_filler,
    is_modifier,
    noun_phrases,
    runs_of,
    searchable_word,
)
from citewire.index.words import stem_of

# All of these were chosen by reading the phrases of arxiv-cs, vis and hep-th.
_LEAST_ENDING = 0.3
"""A subject ends this share of the noun phrases that hold it, which "large language" does not."""
_MOST_AFTER_ONE_WORD = 0.7
"""No more of its uses follow one word, as "augmented generation" follows "retrieval"."""
_LEAST_ALONE = 0.06
"""It is better if it is the whole noun phrase in this share of uses, unlike "image detection"."""
_WORTH_IF_NEVER_ALONE = 0.7
_LEAST_IN_TITLES = 0.2
"""Of the papers that use a single word, this share have it in the title, unlike "performance"."""
_MOST_LEADING = 0.6
_USUAL_COHERENCE, _LEAST_COHERENCE_OF_A_WORD, _MOST_COHERENCE = 3, 3.4, 7
_PAPERS_COMPARED = 8
_WORTH_BY_LENGTH = (0.52, 1, 1.2, 1.3)


class Phrase(NamedTuple):
    """A run of words that several titles have."""

    spelling: str
    """As most titles write it."""
    specificity: float
    """Zero if it names no subject."""


@dataclass(slots=True)
class _Uses:
    """How a run of words is used in the noun phrases of titles."""

    rows: list[int] = field(default_factory=list)
    """The paper of each use."""
    after: list[str] = field(default_factory=list)
    """The word before it, wherever there is one."""
    endings: list[str] = field(default_factory=list)
    """Its spelling in each noun phrase that it ends."""
    alone: int = 0
    """How often it is the whole noun phrase."""

    @property
    def ends_phrases(self) -> bool:
        return len(self.endings) >= _LEAST_ENDING * len(self.rows)

    @property
    def stands_alone(self) -> bool:
        return self.alone >= _LEAST_ALONE * len(self.rows)


def learn_phrases(arrays: Arrays, rows: Iterable[int]) -> dict[str, Phrase]:
    """Return the repeated phrases of those papers' titles, by their `searchable` form."""
    titles = Strings(arrays, "titles")
    uses = _uses_of_phrases([(row, words) for row in rows for words in noun_phrases(titles[row])])
    spellings = {key: _usual_spelling(used.endings) for key, used in uses.items()}
    whole = {
        key: used
        for key, used in uses.items()
        if _is_whole(spellings[key], used, uses) and not _is_system(spellings[key], used, titles)
    }
    coherences = _coherence(arrays, [used.rows for used in whole.values()]).tolist()
    stems, is_keyword = Positions.on(arrays, "terms.stems"), _keywords(arrays)
    specificities = {}
    for (key, used), coherence in zip(whole.items(), coherences, strict=True):
        if len(key.split()) == 1:
            stem = stems.get(stem_of(spellings[key].lower()))
            if coherence < _LEAST_COHERENCE_OF_A_WORD or stem is None or not is_keyword[stem]:
                continue
        specificities[key] = coherence * _worth(key, used)
    return {key: Phrase(spellings[key], specificities.get(key, 0)) for key in uses}


def _uses_of_phrases(phrases: Sequence[tuple[int, Sequence[str]]]) -> dict[str, _Uses]:
    """Return the uses of every run of words that ends at least two of the noun phrases."""
    runs = [runs_of(words) for _, words in phrases]
    endings = Counter(key for theirs in runs for key, _, is_last in theirs if is_last)
    uses = {key: _Uses() for key, count in endings.items() if count > 1}
    for (row, words), theirs in zip(phrases, runs, strict=True):
        for key, start, is_last in theirs:
            if used := uses.get(key):
                used.rows.append(row)
                if start:
                    used.after.append(searchable_word(words[start - 1]))
                if is_last:
                    used.endings.append(" ".join(words[start:]))
                    used.alone += not start
    return uses


def _is_whole(spelling: str, used: _Uses, uses: Mapping[str, _Uses]) -> bool:
    """Return whether a phrase stands by itself, and is not a fragment of longer ones."""
    phrase = spelling.lower()
    first = phrase.split()[0]
    if is_filler(first) or is_modifier(phrase):
        return False
    if not (used.ends_phrases or (used.stands_alone and phrase != first)):
        return False
    if _commonest(used.after)[1] > _MOST_AFTER_ONE_WORD * len(used.rows):
        return False
    if first.endswith("ing") and "-" not in first:
        # "Reasoning" ends many noun phrases, and the verb "detecting" none.
        word = uses.get(f" {searchable_word(first)}")
        return bool(word and word.ends_phrases)
    return True


def _worth(key: str, used: _Uses) -> float:
    """Return more for a longer phrase, and less for one that nearly always has a word before it."""
    worth = _WORTH_BY_LENGTH[min(len(key.split()), len(_WORTH_BY_LENGTH)) - 1]
    return worth if used.stands_alone else worth * _WORTH_IF_NEVER_ALONE


def _is_system(spelling: str, used: _Uses, titles: Strings) -> bool:
    """Return whether it is one word that mostly opens titles, as a system's name does.

    An ordinary word may do so too, and counts only before a colon.
    """
    if " " in spelling:
        return False
    sample = [titles[row] for row in used.rows[:: len(used.rows) // 20 + 1]]
    openings = [title for title in sample if spelling in title[: len(spelling) + 4]]
    if spelling.removesuffix("s")[1:].islower():
        openings = [title for title in openings if ":" in title]
    return len(openings) > _MOST_LEADING * len(sample)


def _keywords(arrays: Arrays) -> Flags:
    """Return, for each stem, whether the papers that use it often have it in their title."""
    in_titles = matrices.column_sizes(arrays.matrix("title_counts"))
    return in_titles >= _LEAST_IN_TITLES * matrices.column_sizes(arrays.matrix("counts"))


def _coherence(arrays: Arrays, groups: Sequence[Sequence[int]]) -> Floats:
    """Return how many times more alike each group's papers are than papers taken at random."""
    vectors = arrays.matrix("vectors")
    at_random = range(0, vectors.shape[0], vectors.shape[0] // 500 + 1)
    # More papers are compared for a common phrase, whose figure decides many headings.
    samples = [rows[:: len(rows) // (_PAPERS_COMPARED + len(rows) // 8) + 1] for rows in groups]
    members = matrices.incidence([*samples, at_random], vectors.shape[0])
    blocks = matrices.blocks(members.shape[0], 200 * _PAPERS_COMPARED)
    lengths = np.concatenate([matrices.row_lengths(members[block] @ vectors) for block in blocks])
    sizes = matrices.row_sizes(members)
    cosines = (lengths**2 - sizes).clip(0) * matrices.reciprocal(sizes * (sizes - 1))
    ratios = (cosines[:-1] / max(cosines[-1], 1e-3)).clip(max=_MOST_COHERENCE)
    # Two or three papers are often alike only because the same people wrote them.
    coherence: Floats = (ratios * sizes[:-1] + 2 * _USUAL_COHERENCE) / (sizes[:-1] + 2)
    return coherence


def _usual_spelling(spellings: Sequence[str]) -> str:
    """Return the commonest spelling. A subject is named in the plural if that is at all usual."""
    plurals = [spelling for spelling in spellings if spelling.endswith("s")]
    return _commonest(plurals if 4 * len(plurals) >= len(spellings) else spellings)[0]


def _commonest(texts: Sequence[str]) -> tuple[str, int]:
    """Return the commonest text and its count. A `Counter` is slow for so many short lists."""
    best = max(dict.fromkeys(texts[:20]), key=texts.count, default="")
    return best, texts.count(best)
