"""Why a paper is suggested, in sentences that are each checked against the index."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from citewire.discovery.literature import Literature
from citewire.index.author_evidence import same_person
from citewire.index.matrices import Floats, Ints, Sparse, columns_of, dot_products
from citewire.index.wording import close_in_wording
from citewire.model.digest import Match
from citewire.model.names import without_number
from citewire.ranking.explain.subject import link_sentence, quoted_title, subject_sentence

_CLOSE = 0.11
"""Papers with a lower cosine than this often share only a word or two."""
_TITLE_LENGTH = 80
_MOST_AUTHORS = 5


class Reasons:
    """The reasons for the papers picked for one query. Arrays are (picks, seeds)."""

    def __init__(self, literature: Literature, seeds: Ints, picks: Ints) -> None:
        def products(matrix: Sparse) -> Floats:
            return dot_products(matrix[picks], matrix[seeds])

        self._index, self._seeds, self._picks = literature.index, seeds, picks
        self._citations = literature.citations[seeds]
        self._cited_by = literature.cited_by[picks][:, seeds].toarray()
        self._cites = literature.cites[picks][:, seeds].toarray()
        self._together = products(literature.cited_by)
        self._shared = dot_products(*map(literature.references_of, (picks, seeds)))
        self._cosines = products(self._index.vectors)
        self._authors = products(self._index.authors)

    def why(self, pick: int) -> str:
        """Return up to two sentences on the paper at that position among the picks."""
        facts = " ".join(islice(self._facts(pick), 2))
        return facts or self._last_resort(pick)

    def _facts(self, pick: int) -> Iterator[str]:
        closeness = self._cosines[pick] + 1e-3
        for verb, links in (("Cited by", self._cited_by[pick]), ("Cites", self._cites[pick])):
            if links.sum() > 1:
                yield f"{verb} {links.sum():.0f} of your papers."
            elif links.any():
                yield f"{verb} {self._seed(links.argmax())}."
        together = self._together[pick] * (self._together[pick] > 1)
        if together.any():
            seed = (together / np.sqrt(self._citations + 1)).argmax()
            yield f"{together[seed]:.0f} papers cite it together with {self._seed(seed)}."
        row = self._picks.item(pick)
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
            yield f"Shares {most:.0f} references with {self._seed(self._shared[pick].argmax())}."

    def _subject(self, pick: int) -> str:
        row, nearest = self._picks.item(pick), self._nearest(pick)
        if sentence := subject_sentence(self._index, row, nearest, self._title):
            return sentence
        [(seed, cosine)] = nearest
        is_close = cosine >= _CLOSE and close_in_wording(self._index, row, seed)
        return (
            link_sentence(self._index, row, nearest, self._title, Match.STRONG) if is_close else ""
        )

    def _last_resort(self, pick: int) -> str:
        if self._together[pick].any():
            return f"One paper cites it together with {self._seed(self._together[pick].argmax())}."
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
