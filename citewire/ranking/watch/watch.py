"""Decides which new papers set off the watch on a draft."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from citewire.index import matrices
from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.index.matrices import Flags, Floats
from citewire.model import names
from citewire.model.close_papers import Comparison
from citewire.model.drafts import Draft
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.ranking.arrivals.window import Window
from citewire.ranking.watch.closeness import with_references
from citewire.ranking.watch.comparison import compare
from citewire.ranking.watch.recent import recent_papers
from citewire.ranking.watch.threshold import Threshold

_MOST_A_MONTH = 5
"""In a crowded subject, a paper must also be among so many that are closest to the draft."""
_DRAFTS_AT_ONCE = 200


@dataclass(frozen=True, slots=True)
class Watched:
    """A draft, and what is known around it. Papers are given by id."""

    draft: Draft
    new: Collection[str]
    """The papers that may set off its watch."""
    cites: Collection[str] = ()
    known: Collection[str] = ()
    """Other papers that its author knows, such as their own."""
    names: Collection[str] = ()
    """The spellings of its author's name, which the draft may not give."""

    @property
    def own_names(self) -> set[str]:
        """The names on its author's own papers. A coauthor's other papers may well be news.

        If the draft does not name its author, its first author is taken to be them.
        """
        byline = [author.name for author in self.draft.authors]
        is_named = any(names.may_be(name, own) for name in byline for own in self.names)
        return {*self.names, *(() if is_named else byline[:1])}


class Watch:
    """It serves any number of drafts, whose text it keeps nowhere."""

    def __init__(
        self, index: Index, new: Collection[str], today: float, embeddings: Embeddings | None = None
    ) -> None:
        """`new` holds the new papers of all the drafts. `today` is in the form of `Index.years`."""
        self._index, recent, rows = index, recent_papers(index, today), index.rows(new)
        self._window = Window(index, np.union1d(recent.rows, rows[index.public[rows]]), embeddings)
        self._threshold = Threshold.of(self._window, recent)
        months = len(self._window.arrivals) / max(recent.a_month, 1)
        self._most = round(_MOST_A_MONTH * np.clip(months, 1, 3))

    def close_papers(self, watched: Sequence[Watched]) -> list[list[str]]:
        """Returns for each draft the new papers that are very close to it, the closest first."""
        if not self._window.ids:
            return [[] for _ in watched]
        starts = range(0, len(watched), _DRAFTS_AT_ONCE)
        return [keys for n in starts for keys in self._close(watched[n : n + _DRAFTS_AT_ONCE])]

    def compare(self, watched: Watched, key: str) -> Comparison:
        return compare(self._window, watched.draft, watched.cites, self._index.ids.positions[key])

    def by_others(self, watched: Watched) -> list[str]:
        """Returns those of the draft's new papers that are neither its author's nor cited by it."""
        is_news = self._among(watched.new) & ~self._familiar(watched)
        return [self._window.ids[place] for place in np.flatnonzero(is_news)]

    def _close(self, watched: Sequence[Watched]) -> Iterator[list[str]]:
        index, window = self._index, self._window
        cites = matrices.incidence([index.works(one.cites) for one in watched], window.works)
        # The index counts a paper's title twice, and the thresholds are measured on papers.
        by_text = self._by_text([f"{one.draft.title}. {one.draft.summary}" for one in watched])
        by_text *= ~np.array([self._familiar(one) for one in watched])
        closeness = with_references(window, by_text, cites)
        ratios = self._threshold.ratios(closeness, matrices.row_sizes(cites[:, : len(index)]))
        for one, scores in zip(watched, ratios, strict=True):
            passing = np.flatnonzero(scores >= 1)
            closest = passing[np.argsort(-scores[passing], kind="stable")[: self._most]]
            keys = (window.ids[place] for place in closest)
            yield [key for key in keys if key in one.new and not self._is_posted_draft(one, key)]

    def _by_text(self, texts: Sequence[str]) -> Floats:
        """Returns (texts, arrivals). A word that no paper has makes a text less like them all."""
        similarity, terms = self._window.similarity, self._index.terms
        drafts = similarity.of_texts(texts)
        known = matrices.row_sizes(drafts.words)
        unknown = np.array([terms.count_unknown(text) for text in texts])
        shares = np.sqrt(known * matrices.reciprocal(known + unknown))
        cosines: Floats = similarity.to_arrivals(drafts) * shares[:, None]
        return cosines

    def _familiar(self, watched: Watched) -> Flags:
        """Returns (arrivals,): the papers that the draft's author wrote, cites or knows."""
        familiar = self._among({*watched.cites, *watched.known})
        for name in watched.own_names:
            initial, family = names.exact_key(name)[:1], names.search_key(names.family_key(name))
            for other, person in self._people.get((initial, family), ()):
                if names.may_be(name, other):
                    familiar[matrices.columns_of(self._window.signers, person)] = True
        return familiar

    def _is_posted_draft(self, watched: Watched, key: str) -> bool:
        """Where either names no author, only the title or the wording can tell."""
        index, [row] = self._index, self._index.rows([key])
        authors = watched.draft.authors or tuple(map(Author, watched.names))
        byline = (Author(index.author_names[p]) for p in matrices.columns_of(index.authors, row))
        paper = Paper(id=key, title=index.titles[row], authors=tuple(byline))
        cosine = index.vector_of(watched.draft.summary).multiply(index.vectors[[row]]).sum()
        return replace(watched.draft, authors=authors).is_version(paper, cosine)

    def _among(self, keys: Collection[str]) -> Flags:
        return np.isin(self._window.arrivals, self._index.works(keys))

    @cached_property
    def _people(self) -> dict[tuple[str, str], list[tuple[str, int]]]:
        """The arrivals' authors by an initial and a word of their names, in whichever order."""
        people = defaultdict(list)
        for person in np.flatnonzero(matrices.row_sizes(self._window.signers)).tolist():
            name = self._index.author_names[person]
            words = names.exact_key(name).split()
            for key in product({word[0] for word in words}, set(map(names.search_key, words))):
                people[key].append((name, person))
        return people
