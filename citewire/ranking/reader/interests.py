"""A reader's interests: those that they stated, and those into which their other papers fall."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import chain, count

import numpy as np

from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.index.strings import hashed
from citewire.index.subjects.subjects import Subject
from citewire.model.interests import Interest
from citewire.ranking.profile import Profile
from citewire.ranking.subjects.clustering import RELATED, groups_of
from citewire.ranking.subjects.headings import heading_of

_CLUSTERED, _RECENT_YEARS = 140, 5
"""A sample of the recent papers defines the interests, and the others join the nearest."""
_UNNAMED = "Your papers"
"""The one interest of a reader whose papers share no subject."""
_FEWEST_STRAYS = 3


@dataclass(frozen=True, slots=True)
class Topic:
    """An interest, with its papers as rows of the index, the most central first."""

    name: str
    rows: Ints
    stated: Interest | None = None
    subject: Subject | None = None
    """The phrase that its name was made from, if it was found and not stated."""

    @property
    def strength(self) -> float:
        return self.stated.strength if self.stated else 1

    def as_interest(self, index: Index) -> Interest:
        """Return the interest as it is stored and shown, with its papers as ids."""
        return self.stated or Interest(self.name, tuple(index.ids[row] for row in self.rows))


def interests_of(index: Index, profile: Profile) -> list[Interest]:
    """Return the stated interests, muted ones too, and then the found ones, the largest first."""
    return [topic.as_interest(index) for topic in topics_of(index, [profile])[0]]


def topics_of(
    index: Index, profiles: Sequence[Profile], *, with_strays: bool = False
) -> list[list[Topic]]:
    """Return each reader's interests, in the order of `interests_of`.

    `with_strays` adds one without a name for the papers that fit no other, if there are a few.
    Clicks are left out, so that the interests stay the same from week to week.
    """
    papers = [_sample_first(index, rows) for rows in _latest_first(index, profiles)]
    products = matrices.products(index.vectors, [(rows[:_CLUSTERED], rows) for rows in papers])
    found = []
    for profile, rows, cosines in zip(profiles, papers, products, strict=True):
        topics = [Topic(i.name, index.rows(i.papers), i) for i in profile.interests]
        for subject, theirs in _found_interests(index, rows, cosines):
            heading = heading_of(subject) if subject else _UNNAMED
            taken = {topic.name.casefold() for topic in topics}
            topics.append(Topic(_unused_name(heading, taken), theirs, subject=subject))
        if with_strays:
            placed = {row for topic in topics for row in topic.rows.tolist()}
            if len(strays := [r for r in rows.tolist() if r not in placed]) >= _FEWEST_STRAYS:
                topics.append(Topic("", np.array(strays)))
        found.append(topics)
    return found


def _latest_first(index: Index, profiles: Sequence[Profile]) -> list[Ints]:
    """Return the rows of each reader's papers that have terms and belong to no stated interest."""
    unclaimed = (
        {*profile.own, *set(profile.liked).difference(profile.irrelevant)}.difference(
            *(interest.papers for interest in profile.interests)
        )
        for profile in profiles
    )
    owners, rows = index.ids.positions.incidence(unclaimed, len(index)).nonzero()
    has_terms = index.vectors.indptr[rows + 1] > index.vectors.indptr[rows]
    usable = has_terms & ~index.proceedings[rows]
    owners, rows = owners[usable], rows[usable]
    order = np.lexsort((-np.nan_to_num(index.years[rows], nan=np.inf), owners))
    return np.split(rows[order], owners.searchsorted(np.arange(1, len(profiles))))


def _sample_first(index: Index, rows: Ints) -> Ints:
    """Return the rows, which are latest first, with those to be clustered in front.

    They are drawn by a hash of their ids, so that one more paper changes the sample little.
    """
    if len(rows) <= _CLUSTERED:
        return rows
    years = index.years[rows]
    recent = max(int((~(years < np.fmax.reduce(years) - _RECENT_YEARS)).sum()), _CLUSTERED)
    drawn = np.argsort(hashed(index.ids[row] for row in rows[:recent].tolist()))
    return np.concatenate([rows[drawn], rows[recent:]])


def _found_interests(
    index: Index, rows: Ints, cosines: Floats
) -> Sequence[tuple[Subject | None, Ints]]:
    """Return the subject and the papers of each interest, the largest first.

    `cosines` is (the sample, rows). A paper outside the groups joins one that it is near.
    """
    sample = rows[: len(cosines)]
    groups = [*groups_of(index, sample, cosines[:, : len(sample)]).items()]
    if not groups:
        return [(None, rows)] if len(rows) else []
    members = np.array([(sample[:, None] == theirs).any(axis=1) for _, theirs in groups])
    closeness = members @ cosines / members.sum(axis=1, keepdims=True)
    closeness[:, : len(sample)] += members
    nearest = np.where(closeness.max(axis=0) >= RELATED, closeness.argmax(axis=0), -1)
    central_first = np.argsort(-closeness.max(axis=0).round(5), kind="stable")
    found = [
        (subject, rows[central_first[nearest[central_first] == position]])
        for position, (subject, _) in enumerate(groups)
    ]
    return sorted(found, key=lambda interest: -len(interest[1]))


def _unused_name(heading: str, taken: Collection[str]) -> str:
    names = chain([heading], (f"{heading} {number}" for number in count(2)))
    return next(name for name in names if name.casefold() not in taken)
