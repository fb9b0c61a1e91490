"""Text as terms: stems, and phrases of two stems. The phrases come first, so stems can be added."""

from collections.abc import Sequence
from typing import SupportsIndex, TypeVar

import numpy as np
from scipy.sparse import hstack

from citewire.index import matrices
from citewire.index.arrays import Arrays
from citewire.index.matrices import Flags, Floats, Ints, Sparse
from citewire.index.strings import ABSENT, Numbering, Positions, Strings, hashed
from citewire.index.words import stem_of, words_of
from citewire.model.paper import Paper

_PHRASE_MIN_PAPERS = 3
_PHRASE_WEIGHT = 0.5
_TITLE_REPEATS = 2
_BITS = 32
_Stems = TypeVar("_Stems", int, Ints)


class Terms:
    def __init__(self, arrays: Arrays, name: str) -> None:
        self._words = Strings(arrays, f"{name}.words")
        self._word_numbers = Positions.on(arrays, f"{name}.words")
        self._stem_of_word: Ints = arrays[f"{name}.stem_of_word"]
        self._spellings: Ints = arrays[f"{name}.spellings"]
        self._stems = Positions.on(arrays, f"{name}.stems")
        self._phrases: Ints = arrays[f"{name}.phrases"]
        self._rarity: Floats = arrays[f"{name}.rarity"]

    def __len__(self) -> int:
        return len(self._rarity)

    def __getitem__(self, term: SupportsIndex) -> str:
        """A stem in its commonest spelling, or a phrase as it was first met."""
        first, last = divmod(self._spellings.item(term), 1 << _BITS)
        is_phrase = int(term) < len(self._phrases)
        return f"{self._words[first]} {self._words[last]}" if is_phrase else self._words[last]

    def rarity_of(self, terms: Ints) -> Floats:
        """Returns each term's inverse document frequency, without the discount for phrases."""
        rarity: Floats = self._rarity[terms] / np.where(self.are_phrases(terms), _PHRASE_WEIGHT, 1)
        return rarity

    def of_stems(self, stems: _Stems) -> _Stems:
        return len(self._phrases) + stems

    def stems_of(self, term: int) -> tuple[int, ...]:
        stem = term - len(self._phrases)
        return (stem,) if stem >= 0 else divmod(self._phrases.item(term), 1 << _BITS)

    def are_phrases(self, terms: Ints) -> Flags:
        return terms < len(self._phrases)

    def counts(self, word: str) -> bool:
        """Returns whether a word can be a term. Numbers and the commonest words cannot."""
        known = self._word_numbers.get(word)
        return bool(stem_of(word) if known is None else self._stem_of_word[known] != ABSENT)

    def vector_of(self, text: str) -> Sparse:
        """(1, terms), as a paper with that abstract would be held. Unused words are left out."""
        stems = self._stems_in(words_of(text))
        phrases = _places(_codes(stems, _pair_starts(stems)), self._phrases)
        terms = np.append(phrases[phrases != ABSENT], self.of_stems(stems[stems != ABSENT]))
        return _weighted(matrices.tally(0 * terms, terms, (1, len(self))), self._rarity)

    def count_unknown(self, text: str) -> int:
        """Returns how many of the text's words could be terms, but are in no paper."""
        words = sorted(set(words_of(text)) - {"."})
        absent = np.flatnonzero(self._stems_in(words) == ABSENT).tolist()
        return sum(self.counts(words[place]) for place in absent)

    def _stems_in(self, words: Sequence[str]) -> Ints:
        # The stemmer takes seconds to import, so it is asked only about words that no paper has.
        known = self._word_numbers.find(hashed(words))
        stems, unknown = np.empty(len(words), np.int32), np.flatnonzero(known == ABSENT)
        stems[known != ABSENT] = self._stem_of_word[known[known != ABSENT]]
        stems[unknown] = self._stems.find(hashed(stem_of(words[n]) for n in unknown.tolist()))
        return stems


class TermWriter:
    """Counts the terms of batches of papers, and weighs them when all are counted.

    The papers of the first build decide the phrases, and a term keeps the rarity it first had.
    """

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._words = Numbering(arrays, "terms.words")
        self._stems = Numbering(arrays, "terms.stems")
        self._uses: Ints = np.zeros(0, int)
        """(words,)."""
        self._papers_with: Ints = np.zeros(0, int)
        """(stems,)."""
        self._batches: list[str] = []

    def add(self, papers: Sequence[Paper]) -> None:
        words, texts = self._read([text for p in papers for text in (p.title, p.abstract)])
        stems = self._arrays["terms.stem_of_word"][words]
        rows, in_title, kept = texts // 2, texts % 2 == 0, stems != ABSENT
        shape = (len(papers), self._stems.count)
        counts = matrices.tally(rows[kept], stems[kept], shape)
        titles = matrices.tally(rows[kept & in_title], stems[kept & in_title], shape)
        self._arrays.append_rows("counts", counts)
        self._arrays.append_rows("title_counts", titles)
        self._papers_with = _added(self._papers_with, matrices.column_sizes(counts))

        # Until the phrases are chosen, a batch has a column for each of its own pairs of stems.
        starts = _pair_starts(stems)
        pairs, columns = np.unique(_codes(stems, starts), return_inverse=True)
        first_met = np.full(len(pairs), len(words))
        np.minimum.at(first_met, columns, starts)
        repeats = np.where(in_title[starts], _TITLE_REPEATS, 1)
        shape = (len(papers), len(pairs))
        paired = matrices.tally(rows[starts].repeat(repeats), columns.repeat(repeats), shape)
        self._batches.append(batch := f"batch.{len(self._batches)}")
        self._arrays.put_matrix(batch, paired)
        self._arrays[f"{batch}.pairs"] = pairs
        self._arrays[f"{batch}.spellings"] = _codes(words, first_met)

    def finish(self) -> None:
        arrays = self._arrays
        total, row = arrays.size("counts.indptr") - 1, max(arrays.size("vectors.indptr") - 1, 0)
        if not row:
            self._choose_phrases(total)
        self._store_stems(total)
        phrases, rarity = arrays["terms.phrases"], arrays["terms.rarity"]
        for batch in self._batches:
            paired, places = arrays.matrix(batch), _places(arrays[f"{batch}.pairs"], phrases)
            rows = slice(row, row := row + paired.shape[0])
            titles = (_TITLE_REPEATS - 1) * arrays.matrix("title_counts")[rows]
            both = [_moved(paired, places, len(phrases)), arrays.matrix("counts")[rows] + titles]
            arrays.append_rows("vectors", _weighted(hstack(both, format="csr"), rarity))
            arrays.discard(batch)

    def _read(self, texts: Sequence[str]) -> tuple[Ints, Ints]:
        """All texts as one run of words, and the text that each is in. A word is stemmed once."""
        met, number = len(self._words.new), self._words.__getitem__
        runs = [np.fromiter(map(number, w), np.int32, len(w)) for w in map(words_of, texts)]
        found = [self._stems[s] if s else ABSENT for s in map(stem_of, self._words.new[met:])]
        self._arrays.append("terms.stem_of_word", np.array(found, np.int32))
        words = np.concatenate([np.zeros(0, np.int32), *runs])
        self._uses = _added(self._uses, np.bincount(words, minlength=self._words.count))
        return words, np.arange(len(runs), dtype=np.int32).repeat(np.fromiter(map(len, runs), int))

    def _choose_phrases(self, papers: int) -> None:
        arrays, end = self._arrays, 0
        codes = np.empty(sum(arrays.size(f"{batch}.data") for batch in self._batches), np.int64)
        for batch in self._batches:
            used = arrays[f"{batch}.pairs"][arrays[f"{batch}.indices"]]
            codes[end : (end := end + len(used))] = used
        codes.sort()
        apart = _PHRASE_MIN_PAPERS - 1
        phrases, more = np.unique(
            codes[apart:][codes[apart:] == codes[:-apart]], return_counts=True
        )
        spellings = np.zeros_like(phrases)
        for batch in reversed(self._batches):
            places = _places(arrays[f"{batch}.pairs"], phrases)
            spellings[places[places != ABSENT]] = arrays[f"{batch}.spellings"][places != ABSENT]
        arrays["terms.phrases"], arrays["terms.spellings"] = phrases, spellings
        arrays["terms.rarity"] = _PHRASE_WEIGHT * _rarity(apart + more, papers)

    def _store_stems(self, papers: int) -> None:
        arrays, words, stems = self._arrays, self._words, self._stems
        commonest_first = words.earlier + np.argsort(-self._uses[words.earlier :], kind="stable")
        distinct, first = np.unique(
            arrays["terms.stem_of_word"][commonest_first], return_index=True
        )
        arrays.append("terms.spellings", commonest_first[first[distinct >= stems.earlier]])
        arrays.append("terms.rarity", _rarity(self._papers_with[stems.earlier :], papers))
        Strings.append(arrays, "terms.words", words.new)
        words.store()
        stems.store()


def _pair_starts(stems: Ints) -> Ints:
    return np.flatnonzero((stems[:-1] != ABSENT) & (stems[1:] != ABSENT))


def _codes(run: Ints, starts: Ints) -> Ints:
    """One number for each start and what follows it."""
    return run[starts].astype(np.int64) << _BITS | run[starts + 1]


def _places(codes: Ints, phrases: Ints) -> Ints:
    return Positions(phrases, np.arange(len(phrases), dtype=np.int32)).find(codes)


def _moved(matrix: Sparse, places: Ints, width: int) -> Sparse:
    """With each column in its new place, if it has one."""
    kept = matrices.scale_columns(matrix, places != ABSENT)
    return Sparse((kept.data, places[kept.indices], kept.indptr), (kept.shape[0], width))


def _added(totals: Ints, more: Ints) -> Ints:
    more[: len(totals)] += totals
    return more


def _rarity(papers_with: Ints, papers: int) -> Floats:
    """log((N + 1)/df), which stays above zero in a catalog of three papers."""
    rarity: Floats = np.log((papers + 1) / papers_with, dtype=np.float32)
    return rarity


def _weighted(counts: Sparse, rarity: Floats) -> Sparse:
    weights = (1 + np.log(counts.data)) * rarity[counts.indices]
    return matrices.unit_rows(matrices.with_values(counts, weights))
