"""Text as terms: Porter stems outside the stop list, and phrases of two such stems."""

import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count, pairwise

import numpy as np
from scipy.sparse import hstack

from citewire.model.names import fold
from citewire.model.paper import Paper
from citewire.ranking import matrices
from citewire.ranking.matrices import Floats, Ints, Sparse

# Punctuation is a token too, so that no phrase spans it.
_TOKEN = re.compile(r"[^\W_]+|[.,;:?!(]")
_NO_STEM = -1
_PHRASE_MIN_PAPERS = 3
_PHRASE_WEIGHT = 0.5
_TITLE_REPEATS = 2


@dataclass(frozen=True)
class Terms:
    labels: list[str]
    """The stems in their commonest spelling, then the phrases as they were first met."""
    stems: list[str]
    phrases: Ints
    """(phrases,), ascending: first stem · number of stems + second stem."""
    rarity: Floats
    """(terms,)."""
    counts: Sparse
    """(papers, stems), in title and abstract."""
    title_counts: Sparse
    """(papers, stems)."""
    vectors: Sparse
    """(papers, terms): TF-IDF rows of unit length."""


def extract_terms(papers: Sequence[Paper]) -> Terms:
    words, tokens, lengths = _tokenise([t for p in papers for t in (p.title, p.abstract)])
    stem_list, labels, stem_of_word = _stem(words, np.bincount(tokens, minlength=len(words)))
    stems = stem_of_word[tokens]
    texts = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)

    def tally(terms: Ints, in_text: Ints, width: int) -> tuple[Sparse, Sparse]:
        ones = np.ones(len(terms), np.float32)
        both = matrices.from_cells(ones, in_text, terms, (len(lengths), width))
        return both[::2], both[1::2]

    kept = stems != _NO_STEM
    titles, abstracts = tally(stems[kept], texts[kept], len(labels))

    starts = np.flatnonzero(kept[:-1] & kept[1:])
    codes = stems[starts].astype(np.int64) * len(labels) + stems[starts + 1]
    pairs, first, pair_at = np.unique(codes, return_index=True, return_inverse=True)
    in_titles, in_abstracts = tally(pair_at, texts[starts], len(pairs))
    phrases = _TITLE_REPEATS * in_titles + in_abstracts
    usual = np.flatnonzero(matrices.column_sizes(phrases) >= _PHRASE_MIN_PAPERS)
    spelt = [f"{words[tokens[at]]} {words[tokens[at + 1]]}" for at in starts[first[usual]]]

    counts = hstack([_TITLE_REPEATS * titles + abstracts, phrases[:, usual]], format="csr")
    rarity = _rarity(counts)
    rarity[len(labels) :] *= _PHRASE_WEIGHT
    return Terms(
        labels + spelt,
        stem_list,
        pairs[usual],
        rarity,
        titles + abstracts,
        titles,
        _weighted(counts, rarity),
    )


def vector_of(text: str, stems: Mapping[str, int], phrases: Ints, rarity: Floats) -> Sparse:
    """(1, terms): any text, as a paper with that abstract would be held."""
    words, tokens, _ = _tokenise([text])
    run = [stems.get(_stemmer()(words[token]), _NO_STEM) for token in tokens]
    codes = [a * len(stems) + b for a, b in pairwise(run) if _NO_STEM not in (a, b)]
    places = zip(phrases.searchsorted(codes).tolist(), codes, strict=True)
    found = [len(stems) + place for place, code in places if code in phrases[place : place + 1]]
    terms = np.array([stem for stem in run if stem != _NO_STEM] + found, np.int32)
    counts = matrices.from_cells(np.ones(len(terms)), 0 * terms, terms, (1, len(rarity)))
    return _weighted(counts, rarity)


def _tokenise(texts: Sequence[str]) -> tuple[list[str], Ints, list[int]]:
    """The distinct words, all texts as one run of word numbers, and each text's length."""
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    tokens, lengths = array("i"), []
    for text in texts:
        words = _TOKEN.findall(unicodedata.normalize("NFKC", text).lower() + ".")
        tokens.extend(map(numbers.__getitem__, words))
        lengths.append(len(words))
    return list(numbers), np.frombuffer(tokens, np.int32), lengths


def _stem(words: list[str], frequencies: Ints) -> tuple[list[str], list[str], Ints]:
    """The stems, the commonest spelling of each, and each word's stem."""
    stem = _stemmer()
    numbers: dict[str, int] = {}
    labels: list[str] = []
    stem_of_word = np.full(len(words), _NO_STEM, np.int32)
    for position in np.argsort(-frequencies, kind="stable"):
        if found := stem(words[position]):
            stem_of_word[position] = numbers.setdefault(found, len(numbers))
            if len(labels) < len(numbers):
                labels.append(words[position])
    return list(numbers), labels, stem_of_word


@cache
def _stemmer() -> Callable[[str], str]:
    """Gives a word's stem, or nothing for one that does not count."""
    # Both take seconds to import, and a process that only loads an index needs neither.
    from nltk.stem.porter import PorterStemmer
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

    porter = PorterStemmer()

    def stem(word: str) -> str:
        word = fold(word)
        counts = len(word) > 1 and not word.isdigit() and word not in ENGLISH_STOP_WORDS
        return porter.stem(word) if counts else ""

    return stem


def _rarity(counts: Sparse) -> Floats:
    """log((N + 1)/df), which stays above zero in a catalog of three papers."""
    papers_with = np.maximum(matrices.column_sizes(counts), 1)
    rarity: Floats = np.log((counts.shape[0] + 1) / papers_with, dtype=np.float32)
    return rarity


def _weighted(counts: Sparse, rarity: Floats) -> Sparse:
    weights = (1 + np.log(counts.data)) * rarity[counts.indices]
    return matrices.unit_rows(matrices.with_values(counts, weights))
