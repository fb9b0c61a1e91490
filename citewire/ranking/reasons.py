"""Why a paper was chosen, in sentences that are each checked against the index."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from citewire.model.names import without_number
from citewire.ranking import matrices
from citewire.ranking.families import Family
from citewire.ranking.matrices import Floats, Ints, Sparse, columns_of, values_of
from citewire.ranking.readers import Readers

SURE = 0.9
"""Nobody is named below this certainty, since it may be a namesake."""
_CLOSE = 0.1
"""A cosine below this rests on a word or two."""
_TITLE_LENGTH = 110
_BEHIND = 3


class Reasons:
    """For one reader, and the picks at the given positions among the arrivals."""

    def __init__(self, readers: Readers, reader: int, picks: Ints) -> None:
        self._readers, self._reader, self._positions = readers, reader, picks
        self._window, self._index = readers.window, readers.window.index
        self._picks = self._window.arrivals[picks]
        self._seeds = columns_of(readers.seeds, reader)
        self._own = set(columns_of(readers.own, reader).tolist())
        self._clicked = set(columns_of(readers.relevant, reader).tolist())
        weights = values_of(readers.seeds, reader)
        # Of two papers that serve equally well, the more recent is named.
        self._preference = (weights / weights.max(initial=1e-30)) ** 0.1

    def why(self, pick: int, families: Sequence[Family]) -> str:
        """Up to two sentences, from the first of the families that have something true to say."""
        finders = {
            Family.CITATIONS: self._citations,
            Family.PEOPLE: self._people,
            Family.TEXT: self._text,
            Family.FEEDBACK: self._clicks,
        }
        found = (next(finders[f](pick), None) for f in families if f in finders)
        sentences = dict.fromkeys(islice(filter(None, found), 2))
        return " ".join(sentences) or self._last_resort(pick)

    def behind(self, pick: int) -> tuple[str, ...]:
        """The reader's papers that it is most tied to, by text, citation or shared references."""
        ties = self._ties[pick]
        strongest = np.argsort(-ties, kind="stable")[:_BEHIND].tolist()
        return tuple(self._index.ids[self._seeds[s]] for s in strongest if ties[s] > 0)

    def _citations(self, pick: int) -> Iterator[str]:
        if self._links[pick].any():
            yield f"Cites {self._seed((self._links[pick] * self._preference).argmax())}."
        shared = self._shared_references[pick]
        if shared.max(initial=0) > 1:
            best = (shared * (shared > 1) * self._preference).argmax()
            yield f"Shares {shared[best]:.0f} references with {self._seed(best)}."
        for work in columns_of(self._index.references, self._picks[pick]).tolist():
            if work in self._cited_by_own and work < len(self._index):
                yield f"Cites {self._title(work)}, which you cite too."

    def _people(self, pick: int) -> Iterator[str]:
        listed = columns_of(self._window.authors, self._picks[pick])
        authors = set(listed[self._index.certainty[listed] >= SURE].tolist())
        if together := sorted(authors & self._coauthors.keys(), key=self._coauthors.__getitem__):
            names = " and ".join(map(self._name, together[:-3:-1]))
            yield f"By your coauthor{'s' * (len(together) > 1)} {names}."
        # The record holds those of its authors' papers that are nearest to it in subject.
        record, arrival = self._window.record, self._positions[pick]
        earlier = columns_of(record, arrival)[np.argsort(-values_of(record, arrival))]
        for paper in earlier[:10].tolist():
            byline = set(columns_of(self._window.authors, paper).tolist())
            if authors.isdisjoint(byline):
                continue
            author = min(authors & byline)
            if paper in self._cited_by_own:
                yield f"By {self._name(author)}, whose paper {self._title(paper)} you cite."
            if partners := byline & self._coauthors.keys():
                partner = self._name(min(partners))
                yield f"By {self._name(author)}, who writes with your coauthor {partner}."

    def _text(self, pick: int) -> Iterator[str]:
        cosines = self._cosines[pick]
        if self._asked_for and (term := self._asked_term(pick, cosines.max(initial=0))):
            yield f"Matches “{term}”, which you asked for."
        if cosines.max(initial=0) >= _CLOSE:
            best = (cosines * (cosines >= _CLOSE) * self._preference).argmax()
            yield f"Close to {self._seed(best)}."

    def _clicks(self, pick: int) -> Iterator[str]:
        cosines = self._cosines[pick] * [seed in self._clicked for seed in self._seeds.tolist()]
        if cosines.max(initial=0) >= _CLOSE:
            yield f"Close to {self._seed(cosines.argmax())}."

    def _last_resort(self, pick: int) -> str:
        if not self._cosines[pick].any():
            return "No direct link to your papers."
        nearest = self._cosines[pick].argmax()
        ours = _cells(self._window.vectors, self._picks[pick])
        theirs = _cells(self._window.vectors, self._seeds[nearest])
        term = max(sorted(ours.keys() & theirs.keys()), key=lambda t: ours[t] * theirs[t])
        return f"Shares the term “{self._index.terms[term]}” with {self._seed(nearest)}."

    def _asked_term(self, pick: int, rival: float) -> str | None:
        """The longest term of the reader's words in it, if those fit better than the `rival`."""
        used, asked = _cells(self._window.vectors, self._picks[pick]), self._asked_for
        fit = {term: used[term] * asked[term] for term in sorted(used.keys() & asked.keys())}
        if sum(fit.values()) <= rival * sum(weight**2 for weight in asked.values()) ** 0.5:
            return None
        terms = self._index.terms
        return terms[max(fit, key=lambda term: (len(terms.stems_of(term)), fit[term]))]

    @cached_property
    def _asked_for(self) -> dict[int, float]:
        return _cells(self._readers.words, self._reader)

    @cached_property
    def _cosines(self) -> Floats:
        """(picks, seeds), like the next three."""
        return matrices.products(self._window.vectors, self._picks, self._seeds)

    @cached_property
    def _shared_references(self) -> Floats:
        return matrices.products(self._index.references, self._picks, self._seeds)

    @cached_property
    def _links(self) -> Floats:
        picks, works, _ = matrices.cells_of(self._index.references, self._picks)
        cells, seeds = np.nonzero(works[:, None] == self._seeds)
        links = np.zeros((len(self._picks), len(self._seeds)), np.float32)
        links[picks[cells], seeds] = 1
        return links

    @cached_property
    def _ties(self) -> Floats:
        ties = self._cosines + 0.3 * self._links + 0.05 * np.sqrt(self._shared_references)
        weighted: Floats = ties * self._preference
        return weighted

    @cached_property
    def _cited_by_own(self) -> set[int]:
        own = columns_of(self._readers.own, self._reader)
        return set(matrices.cells_of(self._index.references, own)[1].tolist())

    @cached_property
    def _coauthors(self) -> dict[int, float]:
        weights = _cells(self._readers.coauthors, self._reader)
        return {p: weight for p, weight in weights.items() if self._index.certainty[p] >= SURE}

    def _seed(self, position: np.intp) -> str:
        row = int(self._seeds[position])
        if row in self._own:
            return f"your paper {self._title(row)}"
        if row in self._clicked:
            return f"{self._title(row)}, which you marked relevant"
        return f"{self._title(row)}, which is in your profile"

    def _title(self, row: int) -> str:
        title = " ".join(self._index.titles[row].split()).rstrip(".")
        if len(title) > _TITLE_LENGTH:
            title = title[:_TITLE_LENGTH].rsplit(" ", 1)[0] + "…"
        return f"“{title}”"

    def _name(self, person: int) -> str:
        return without_number(self._index.author_names[person])


def _cells(matrix: Sparse, row: int) -> dict[int, float]:
    return dict(zip(columns_of(matrix, row).tolist(), values_of(matrix, row).tolist(), strict=True))
