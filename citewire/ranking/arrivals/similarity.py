"""How similar any paper or topic is to each arrival, by its words and by its meaning."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from scipy.sparse import vstack

from citewire.index import matrices
from citewire.index.embeddings import Embeddings
from citewire.index.matrices import Floats, Ints, Sparse
from citewire.ranking.arrivals.snapshot import Snapshot

# Chosen on the training months of the reading lists, and on the screening decisions.
_MEANING = 0.2
"""The share of meaning in a similarity."""
_MEANING_PER_WORDS = 2
"""Cosines of meaning are about twice those of words, which stand in where a vector is missing."""
_TITLE_TERMS, _ABSTRACT_TERMS, _FULLNESS_POWER = 8, 60, 0.35
_PHRASES = 2
_RARITY_POWER = -0.25
"""Takes back some of TF-IDF's liking for rare terms, which are often names of systems."""
_WHITENING = 8
"""How many times the mean variance is added to each before whitening."""
_FEW_ARRIVALS = 50


@dataclass(frozen=True)
class Texts:
    """Papers or topics, a row each. Rows have unit length, or are zero where nothing is known."""

    words: Sparse
    meaning: Floats
    """The embeddings, less what the arrivals have in common. Without a model it has no columns."""
    embedded: Floats
    """(texts,): 1 for a text that has its embedding."""
    fullness: Floats
    """(texts,): up to 1. It is less for a bare title, where one shared word gives a high cosine."""

    def __getitem__(self, rows: slice) -> Self:
        return type(self)(*(part[rows] for part in vars(self).values()))

    def sums(self, weights: Sparse) -> Self:
        """Returns a text for each row of `weights`, which is (rows, texts). It is not scaled."""
        each = matrices.shares(matrices.mapped(np.abs, weights))
        return type(self)(
            weights @ self.words, weights @ self.meaning, each @ self.embedded, each @ self.fullness
        )

    def lengths(self) -> Floats:
        words, meaning = matrices.row_lengths(self.words), np.linalg.norm(self.meaning, axis=1)
        return np.sqrt(_mixed(words**2, meaning**2 + (1 - self.embedded) * words**2))

    def followed_by(self, other: Self) -> Self:
        return type(self)(
            vstack([self.words, other.words], format="csr"),
            np.vstack([self.meaning, other.meaning]),
            np.append(self.embedded, other.embedded),
            np.append(self.fullness, other.fullness),
        )

    def kernels(self, groups: Sequence[Ints]) -> Iterator[Floats]:
        """Yields for each group of texts their similarities to each other."""
        by_words = matrices.products(self.words, [(texts, texts) for texts in groups])
        for texts, words in zip(groups, by_words, strict=True):
            meaning = self.meaning[texts]
            yield words + _MEANING / (1 - _MEANING) * meaning @ meaning.T

    def summed_similarity(self, weights: Sparse, wanted: Sparse) -> Floats:
        """Returns for each cell of `wanted` that text's weighted sum of similarities.

        Both are (readers, texts), and the cell's row says whose `weights` apply.
        """
        readers, texts = wanted.tocoo().coords
        words = matrices.dense_product(weights @ self.words, self.words.T.tocsr())[readers, texts]
        meaning = ((weights @ self.meaning)[readers] * self.meaning[texts]).sum(axis=1)
        summed: Floats = _mixed(words, np.where(meaning, meaning, words))
        return summed


class Similarity:
    """A paper without a vector is compared by its words alone, on the same scale."""

    def __init__(self, snapshot: Snapshot, embeddings: Embeddings | None) -> None:
        self._index, self._embeddings = snapshot.index, embeddings
        rows, saved = snapshot.arrivals, snapshot.arrays.cached
        embedded = cache(lambda: self._embedded(rows))
        whitening = cache(lambda: _whitening(embedded()[embedded().any(axis=1)]))
        self._centre = saved("centre", lambda: whitening()[0])
        self._whitening = saved("whitening", lambda: whitening()[1])
        texts = cache(lambda: self._texts(self._index.vectors[rows], embedded()))
        self.arrivals = Texts(
            saved("words", lambda: texts().words),
            saved("meaning", lambda: texts().meaning),
            saved("embedded", lambda: texts().embedded),
            saved("fullness", lambda: texts().fullness),
        )
        self.postings = saved("postings", lambda: self.arrivals.words.T.tocsr())
        """(terms, arrivals)."""
        self.usual_words: Floats = saved(
            "usual_words", lambda: self.postings.sum(axis=1) / (len(rows) + _FEW_ARRIVALS)
        )
        """(terms,): about the mean of the arrivals' words."""

    def of_papers(self, rows: Ints) -> Texts:
        return self._texts(self._index.vectors[rows], self._embedded(rows))

    def of_texts(self, texts: Sequence[str]) -> Texts:
        """Reads texts that are not in the index, and stores nothing of them."""
        words = [self._index.vectors[:0], *map(self._index.vector_of, texts)]
        embedded = np.zeros((len(texts), len(self._centre)), np.float32)
        for place, text in enumerate(texts):
            if self._embeddings and text:
                embedded[place] = self._embeddings.of_query(text)
        return self._texts(vstack(words, format="csr"), embedded)

    def of_topics(self, topics: Sequence[str]) -> Texts:
        texts = self.of_texts(topics)
        return replace(texts, fullness=np.ones_like(texts.fullness))

    def to_arrivals(self, texts: Texts) -> Floats:
        """Returns (texts, arrivals): cosines, whatever the texts' lengths."""
        scales = matrices.reciprocal(texts.lengths())[:, None]
        words = matrices.dense_product(texts.words, self.postings) * scales
        # One shared word gives bare titles a fair cosine, so there only a high one counts in full.
        ours, theirs = texts.fullness[:, None], self.arrivals.fullness
        firm = np.maximum(ours, theirs) * np.sqrt(ours) * np.sqrt(theirs)
        words *= firm + (1 - firm) * abs(words)
        lacking = 1 - np.outer(texts.embedded, self.arrivals.embedded)
        meaning = texts.meaning * scales @ self.arrivals.meaning.T
        return _mixed(words, meaning + _MEANING_PER_WORDS * lacking * words)

    def _embedded(self, rows: Ints) -> Floats:
        if self._embeddings is None:
            return np.zeros((len(rows), 0), np.float32)
        return self._embeddings.of_papers(self._index, rows)

    def _texts(self, vectors: Sparse, embeddings: Floats) -> Texts:
        terms, used = self._index.terms, vectors.indices
        factors = terms.rarity_of(used) ** _RARITY_POWER
        factors[terms.are_phrases(used)] *= _PHRASES
        words = matrices.unit_rows(matrices.with_values(vectors, vectors.data * factors))
        embedded = np.array(embeddings.any(axis=1), np.float32)
        meaning = matrices.unit_vectors((embeddings - self._centre) @ self._whitening)
        sizes = matrices.row_sizes(words).clip(_TITLE_TERMS, _ABSTRACT_TERMS)
        fullness = (sizes / _ABSTRACT_TERMS).astype(np.float32) ** _FULLNESS_POWER
        return Texts(words, meaning * embedded[:, None], embedded, fullness)


def _mixed(words: Floats, meaning: Floats) -> Floats:
    return (1 - _MEANING) * words + _MEANING * meaning


def _whitening(vectors: Floats) -> tuple[Floats, Floats]:
    """Returns their centre, and a matrix that shrinks the directions in which they vary most.

    Those directions tell fields apart, and the others tell apart the subjects within a field.
    """
    count, width = vectors.shape
    centre = vectors.sum(axis=0) / (count + _FEW_ARRIVALS / 5)
    if count < _FEW_ARRIVALS:
        return centre, np.eye(width, dtype=np.float32)
    variances, axes = np.linalg.eigh(np.cov(vectors, rowvar=False))
    added = (_WHITENING + width / count) * variances.mean() + 1e-9
    return centre, (axes / np.sqrt(variances + added)).astype(np.float32)
