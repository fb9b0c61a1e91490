"""The papers that a block of profiles names, as matrices with a row for each reader."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from citewire.index import matrices
from citewire.index.matrices import Flags, Sparse
from citewire.ranking.arrivals.window import Window
from citewire.ranking.profile import Profile
from citewire.ranking.reader.interests import Topic, topics_of


class NamedPapers:
    """Matrices are (readers, works) unless they say otherwise. All share the first's tuning."""

    def __init__(
        self, window: Window, profiles: Sequence[Profile], withheld: Flags | bool = False
    ) -> None:
        """`withheld` marks the arrivals that are offered to none of them."""
        self.window = window
        self._withheld = withheld
        self.profiles = profiles
        self.tuning = profiles[0].tuning
        self.irrelevant = self.matrix_of(p.irrelevant for p in profiles)
        self.relevant = matrices.without(
            self.matrix_of(p.relevant for p in profiles), self.irrelevant
        )
        self.own = self.matrix_of(p.own for p in profiles)
        liked = ([*p.liked, *(paper for i in p.interests for paper in i.papers)] for p in profiles)
        self.liked = matrices.without(self.matrix_of(liked), self.irrelevant + self.own)
        self.muted = self.matrix_of(
            [paper for i in p.interests if not i.strength for paper in i.papers] for p in profiles
        )
        index, column = window.index, window.index.author_keys.positions
        keys = column.incidence(([p.author] if p.author else [] for p in profiles), len(column))
        self.selves = Sparse((keys.data, index.person[keys.indices], keys.indptr), keys.shape)
        """(readers, people)."""

    def __len__(self) -> int:
        return len(self.profiles)

    def matrix_of(self, lists: Iterable[Iterable[str]]) -> Sparse:
        index = self.window.index
        papers = index.ids.positions.incidence(lists, self.window.works)
        return matrices.with_values(papers, ~index.proceedings[papers.indices])

    @cached_property
    def cited(self) -> Sparse:
        """What their own papers cite."""
        return self.own @ self.window.graph.references

    @cached_property
    def topics(self) -> list[list[Topic]]:
        """Each reader's interests. The last may be nameless, and hold the papers that fit none."""
        return topics_of(self.window.index, self.profiles, with_strays=True)

    @cached_property
    def barred(self) -> Flags:
        """(readers, arrivals): what each reader must never be offered."""
        excluded = self.matrix_of(p.excluded for p in self.profiles)
        seen = self.own + self.liked + self.relevant + self.irrelevant + excluded
        theirs = seen @ self.window.places + self.selves @ self.window.signers
        barred: Flags = (theirs.toarray() > 0) | self._withheld
        return barred
