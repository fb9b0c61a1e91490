"""Why a paper was chosen, in sentences that are each checked against the index."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from citewire.index.author_evidence import same_person
from citewire.index.matrices import Sparse, columns_of, values_of
from citewire.model.digest import Match
from citewire.model.names import without_number
from citewire.ranking.explain.evidence import NO_SEED, Evidence
from citewire.ranking.explain.links import CLOSE, Link
from citewire.ranking.explain.subject import (
    as_subject,
    link_sentence,
    quoted_title,
    subject_sentence,
)
from citewire.ranking.families import Family
from citewire.ranking.reader.readers import Readers

# These bound the work on papers with hundreds of authors.
_MOST_COAUTHORS, _MOST_JOINT_PAPERS = 4, 4
_LONGEST_TEAM = 20
"""Two authors of a longer list cannot be said to write with each other."""
_MOST_NAMED, _WORTH_NAMING = 3, 0.25
"""An author is named beside the nearest one if they count at least this share as much."""
_ON_TOPIC = 0.5
"""The least fit at which a paper is said to match a topic's words."""
_INDIRECT = {
    Family.CITATIONS: "Probably builds on papers that cite yours, or that yours cite.",
    Family.PEOPLE: "One of its authors has the name of someone near your work.",
    Family.VENUE: "In a venue or category of your field.",
    Family.VOTES: "Much read, as your papers tend to be.",
}
"""For a good match whose link cannot be named, by the family that raised it most."""
_LIKE_YOUR_CHOICES = "Like the papers that you tend to choose."


class Reasons:
    """The reasons for one reader of a block. Arrivals are given by their position in the window."""

    def __init__(self, readers: Readers, reader: int) -> None:
        self._window, self._index = readers.window, readers.window.index
        self._own = set(columns_of(readers.own, reader).tolist())
        self._marked = set(columns_of(readers.relevant, reader).tolist())
        self._cited_by_own = set(columns_of(readers.cited, reader).tolist())
        self._coauthors = _cells(readers.network.coauthors, reader)
        self._nearness = _cells(readers.network.near_authors, reader)
        self._asked_for = _cells(readers.model.words, reader)
        self._drafted = _cells(readers.model.drafts, reader)
        self._on_topic = readers.model.on_topic.get(reader)

    def why(
        self,
        arrival: int,
        links: Evidence,
        families: Sequence[Family],
        match: Match | None,
        interest: str | None,
    ) -> str:
        """Return the paper's strongest link by citation or author, if any, and its shared subject.

        `families` are those that raised its score, the largest first, and decide between links.
        The name of its `interest` stands above the paper, and is not repeated.
        """
        row = self._window.arrivals.item(arrival)
        finders = {Family.CITATIONS: self._citations, Family.PEOPLE: self._people}
        kinds = dict.fromkeys(family for family in (*families, *finders) if family in finders)
        link = next((text for kind in kinds for text in finders[kind](arrival, links)), "")

        def unless_named(seed: int) -> str | None:
            return None if quoted_title(self._index, seed) in link else self._seed(seed)

        nearest = max((cosine for _, cosine in links.similar), default=0)
        heading = as_subject(interest) if interest else None
        if self._drafted and _cosine(self._drafted, self._terms(arrival)) > max(nearest, CLOSE):
            subject = "Close in wording to your draft."
        elif not (asked := self._asked_terms(arrival, nearest)):
            subject = subject_sentence(self._index, row, links.similar, unless_named, heading)
        elif as_subject(asked[0]).overlaps(heading):
            subject = "Has the words that you asked for."
        else:
            subject = f"Matches “{'” and “'.join(asked)}”, which you asked for."
        if link or subject:
            return f"{link} {subject}".strip()
        if self._on_topic and self._on_topic.overall[arrival] and not links.similar:
            near = "Loosely related to" if match is Match.LOOSE else "Near"
            return f"{near} a topic that you asked for."
        if self._drafted and not links.similar:
            return f"{'Loosely related' if match is Match.LOOSE else 'Related'} to your draft."
        if match not in (None, Match.LOOSE) and not links.similar:
            return _INDIRECT.get(families[0], _LIKE_YOUR_CHOICES)
        return link_sentence(
            self._index, row, links.similar, self._seed, match or Match.GOOD, heading
        )

    def nearest_authors(self, arrival: int) -> tuple[str, ...]:
        """Return the names of its authors whose earlier papers are nearest to the reader's."""
        authors = self._window.graph.arrival_authors
        worth = {
            column: share * self._nearness[column]
            for column, share in _cells(authors.shares, arrival).items()
            if column in self._nearness
        }
        best = sorted(worth, key=worth.__getitem__, reverse=True)[:_MOST_NAMED]
        named = (column for column in best if worth[column] >= _WORTH_NAMING * worth[best[0]])
        return tuple(self._name(authors.people.item(column)) for column in named)

    def _citations(self, arrival: int, links: Evidence) -> Iterator[str]:
        if links.cited != NO_SEED:
            yield Link.CITES.sentence(self._seed(links.cited))
        if links.sharing != NO_SEED:
            yield Link.SHARES_REFERENCES.sentence(
                self._seed(links.sharing), links.shared_references
            )
        for work in columns_of(self._index.references, self._window.arrivals[arrival]).tolist():
            named = work < len(self._index) and not self._index.uploaded[work]
            if named and work in self._cited_by_own:
                yield f"Cites {quoted_title(self._index, work)}, which you cite too."

    def _people(self, arrival: int, _: Evidence) -> Iterator[str]:
        if not (self._coauthors or self._cited_by_own):
            return
        row, team = self._window.arrivals.item(arrival), self._window.coauthors[arrival]
        if together := [*islice(self._coauthors_on(row, team.authors), 2)]:
            names = " and ".join(map(self._name, together))
            yield f"By your coauthor{'s' * (len(together) > 1)} {names}."
        for paper, author, byline in team.earlier:
            if paper in self._cited_by_own and same_person(self._index, author, row, paper):
                title = quoted_title(self._index, paper)
                yield f"By {self._name(author)}, whose paper {title} you cite."
            if len(byline) > _LONGEST_TEAM or self._coauthors.keys().isdisjoint(byline):
                continue
            if author not in self._coauthors:
                partner = next(self._coauthors_on(paper, byline), None)
                if partner is not None and same_person(self._index, author, row, paper):
                    name = self._name(partner)
                    yield f"By {self._name(author)}, who writes with your coauthor {name}."

    def _coauthors_on(self, paper: int, byline: Iterable[int]) -> Iterator[int]:
        """Yield the reader's coauthors who wrote the paper, the closest first, and no namesake."""
        listed = self._coauthors.keys() & byline
        closest = sorted(listed, key=lambda person: (-self._coauthors[person], person))
        for person in closest[:_MOST_COAUTHORS]:
            joint = self._own.intersection(columns_of(self._index.written, person).tolist())
            latest = sorted(joint, key=self._window.ages.item)[:_MOST_JOINT_PAPERS]
            if any(same_person(self._index, person, paper, own) for own in latest):
                yield person

    def _asked_terms(self, arrival: int, rival: float) -> list[str]:
        """Return the reader's words in the paper, if it is on their topic and they fit it well.

        `rival` is the paper's cosine with the nearest seed.
        """
        if self._on_topic is None or self._on_topic.by_words[arrival] < _ON_TOPIC:
            return []
        used, asked, terms = self._terms(arrival), self._asked_for, self._index.terms
        if _cosine(asked, used) <= rival:
            return []
        fit = {term: used[term] * asked[term] for term in sorted(used.keys() & asked.keys())}
        best = sorted(fit, key=lambda term: (-len(terms.stems_of(term)), -fit[term]))
        named = best[: 3 - len(terms.stems_of(best[0]))]  # A phrase, or else two words.
        return [terms[term] for term in named]

    def _terms(self, arrival: int) -> dict[int, float]:
        return _cells(self._window.vectors, self._window.arrivals.item(arrival))

    def _seed(self, row: int) -> str:
        title = quoted_title(self._index, row)
        if row in self._own:
            return f"your paper {title}"
        if row in self._marked:
            return f"{title}, which you marked relevant"
        return f"{title}, which {'your draft cites' if self._drafted else 'is in your profile'}"

    def _name(self, person: int) -> str:
        return without_number(self._index.author_names[person])


def _cosine(text: dict[int, float], unit: dict[int, float]) -> float:
    """Return the cosine of a vector of any length with one of unit length."""
    product = sum(text[term] * unit[term] for term in sorted(text.keys() & unit.keys()))
    return product and product / math.hypot(*text.values())


def _cells(matrix: Sparse, row: int) -> dict[int, float]:
    return dict(zip(columns_of(matrix, row).tolist(), values_of(matrix, row).tolist(), strict=True))
