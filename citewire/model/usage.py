"""What a week's ratings and saves say about Citewire, in figures that say nothing of one person."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from citewire.model.anonymity import FEWEST_PEOPLE, capped_total, hides_each_person
from citewire.model.digest import Match
from citewire.model.records import Origin

PLACES = {"Places 1 to 3": 3, "Places 4 to 6": 6, "Later places": None}
"""With the last place of each."""
MATCHES = {match: f"{match.title()} matches" for match in Match}
SOURCES = {
    Origin.ARXIV: "arXiv",
    Origin.BIORXIV: "bioRxiv and medRxiv",
    Origin.DBLP: "DBLP",
    Origin.DUMP: "DBLP",
    Origin.FEED: "Feeds",
    Origin.CROSSREF: "Journals at Crossref",
    Origin.EUROPE_PMC: "PubMed",
    Origin.IMPORT: "Imported files",
}
"""A paper counts for the first of these that gave it."""
OTHER_SOURCES = "Other sources"
STEP = 5
"""Shares are rounded to so many per cent, and kept this far from 0 and 100."""
MOST_LIKES = 20
"""Of one person in a week, for one source. A table of decisions can save hundreds at once."""


class DigestRating(NamedTuple):
    person: int
    relevant: bool
    place: int
    """In the digest's ranking, from 1."""
    match: Match | None


class Like(NamedTuple):
    """A paper that a person saved or rated relevant."""

    person: int
    origins: frozenset[Origin]


@dataclass(frozen=True, slots=True)
class Usage:
    """The figures of one week. One that could tell of a single person is missing."""

    people: int | None = None
    relevant: dict[str, int] = field(default_factory=dict)
    """For each of the `PLACES` and `MATCHES`, the percentage of ratings that say Relevant."""
    likes: dict[str, int] = field(default_factory=dict)
    """By source."""


def usage(people: int, ratings: Iterable[DigestRating], likes: Iterable[Like]) -> Usage:
    """Sums up a week in which so many `people` rated or saved."""
    by_kind, by_source = defaultdict(list), defaultdict(list)
    for rating in ratings:
        by_kind[_places(rating.place)].append(rating)
        if rating.match:
            by_kind[MATCHES[rating.match]].append(rating)
    for like in likes:
        named = (name for origin, name in SOURCES.items() if origin in like.origins)
        by_source[next(named, OTHER_SOURCES)].append(like.person)
    totals = {source: capped_total(fans, MOST_LIKES) for source, fans in by_source.items()}
    return Usage(
        people if people >= FEWEST_PEOPLE else None,
        {
            kind: _percentage(given)
            for kind, given in by_kind.items()
            if hides_each_person(rating.person for rating in given)
        },
        {source: total for source, total in totals.items() if total},
    )


def _places(place: int) -> str:
    return next(name for name, last in PLACES.items() if last is None or place <= last)


def _percentage(ratings: Sequence[DigestRating]) -> int:
    """Ratings that all agree count as if one did not, or the figure would tell what each said."""
    relevant = sum(rating.relevant for rating in ratings)
    share = min(max(relevant, 1), len(ratings) - 1) / len(ratings)
    return min(max(round(100 * share / STEP) * STEP, STEP), 100 - STEP)
