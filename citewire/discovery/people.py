"""People to meet, by Cabanac's two-step fusion with more weight on close and recent links.

Cabanac counts the shortest coauthor paths, but that count grows with distance, so a short random
walk along joint papers replaces it. Topics come from abstracts as well as titles.
"""

from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from citewire.discovery.literature import Literature, highest
from citewire.index import matrices
from citewire.index.author_evidence import same_person
from citewire.index.matrices import Floats, Ints, Sparse
from citewire.model.people import NAME_ONLY, Author
from citewire.ranking.published.socio_topical import Researchers, comb_mnz

# Chosen on the new coauthors of vis 2011 to 2015 and hep-th 1994 to 1996.
_SOCIAL_WEIGHTS = (0.2, 0.7, 0.1)
_FINAL_WEIGHTS = (0.8, 0.2)
_COAUTHOR_YEARS, _TOPIC_YEARS = 4, 2
_THIRD_STEP = 0.7
_LONGEST_PATH = 3
_MOST_PAIRS = 50
_USUAL_TERMS = 1000
_ALIKE = 5
_CANDIDATES = 200
"""So many more people than were asked for are looked through for different teams."""


@dataclass(frozen=True, slots=True)
class Connection:
    """What connects a researcher to someone with whom they have not written a paper."""

    author: Author
    score: float
    path: list[Author]
    """The coauthors in between, the researcher's own first, or none if no path is short."""
    meetings: list[str]
    """The id of a paper at each conference edition that they share, the latest first."""
    alike: list[tuple[str, str]]
    """The ids of the person's closest papers, best first, each with one of the researcher's."""


class Community:
    """Finds people who are close to a researcher.

    A researcher is given by the rows of their `own` papers. Papers that they `liked` add topics.
    """

    def __init__(self, literature: Literature) -> None:
        self._index, self._offered = literature.index, literature.offered
        self.researchers = Researchers(self._index, literature.present)
        self._authors = matrices.scale_rows(self._index.authors, literature.present)
        self._signed = self._authors.T.tocsr()
        self._age = np.nan_to_num(literature.today - self._index.years, nan=_COAUTHOR_YEARS).clip(
            0, 50
        )
        partners = np.maximum(matrices.row_sizes(self._authors) - 1, 1)
        self._strength = np.exp(-self._age / _COAUTHOR_YEARS) / partners
        self._per_strength = matrices.reciprocal(
            (self._strength * matrices.row_sizes(self._authors)) @ self._authors
        )
        self._recent = np.exp(-self._age / _TOPIC_YEARS)
        self._written = _per_unit_profile(
            matrices.scale_rows(self._authors, self._recent).T.tocsr(), self._index.vectors
        )

    def topic(self, papers: Ints) -> Floats:
        """Return each person's cosine with those papers. Recent papers count more."""
        cosines: Floats = self._written @ (self._index.vectors @ self._profile(papers))
        return cosines

    def closeness(self, own: Ints, liked: Ints) -> Floats:
        """Return each person's score, or NaN for coauthors and for those with no shared topic."""
        proximity = self._proximity(own)
        lists = (proximity, np.sqrt(self._reach(own)), self.researchers.meetings(own))
        *social, topical = (
            np.where((values > 0) & (proximity < 1), values, np.nan)
            for values in (*lists, self.topic(np.union1d(own, liked)))
        )
        related = np.where(np.isnan(topical), np.nan, comb_mnz(social, _SOCIAL_WEIGHTS))
        return comb_mnz([related, topical], _FINAL_WEIGHTS)

    def connections(self, own: Ints, liked: Ints, count: int, barred: set[str]) -> list[Connection]:
        """Return the closest people of each team, except those whose keys are in `barred`."""
        index, scores = self._index, self.closeness(own, liked)
        listed = ~np.isnan(scores) & (self._offered @ self._authors > 0)
        positions = index.author_keys.positions
        listed[index.person[[positions[key] for key in barred if key in positions]]] = False
        proximity, reach = self._proximity(own), self._reach(own)
        ours = np.union1d(own, liked)
        profile = self._profile(ours)
        connections = []
        ranked = highest(scores, np.flatnonzero(listed), count + _CANDIDATES).tolist()
        for person in self._of_different_teams(ranked)[:count]:
            papers = self.researchers.papers_of(person)
            shown = papers[self._offered[papers]]
            connection = Connection(
                self._author(person),
                float(scores[person]),
                path=self._path(person, proximity, reach, own),
                meetings=self._meetings(own, papers),
                alike=self._alike(shown, ours, profile),
            )
            connections.append(connection)
        return connections

    def _profile(self, papers: Ints) -> Floats:
        profile: Floats = self._recent[papers] @ self._index.vectors[papers]
        return profile / (np.linalg.norm(profile) or 1)

    def _proximity(self, own: Ints) -> Floats:
        """Return 1 / the length of the shortest coauthor path to each person, or 0 without one."""
        proximity, papers, length = np.zeros(self._authors.shape[1]), own, 1
        while True:
            people = matrices.distinct(matrices.cells_of(self._authors, papers)[1])
            if not len(people := people[proximity[people] == 0]):
                return proximity
            proximity[people], length = 1 / length, length + 1
            papers = matrices.distinct(matrices.cells_of(self._signed, people)[1])

    def _reach(self, own: Ints) -> Floats:
        """Return how much of a two- or three-step walk along joint papers reaches each person."""

        def step(people: Floats) -> Floats:
            passed = people * self._per_strength * self._index.certainty
            reached: Floats = (self._authors @ passed * self._strength) @ self._authors
            return reached

        second = step(self._strength[own] @ self._authors[own])
        return second + _THIRD_STEP * step(second)

    def _path(self, person: int, proximity: Floats, reach: Floats, own: Ints) -> list[Author]:
        """Return the coauthors between the researcher and the person, if there is a short path."""
        people = [person]
        while 1 / _LONGEST_PATH <= proximity[people[0]] < 1:
            partners = self._authors[self.researchers.papers_of(people[0])].indices
            nearer = partners[proximity[partners] > proximity[people[0]]]
            people.insert(0, int(nearer[(reach[nearer] * self._index.certainty[nearer]).argmax()]))
        papers = [own, *map(self.researchers.papers_of, people)]
        steps = zip(people[:-1], papers, papers[1:], papers[2:], strict=False)
        if all(self._connects(*step) for step in steps):
            return [self._author(between) for between in people[:-1]]
        return []

    def _connects(self, person: int, before: Ints, theirs: Ints, after: Ints) -> bool:
        """Return whether the person, and not a namesake, wrote with both neighbours on a path.

        A person without a pid is only a name, and is taken for one person.
        """
        if self._index.author_keys[person].startswith(NAME_ONLY):
            return True
        pairs = product(*(np.intersect1d(theirs, side).tolist() for side in (before, after)))
        return any(same_person(self._index, person, *pair) for pair in islice(pairs, _MOST_PAIRS))

    def _meetings(self, own: Ints, theirs: Ints) -> list[str]:
        """Return the id of one of their papers at each conference edition that both attended."""
        index = self._index
        attended = index.editions[own[index.at_conference[own]]]
        there = theirs[np.isin(index.editions[theirs], attended[attended >= 0])]
        there = there[index.at_conference[there]]
        one_each = there[np.unique(index.editions[there], return_index=True)[1]]
        return [index.ids[row] for row in one_each[np.argsort(self._age[one_each], kind="stable")]]

    def _of_different_teams(self, ranked: list[int]) -> list[int]:
        """Return the people in order, but last those who have written with someone above them."""
        first, later, taken = [], [], set[int]()
        for person in ranked:
            papers = self.researchers.papers_of(person).tolist()
            if taken.isdisjoint(papers):
                first.append(person)
                taken.update(papers)
            else:
                later.append(person)
        return first + later

    def _alike(self, theirs: Ints, ours: Ints, profile: Floats) -> list[tuple[str, str]]:
        """Return the ids of their papers nearest to the profile, each with the nearest of ours."""
        ids, vectors = self._index.ids, self._index.vectors
        nearest = theirs[np.argsort(-(vectors[theirs] @ profile), kind="stable")[:_ALIKE]]
        partners = ours[(vectors[nearest] @ vectors[ours].T).toarray().argmax(axis=1)]
        return [(ids[a], ids[b]) for a, b in zip(nearest, partners, strict=True)]

    def _author(self, person: int) -> Author:
        key = self._index.author_keys[person]
        return Author(self._index.author_names[person], None if key.startswith(NAME_ONLY) else key)


def _per_unit_profile(written: Sparse, vectors: Sparse) -> Sparse:
    """Scale (people, papers) so that each person's weighted sum of vectors has unit length."""
    # Most people have one paper, and its vector has unit length already.
    lengths, several = matrices.row_maxima(written), np.flatnonzero(matrices.row_sizes(written) > 1)
    vectors, _ = matrices.compacted(vectors)
    for block in matrices.blocks(len(several), _USUAL_TERMS):
        lengths[several[block]] = matrices.row_lengths(written[several[block]] @ vectors)
    return matrices.scale_rows(written, matrices.reciprocal(lengths))
