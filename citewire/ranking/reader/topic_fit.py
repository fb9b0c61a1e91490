"""How far each arrival is about the whole of a topic, and not just about one of its words.

A cosine cannot tell. It drops the words that no paper uses, so in a catalog of computer science
"migraine prevention" would mean "prevention".
"""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats, Ints, columns_of
from citewire.index.words import words_of
from citewire.model.interests import alternatives
from citewire.ranking.arrivals.window import Window

# Chosen on the topics of the reading lists, and on forty from fields that arxiv-cs lacks.
# Each pair is where a value begins to count, and where it counts in full.
_SHARE = (0.35, 0.95)
"""Of a topic's information that a paper has, for a topic of two words."""
_RARITY_POWER = 0.5
"""A rare word tells more, but a word that is common in the catalog is still part of the topic."""
_SPARE_WORDS = 0.25
"""The power by which that share falls as a topic grows, since no paper has all of a sentence."""
_SCATTERED = 0.3
"""What the words count if they are neither together in a phrase nor in the title."""
_MEANING = (0.25, 0.55)
_LIKENESS = (0.02, 0.12)
"""To the arrivals that are surely on the topic, which show what other words it goes by."""
_SURE = (0.8, 1.0)
_FEW_SURE, _FEW_ARRIVALS = 1, 50
"""With so many, likeness counts by half, and so does what is usual among the arrivals."""
_EVIDENCE = (0.45, 1.0)
"""The sum of the three: words, meaning and likeness."""

_SUBJECT_WORD = re.compile(
    r"back|bill|bottom|call|empty|fire|first|front|full|interest|move|name|re|second|serious|side"
    r"|system|thick|thin|third|top|well|whole|\d+|[b-hj-rt-z]"
)
"""The index leaves these out, yet "interest rates" and "T cells" need them."""
_SAME_WORD = 4
"""Words that begin with so many equal letters are taken for forms of one."""


class TopicFit(NamedTuple):
    """Arrays are (arrivals,), from 0 to 1."""

    overall: Floats
    by_words: Floats
    """What the topic's own words show, without meaning and likeness."""


def topic_fit(window: Window, topic: str, meaning: Floats) -> TopicFit:
    """Returns how well the arrivals fit. `meaning` is the topic's row of `Texts.meaning`."""
    arrivals = window.similarity.arrivals
    by_words = np.max([_by_words(window, part) for part in alternatives(topic)], axis=0)
    evidence = by_words + _ramp(arrivals.meaning @ meaning, _MEANING)
    sure = _ramp(evidence, _SURE)
    if sure.any():
        [likeness] = window.similarity.to_arrivals(arrivals.sums(matrices.Sparse(sure[None])))
        usual = likeness.sum() / (len(likeness) + _FEW_ARRIVALS)
        evidence += _ramp(likeness - usual, _LIKENESS) * sure.sum() / (sure.sum() + _FEW_SURE)
    return TopicFit(_ramp(evidence, _EVIDENCE), by_words)


def _by_words(window: Window, words: str) -> Floats:
    index = window.index
    terms = index.vector_of(words).indices
    is_phrase = index.terms.are_phrases(terms)
    stems = terms[~is_phrase]
    if not len(stems):
        return np.zeros(len(window.arrivals), np.float32)
    has, rarity = _having(window, stems), index.terms.rarity_of(stems)
    together = _having(window, terms[is_phrase]).any(axis=0)
    if pairs := _pairs_beyond_the_index(words):
        in_text = _saying(window, pairs, np.flatnonzero(has.any(axis=0)))
        has, rarity = np.vstack([has, in_text]), np.append(rarity, rarity.mean())
        together |= in_text > 0
    unknown, weights = index.terms.count_unknown(words), rarity**_RARITY_POWER
    share: Floats = weights @ has / (weights.sum() + unknown * weights.max())
    if (size := len(has) + unknown) == 1:
        return share
    evidence: Floats = _ramp(share * (size / 2) ** _SPARE_WORDS, _SHARE) * (has.sum(axis=0) > 1)
    apart = np.flatnonzero(evidence * ~together)
    titles = index.title_counts[window.arrivals[apart]][:, stems - index.terms.of_stems(0)]
    evidence[apart[matrices.row_sizes(titles) < 2]] *= _SCATTERED
    return evidence


def _pairs_beyond_the_index(words: str) -> list[str]:
    """Returns a pattern for each word that the index leaves out, with a word beside it."""
    return [
        rf"\b{_any_form(one)}\W{_any_form(other)}\b"
        for one, other in pairwise(filter(str.isalnum, words_of(words)))
        if _SUBJECT_WORD.fullmatch(one) or _SUBJECT_WORD.fullmatch(other)
    ]


def _any_form(word: str) -> str:
    return f"{word}s?" if len(word) < _SAME_WORD else rf"{word[:_SAME_WORD]}\w*"


def _saying(window: Window, patterns: list[str], among: Ints) -> Floats:
    """Returns (arrivals,), with ones for those `among` them whose text has one of the patterns."""
    index, says = window.index, np.zeros(len(window.arrivals), np.float32)
    pattern = re.compile("|".join(patterns), re.IGNORECASE)
    for arrival, row in zip(among.tolist(), window.arrivals[among].tolist(), strict=True):
        says[arrival] = bool(pattern.search(f"{index.titles[row]} {index.abstracts[row]}"))
    return says


def _having(window: Window, terms: Ints) -> Floats:
    """Returns (terms, arrivals), with ones where the arrival has the term."""
    has = np.zeros((len(terms), len(window.arrivals)), np.float32)
    for row, term in zip(has, terms.tolist(), strict=True):
        row[columns_of(window.similarity.postings, term)] = 1
    return has


def _ramp(values: Floats, between: tuple[float, float]) -> Floats:
    ramp: Floats = np.interp(values, between, (0, 1)).astype(np.float32)
    return ramp
