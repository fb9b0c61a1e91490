"""Finds the arXiv categories for a topic or a title, without telling arXiv the words.

Citewire reads the recent papers of all arXiv, by the same requests whatever anyone wants, and
keeps only how many papers of each category use each word.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from math import exp, log

from sqlmodel import Session

from citewire.index.words import stem_of, words_of
from citewire.model.paper import Paper
from citewire.store import category_words

_EVERY_PAPER = ""
_LONGEST_STEM = 40
_SMOOTHING = 1
"""The number of papers with average words that are added to each category's counts."""
_MOST_CATEGORIES = 4
_LEAST_SHARE = 0.1
"""A category needs this share of the likeliest category's probability."""

_Counts = Mapping[str, Counter[str]]
_stem_of = lru_cache(20_000)(stem_of)  # Stemming is most of the counting's work.


def count_words(papers: Iterable[Paper]) -> _Counts:
    """Return, for each word's stem, how many papers of each category use it."""
    listed: dict[str, list[str]] = defaultdict(list)
    for paper in papers:
        for stem in {_EVERY_PAPER, *stems(f"{paper.title} {paper.abstract}")}:
            listed[stem] += paper.categories
    return {stem: Counter(categories) for stem, categories in listed.items()}


def categories_for(session: Session, texts: Collection[str]) -> list[str]:
    """Return the few categories that hold most papers like these texts, the likeliest first."""
    if not (worded := list(filter(None, map(stems, texts)))):
        return []
    counts = category_words.counts(session, {_EVERY_PAPER}.union(*worded))
    votes: dict[str, float] = defaultdict(float)
    for words in worded:
        for category, probability in _probabilities(counts, words).items():
            votes[category] += probability
    best = sorted(votes, key=lambda category: (-votes[category], category))[:_MOST_CATEGORIES]
    return [category for category in best if votes[category] >= _LEAST_SHARE * votes[best[0]]]


def stems(text: str) -> set[str]:
    return {stem for stem in map(_stem_of, set(words_of(text))) if 0 < len(stem) <= _LONGEST_STEM}


def _probabilities(counts: _Counts, words: Collection[str]) -> dict[str, float]:
    """Return P(category | words) by naive Bayes. Words that no paper has used are left out.

    A category must have used most of the words, or "migraine prevention" would lead to every
    category that prevents something.
    """
    used = [counts[stem] for stem in sorted(words) if counts.get(stem)]
    shared = Counter(category for papers in used for category in papers)
    if not (possible := [category for category in shared if 2 * shared[category] > len(words)]):
        return {}
    sizes = counts[_EVERY_PAPER]
    added = [_SMOOTHING * papers.total() / sizes.total() for papers in used]
    scores = {
        category: log(sizes[category])
        + sum(
            log((papers[category] + extra) / (sizes[category] + _SMOOTHING))
            for papers, extra in zip(used, added, strict=True)
        )
        for category in possible
    }
    highest = max(scores.values())
    odds = {category: exp(score - highest) for category, score in sorted(scores.items())}
    total = sum(odds.values())
    return {category: value / total for category, value in odds.items()}
