"""A block of profiles as matrices, with a row for each reader."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, vstack

from citewire.model.interests import Level
from citewire.ranking import matrices
from citewire.ranking.matrices import Flags, Floats, Ints, Sparse, scale_rows, shares
from citewire.ranking.profile import Profile
from citewire.ranking.window import Window

# The usual levels, and all else, were chosen on the training windows.
_FORGETTING = {Level.LOW: 0.03, Level.USUAL: 0.3, Level.HIGH: 1.0}
_KAPPA = {Level.LOW: 0.15, Level.USUAL: 0.5, Level.HIGH: 0.85}
_LIKED = 0.7
_CLICK = 0.05
_STATED = 0.25
"""The least that a stated interest weighs, where all the reader's papers weigh 1."""
_SEEDS = 100
_REFERENCES = 1.4
_CITERS = 0.6
_COAUTHORS = 0.7
_COAUTHORS_REFERENCES = 0.3
_MOST_COAUTHORS = 100
_CIRCLE = 300


class Readers:
    """Matrices are (readers, works) unless they say otherwise. All share the first's tuning."""

    def __init__(
        self, window: Window, profiles: Sequence[Profile], withheld: Flags | bool = False
    ) -> None:
        """`withheld` marks the arrivals that are offered to none of them."""
        self.window = window
        self._withheld = withheld
        self.profiles = profiles
        self.tuning = profiles[0].tuning
        self._stated = [interest for p in profiles for interest in p.interests]
        owners = np.repeat(np.arange(len(profiles)), [len(p.interests) for p in profiles])
        strengths = np.array([interest.strength for interest in self._stated])
        shape = (len(profiles), len(owners))
        self._strengths = matrices.from_cells(strengths, owners, np.arange(len(owners)), shape)
        """(readers, stated interests)."""

        self.irrelevant = self._papers(p.irrelevant for p in profiles)
        self.relevant = matrices.without(
            self._papers(p.relevant for p in profiles), self.irrelevant
        )
        self.own = self._papers(p.own for p in profiles)
        liked = ([*p.liked, *(paper for i in p.interests for paper in i.papers)] for p in profiles)
        self.liked = matrices.without(self._papers(liked), self.irrelevant + self.own)
        self._muted = self._papers(
            [paper for i in p.interests if not i.strength for paper in i.papers] for p in profiles
        )
        index, column = window.index, window.index.author_keys.positions
        keys = column.incidence(([p.author] if p.author else [] for p in profiles), len(column))
        self.selves = Sparse((keys.data, index.person[keys.indices], keys.indptr), keys.shape)
        """(readers, people)."""

    def __len__(self) -> int:
        return len(self.profiles)

    def _papers(self, lists: Iterable[Iterable[str]]) -> Sparse:
        index = self.window.index
        papers = index.ids.positions.incidence(lists, self.window.works)
        return matrices.with_values(papers, ~index.proceedings[papers.indices])

    def _remembered(self, papers: Sparse) -> Sparse:
        ages = self.window.ages[papers.indices]
        forgetting = _FORGETTING[self.tuning.forgetting]
        return matrices.with_values(papers, papers.data * np.exp(-forgetting * ages))

    @cached_property
    def barred(self) -> Flags:
        """(readers, arrivals): what each reader must never be offered."""
        excluded = self._papers(p.excluded for p in self.profiles)
        seen = self.own + self.liked + self.relevant + self.irrelevant + excluded
        theirs = seen @ self.window.places + self.selves @ self.window.signers
        barred: Flags = (theirs.toarray() > 0) | self._withheld
        return barred

    @cached_property
    def papers(self) -> Sparse:
        """The reader's papers and clicks, weighted by age and by the strength of their interest."""
        papers = matrices.without(self.own + _LIKED * self.liked, self._muted)
        papers = shares(self._remembered(papers))
        if self._stated:
            members = self._papers(interest.papers for interest in self._stated)
            held = members.multiply(self._strengths.T.tocsr().sign() @ papers)
            floor = np.maximum(held.sum(axis=1), _STATED)
            papers = matrices.without(papers, self._strengths @ members)
            papers += self._strengths @ scale_rows(shares(held), floor)
        return papers + _CLICK * matrices.damped(self.clicks)

    @cached_property
    def clicks(self) -> Sparse:
        """The papers that they marked relevant, weighted by age."""
        return self._remembered(matrices.without(self.relevant, self._muted))

    def by_clicks(self, readers: Ints) -> "Readers":
        """Some of the readers, as if nothing were known of them but their clicks."""
        ids, profiles = self.window.index.ids, []
        for reader in readers.tolist():
            liked = [ids[row] for row in matrices.columns_of(self.clicks, reader)]
            profiles.append(Profile(self.profiles[reader].author, (), liked, tuning=self.tuning))
        return Readers(self.window, profiles, self._withheld)

    @cached_property
    def _wishes(self) -> Sparse:
        """(readers, terms): the words of their stated interests."""
        index = self.window.index
        nothing = csr_array((1, len(index.terms)), dtype=np.float32)
        vectors = [index.vector_of(i.words) if i.words else nothing for i in self._stated]
        return _STATED * self._strengths @ vstack([nothing, *vectors], format="csr")[1:]

    @cached_property
    def seeds(self) -> Sparse:
        """The weightiest of their papers. Rows sum to 1 with the length of their `words`."""
        return scale_rows(matrices.strongest(self.papers, _SEEDS), self._scale)

    @cached_property
    def words(self) -> Sparse:
        """(readers, terms): what they asked for in words, on the scale of the seeds."""
        return scale_rows(self._wishes, self._scale)

    @cached_property
    def _scale(self) -> Floats:
        kept = matrices.strongest(self.papers, _SEEDS).sum(axis=1)
        return matrices.reciprocal(kept + matrices.row_lengths(self._wishes))

    @cached_property
    def coauthors(self) -> Sparse:
        """(readers, people), weighted by how much and how lately they wrote together."""
        own = shares(self._remembered(matrices.without(self.own, self._muted)))
        return matrices.without(own @ self.window.bylines, self.selves)

    @cached_property
    def sure_coauthors(self) -> Sparse:
        """The same without those who may be namesakes."""
        return matrices.scale_columns(self.coauthors, self.window.teams.sure)

    @cached_property
    def cited(self) -> Sparse:
        """What their own papers cite."""
        return self.own @ matrices.padded(self.window.index.references, self.window.works)

    @cached_property
    def circle(self) -> Sparse:
        """The seeds with their references and citers, and coauthors' papers with theirs."""
        window, seeds, kappa = self.window, self.seeds, _KAPPA[self.tuning.recency]
        authors = matrices.without(seeds @ window.bylines, self.selves)
        theirs = matrices.strongest(authors, _MOST_COAUTHORS) @ window.output
        theirs = matrices.strongest(matrices.without(theirs, seeds), _CIRCLE)
        # Coauthors count only as far as their names are known to be theirs.
        listed = matrices.without(seeds @ window.listed, self.selves)
        sure = authors.sum(axis=1) * matrices.reciprocal(listed.sum(axis=1))
        around = (
            _REFERENCES * (1 - kappa) * shares(seeds @ window.cited)
            + _CITERS * kappa * shares(self._remembered(seeds @ window.citers))
            + scale_rows(shares(theirs), _COAUTHORS * sure)
            + scale_rows(shares(theirs @ window.cited), _COAUTHORS_REFERENCES * sure)
        )
        circle = seeds + scale_rows(around, seeds.sum(axis=1)) + self._about_the_words()
        circle = matrices.without(circle, self.irrelevant + self._muted)
        return shares(matrices.strongest(circle, _CIRCLE))

    def _about_the_words(self) -> Sparse:
        """Known papers that stand for the words: the neighbours of the arrivals that use them."""
        using = matrices.strongest(self.words @ self.window.postings, 5).power(2)
        return scale_rows(shares(using @ self.window.neighbours), matrices.row_lengths(self.words))

    @cached_property
    def own_text(self) -> Sparse:
        """(readers, terms), of unit length."""
        return matrices.unit_rows(self.seeds @ self.window.vectors + self.words)

    @cached_property
    def circle_text(self) -> Sparse:
        """(readers, terms): the weighted mean over the circle."""
        return self.circle @ self.window.vectors + self.words

    @cached_property
    def root_mass(self) -> Sparse:
        return matrices.mapped(np.sqrt, self.mass)

    @cached_property
    def mass(self) -> Sparse:
        """Where a short walk from the circle goes."""
        return self.window.links.walk(self.circle, self.irrelevant, _KAPPA[self.tuning.recency])


Scorer = Callable[[Readers], Floats]
"""Gives (readers, arrivals), or (1, arrivals) where the reader makes no difference."""
