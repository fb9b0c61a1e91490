"""Sentences on how a paper is linked to the *seeds*, the papers that a reader started from."""

from collections.abc import Iterator
from enum import Enum
from itertools import islice

import numpy as np

from citewire.index.author_evidence import same_person
from citewire.index.matrices import Flags, Floats, Ints, Sparse, columns_of, dot_products
from citewire.index.wording import close_in_wording
from citewire.model.digest import Match
from citewire.model.names import without_number
from citewire.ranking.explain.subject import link_sentence, quoted_title, subject_sentence
from citewire.ranking.graph import CitationGraph

CLOSE = 0.11
"""Papers with a lower cosine than this often share only a word or two."""
_TITLE_LENGTH = 80
_MOST_AUTHORS = 5
_YOURS = "your papers"


class Link(Enum):
    """A kind of link by citation, with its sentence for one such link and for several."""

    CITED_BY = "Cited by {seed}.", "Cited by {count} of {seeds}."
    CITES = "Cites {seed}.", "Cites {count} of {seeds}."
    CITED_TOGETHER = (
        "One paper cites it together with {seed}.",
        "{count} papers cite it together with {seed}.",
    )
    SHARES_REFERENCES = "Shares a reference with {seed}.", "Shares {count} references with {seed}."

    def sentence(self, seed: str, count: float = 1, seeds: str = _YOURS) -> str:
        """Return the sentence, in which `seed` names the seed, and `seeds` all of them."""
        one, several = self.value
        return (several if count > 1 else one).format(seed=seed, count=round(count), seeds=seeds)


def reasons_for(graph: CitationGraph, seeds: Ints, picks: Ints) -> list[str]:
    """Return up to two sentences on each picked paper, which are checked against the index."""
    links = _Links(graph, seeds, picks)
    return [links.why(pick) for pick in range(len(picks))]


def links_to_references(
    graph: CitationGraph, references: Ints, picks: Ints, is_close: Flags
) -> list[str]:
    """Return a sentence on how each pick is linked to a draft's references, or "" if it is not.

    Where a pick `is_close` to the draft itself, only a citation adds anything.
    """
    links = _Links(graph, references, picks, "your references")
    found = (links.citations(n) if close else links.facts(n) for n, close in enumerate(is_close))
    return [next(sentences, "") for sentences in found]


class _Links:
    """All links between the picks and the seeds. Arrays are (picks, seeds)."""

    def __init__(
        self, graph: CitationGraph, seeds: Ints, picks: Ints, called: str = _YOURS
    ) -> None:
        """`called` is the words for all the seeds."""

        def products(matrix: Sparse) -> Floats:
            return dot_products(matrix[picks], matrix[seeds])

        self._index, self._seeds, self._picks = graph.index, seeds, picks
        self._called = called
        self._citations = graph.citation_counts[seeds]
        self._cited_by = graph.cited_by[picks][:, seeds].toarray()
        self._cites = graph.cites[picks][:, seeds].toarray()
        self._together = products(graph.cited_by)
        self._shared = dot_products(*map(graph.references_of, (picks, seeds)))
        self._cosines = products(self._index.vectors)
        self._authors = products(self._index.authors)

    def why(self, pick: int) -> str:
        facts = " ".join(islice(self.facts(pick), 2))
        return facts or self._last_resort(pick)

    def citations(self, pick: int) -> Iterator[str]:
        for link, seeds in ((Link.CITED_BY, self._cited_by[pick]), (Link.CITES, self._cites[pick])):
            if seeds.any():
                yield link.sentence(self._seed(seeds.argmax()), seeds.sum(), self._called)
        together = self._together[pick] * (self._together[pick] > 1)
        if together.any():
            seed = (together / np.sqrt(self._citations + 1)).argmax()
            yield Link.CITED_TOGETHER.sentence(self._seed(seed), together[seed])

    def facts(self, pick: int) -> Iterator[str]:
        yield from self.citations(pick)
        row, closeness = self._picks.item(pick), self._cosines[pick] + 1e-3
        if sentence := self._subject(pick):
            yield sentence
        if self._authors[pick].any():
            seed = self._seeds.item((np.sign(self._authors[pick]) * closeness).argmax())
            ours, theirs = (columns_of(self._index.authors, paper) for paper in (row, seed))
            for person in np.intersect1d(ours, theirs)[:_MOST_AUTHORS].tolist():
                if same_person(self._index, person, row, seed):
                    name = without_number(self._index.author_names[person])
                    yield f"By {name}, who also wrote {self._title(seed)}."
                    break
        if (most := self._shared[pick].max()) > 1:
            yield Link.SHARES_REFERENCES.sentence(self._seed(self._shared[pick].argmax()), most)

    def _subject(self, pick: int) -> str:
        row, nearest = self._picks.item(pick), self._nearest(pick)
        if sentence := subject_sentence(self._index, row, nearest, self._title):
            return sentence
        [(seed, cosine)] = nearest
        is_close = cosine >= CLOSE and close_in_wording(self._index, row, seed)
        return (
            link_sentence(self._index, row, nearest, self._title, Match.STRONG) if is_close else ""
        )

    def _last_resort(self, pick: int) -> str:
        if self._together[pick].any():
            return Link.CITED_TOGETHER.sentence(self._seed(self._together[pick].argmax()))
        row = self._picks.item(pick)
        return link_sentence(self._index, row, self._nearest(pick), self._title, Match.LOOSE)

    def _nearest(self, pick: int) -> list[tuple[int, float]]:
        """Return the row of the seed that is nearest in wording, with its cosine."""
        seed = self._cosines[pick].argmax()
        return [(self._seeds.item(seed), self._cosines.item(pick, seed))]

    def _seed(self, position: np.intp) -> str:
        return self._title(self._seeds.item(position))

    def _title(self, row: int) -> str:
        return quoted_title(self._index, row, _TITLE_LENGTH)
