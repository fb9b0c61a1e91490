"""A reader's topics: those that they stated, and those into which their other papers fall."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import linkage

from citewire.model.interests import Interest
from citewire.ranking import matrices
from citewire.ranking.index import Index
from citewire.ranking.matrices import Ints
from citewire.ranking.profile import Profile

_MOST_FOUND = 5
_CLUSTERED = 100
"""The latest papers define the topics, and older ones join the nearest."""
_SAME_TOPIC = 0.04
"""The least mean cosine between two groups of papers that are one topic."""
_NAME_WORDS = 3
_PHRASE_BONUS = 3


@dataclass(frozen=True, slots=True)
class Topic:
    """An interest, with its papers as rows of the index, the most central first."""

    name: str
    rows: Ints
    stated: Interest | None = None

    @property
    def strength(self) -> float:
        return self.stated.strength if self.stated else 1


def interests_of(index: Index, profile: Profile) -> list[Interest]:
    """The stated interests as they are, muted ones too; then the found ones, the largest first."""
    return [
        topic.stated or Interest(topic.name, tuple(index.ids[row] for row in topic.rows))
        for topic in topics_of(index, profile)
    ]


def topics_of(index: Index, profile: Profile) -> list[Topic]:
    """Clicks found no topic, so that the topics stay the same from week to week."""
    topics = [Topic(i.name, index.rows(i.papers), i) for i in profile.interests]
    spoken_for = {paper for interest in profile.interests for paper in interest.papers}
    liked = set(profile.liked).difference(profile.irrelevant)
    rows = index.rows({*profile.own, *liked} - spoken_for)
    has_terms = index.vectors.indptr[rows + 1] > index.vectors.indptr[rows]
    for group in _groups(index, rows[has_terms & ~index.proceedings[rows]]):
        taken = {topic.name.casefold() for topic in topics}
        topics.append(Topic(_name(index, group, taken), group))
    return topics


def _groups(index: Index, rows: Ints) -> list[Ints]:
    """Average linkage, cut at a fixed cosine so that one more paper moves little."""
    if len(rows) < 2:
        return [rows] if len(rows) else []
    rows = rows[np.argsort(-np.nan_to_num(index.years[rows], nan=np.inf), kind="stable")]
    latest = rows[:_CLUSTERED]
    cosines = matrices.products(index.vectors, latest, rows)
    labels = np.arange(len(latest))
    merges = linkage((1 - cosines[:, labels][labels[:, None] < labels]).clip(0), "average")
    for label, (one, other, distance, _) in enumerate(merges.tolist(), len(latest)):
        if distance <= 1 - _SAME_TOPIC:
            labels[(labels == one) | (labels == other)] = label

    # Of groups equal in size, the one with the later paper stays.
    found, first, sizes = np.unique(labels, return_index=True, return_counts=True)
    kept = found[np.lexsort((first, -sizes))[:_MOST_FOUND]]
    members = labels == kept[:, None]
    closeness = members @ cosines / members.sum(axis=1, keepdims=True)
    closeness[:, : len(latest)] += members
    group_of = closeness.argmax(axis=0)
    central_first = np.argsort(-closeness.max(axis=0).round(5), kind="stable")
    groups = [rows[central_first[group_of[central_first] == group]] for group in range(len(kept))]
    return sorted(groups, key=len, reverse=True)


def _name(index: Index, rows: Ints, taken: Collection[str]) -> str:
    """The terms that weigh most in most of the papers, phrases before single words."""
    _, columns, values = matrices.cells_of(index.vectors, rows[:_CLUSTERED])
    terms, places, papers = np.unique(columns, return_inverse=True, return_counts=True)
    weights = np.sqrt(papers) * np.bincount(places, values)
    weights[index.terms.are_phrases(terms)] *= _PHRASE_BONUS
    labels: list[str] = []
    used: set[int] = set()
    for term in terms[np.argsort(-weights, kind="stable")[:20]].tolist():
        parts = index.terms.stems_of(term)
        if used.isdisjoint(parts):
            labels.append(index.terms[term])
            used.update(parts)
            if len(used) >= _NAME_WORDS and ", ".join(labels) not in taken:
                break
    name = plain = ", ".join(labels)
    number = 1
    while name in taken:
        number += 1
        name = f"{plain} {number}"
    return name[0].upper() + name[1:]
