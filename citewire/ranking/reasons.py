"""Why a paper was chosen, in sentences that are each checked against the index."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cached_property
from itertools import islice

import numpy as np

from citewire.model.names import without_number
from citewire.ranking import matrices
from citewire.ranking.matrices import Floats, Ints, Sparse, columns_of, values_of
from citewire.ranking.readers import Readers

_CLOSE = 0.08
"""A cosine below this rests on a word or two."""
_SURE = 0.9
"""Nobody is named below this certainty, since it may be a namesake."""
_TITLE_LENGTH = 110


class Ground(Enum):
    CITATIONS = auto()
    PEOPLE = auto()
    TEXT = auto()


class Reasons:
    """For one reader and the arrivals picked for them, which are given as rows of the index."""

    def __init__(self, readers: Readers, reader: int, picks: Ints) -> None:
        self._readers, self._reader, self._picks = readers, reader, picks
        self._window = readers.window
        self._index = readers.window.index
        self._seeds = columns_of(readers.seeds, reader)
        weights = values_of(readers.seeds, reader)
        # Of two papers that serve equally well, the more recent is named.
        self._preference = (weights / weights.max(initial=1e-30)) ** 0.1

    def why(self, pick: int, grounds: Sequence[Ground]) -> str:
        """Up to two sentences, from the first of the grounds that hold."""
        finders = {
            Ground.CITATIONS: self._citations,
            Ground.PEOPLE: self._people,
            Ground.TEXT: self._text,
        }
        found = (next(finders[ground](pick), None) for ground in grounds)
        return " ".join(islice(filter(None, found), 2)) or self._last_resort(pick)

    def _citations(self, pick: int) -> Iterator[str]:
        cited = self._links[pick] * self._preference
        if cited.any():
            yield f"Cites {self._seed(cited.argmax())}."
        shared = self._shared_references[pick]
        if shared.max(initial=0) > 1:
            best = (shared * self._preference).argmax()
            yield f"Shares {shared[best]:.0f} references with {self._seed(best)}."
        for work in self._titled_references(pick):
            if work in self._cited_by_own:
                yield f"Cites {self._title(work)}, which you cite too."

    def _people(self, pick: int) -> Iterator[str]:
        authors = columns_of(self._window.authors, self._picks[pick])
        authors = authors[self._index.certainty[authors] >= _SURE].tolist()
        together = [author for author in authors if author in self._coauthors]
        if together:
            first, *others = sorted(together, key=self._coauthors.__getitem__, reverse=True)
            names = " and ".join(map(self._name, [first, *others[:1]]))
            yield f"By your coauthor{'s' * bool(others)} {names}."
        # The record holds those of its authors' papers that are nearest to it in subject.
        record, arrival = self._window.record, self._window.arrivals.searchsorted(self._picks[pick])
        earlier = columns_of(record, int(arrival))[np.argsort(-values_of(record, int(arrival)))]
        for paper in earlier[:10].tolist():
            byline = columns_of(self._window.authors, paper).tolist()
            author = next((author for author in authors if author in byline), None)
            partner = next((partner for partner in byline if partner in self._coauthors), None)
            if author is not None and paper in self._cited_by_own:
                yield f"By {self._name(author)}, whose paper {self._title(paper)} you cite."
            if author is not None and partner is not None:
                yield f"By {self._name(author)}, who writes with your coauthor {self._name(partner)}."

    def _text(self, pick: int) -> Iterator[str]:
        close = self._cosines[pick] * (self._cosines[pick] >= _CLOSE) * self._preference
        if close.any():
            yield f"Close to {self._seed(close.argmax())}."

    def _last_resort(self, pick: int) -> str:
        if not self._cosines[pick].any():
            return "No direct link to your papers."
        nearest = self._cosines[pick].argmax()
        both = (
            self._window.vectors[[self._picks[pick]]] * self._window.vectors[[self._seeds[nearest]]]
        )
        term = self._index.terms[both.indices[both.data.argmax()]]
        return f"Shares the term “{term}” with {self._seed(nearest)}."

    def _against_seeds(self, matrix: Sparse) -> Floats:
        """(picks, seeds)."""
        return matrices.row_products(matrix[self._picks], matrix[self._seeds])

    @cached_property
    def _cosines(self) -> Floats:
        return self._against_seeds(self._window.vectors)

    @cached_property
    def _shared_references(self) -> Floats:
        return self._against_seeds(self._window.references)

    @cached_property
    def _links(self) -> Floats:
        cited = [columns_of(self._window.references, pick) for pick in self._picks]
        return np.array([np.isin(self._seeds, works) for works in cited], np.float32)

    @cached_property
    def _cited_by_own(self) -> set[int]:
        own = columns_of(self._readers.own, self._reader)
        return set(self._window.references[own].indices.tolist())

    @cached_property
    def _coauthors(self) -> dict[int, float]:
        people = columns_of(self._readers.coauthors, self._reader)
        weights = values_of(self._readers.coauthors, self._reader)
        sure = self._index.certainty[people] >= _SURE
        return dict(zip(people[sure].tolist(), weights[sure].tolist(), strict=True))

    def _titled_references(self, pick: int) -> list[int]:
        works = columns_of(self._window.references, self._picks[pick])
        return [int(work) for work in works if work < len(self._index)]

    def _seed(self, position: np.intp) -> str:
        row = self._seeds[position]
        if row in columns_of(self._readers.own, self._reader):
            return f"your paper {self._title(row)}"
        if row in columns_of(self._readers.relevant, self._reader):
            return f"{self._title(row)}, which you marked relevant"
        return f"{self._title(row)}, which is in your profile"

    def _title(self, row: int) -> str:
        title = " ".join(self._index.titles[row].split()).rstrip(".")
        if len(title) > _TITLE_LENGTH:
            title = title[:_TITLE_LENGTH].rsplit(" ", 1)[0] + "…"
        return f"“{title}”"

    def _name(self, person: int) -> str:
        return without_number(self._index.author_names[person])
