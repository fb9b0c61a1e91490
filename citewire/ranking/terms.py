"""Text as terms: Porter stems outside the stop list, and phrases of two such stems."""

import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
from scipy.sparse import hstack

from citewire.model.names import fold
from citewire.model.paper import Paper
from citewire.ranking import matrices
from citewire.ranking.matrices import Ints, Sparse

# Punctuation is a token too, so that no phrase spans it.
_TOKEN = re.compile(r"[^\W_]+|[.,;:?!(]")
_NO_STEM = -1
_PHRASE_MIN_PAPERS = 3
_PHRASE_WEIGHT = 0.5
_TITLE_REPEATS = 2


@dataclass(frozen=True)
class Terms:
    labels: list[str]
    """Each term in its commonest spelling: first the stems, then the phrases."""
    counts: Sparse
    """(papers, stems), in title and abstract."""
    title_counts: Sparse
    """(papers, stems)."""
    vectors: Sparse
    """(papers, terms): TF-IDF rows of unit length."""


def extract_terms(papers: Sequence[Paper]) -> Terms:
    words, tokens, lengths = _tokenise([t for p in papers for t in (p.title, p.abstract)])
    labels, stem_of_word = _stem(words, np.bincount(tokens, minlength=len(words)))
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
    pairs, pair_at = np.unique(codes, return_inverse=True)
    in_titles, in_abstracts = tally(pair_at, texts[starts], len(pairs))
    phrases = _TITLE_REPEATS * in_titles + in_abstracts
    usual = np.flatnonzero(matrices.column_sizes(phrases) >= _PHRASE_MIN_PAPERS)
    firsts, seconds = np.divmod(pairs[usual], max(len(labels), 1))

    weighted = [
        _tf_idf(_TITLE_REPEATS * titles + abstracts),
        _PHRASE_WEIGHT * _tf_idf(phrases[:, usual]),
    ]
    return Terms(
        labels + [f"{labels[a]} {labels[b]}" for a, b in zip(firsts, seconds, strict=True)],
        titles + abstracts,
        titles,
        matrices.unit_rows(hstack(weighted, format="csr")),
    )


def _tokenise(texts: Sequence[str]) -> tuple[list[str], Ints, list[int]]:
    """The distinct words, all texts as one run of word numbers, and each text's length."""
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    tokens, lengths = array("i"), []
    for text in texts:
        words = _TOKEN.findall(unicodedata.normalize("NFKC", text).lower() + ".")
        tokens.extend(map(numbers.__getitem__, words))
        lengths.append(len(words))
    return list(numbers), np.frombuffer(tokens, np.int32), lengths


def _stem(words: list[str], frequencies: Ints) -> tuple[list[str], Ints]:
    """Each stem's commonest spelling, and each word's stem."""
    # Both take seconds to import, and a process that only loads an index needs neither.
    from nltk.stem.porter import PorterStemmer
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

    stem = PorterStemmer().stem
    numbers: dict[str, int] = {}
    labels: list[str] = []
    stem_of_word = np.full(len(words), _NO_STEM, np.int32)
    for position in np.argsort(-frequencies, kind="stable"):
        word = fold(words[position])
        if len(word) > 1 and not word.isdigit() and word not in ENGLISH_STOP_WORDS:
            stem_of_word[position] = numbers.setdefault(stem(word), len(numbers))
            if len(labels) < len(numbers):
                labels.append(words[position])
    return labels, stem_of_word


def _tf_idf(counts: Sparse) -> Sparse:
    """(1 + log tf) · log((N + 1)/df), which stays above zero in a catalog of three papers."""
    idf = np.log((counts.shape[0] + 1) / np.maximum(matrices.column_sizes(counts), 1))
    return matrices.with_values(counts, (1 + np.log(counts.data)) * idf[counts.indices])
