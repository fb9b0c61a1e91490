"""Dividing a reader's papers into groups that each have a subject of their own."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import linkage

from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.index.subjects.subjects import Subject
from citewire.ranking.subjects.headings import SPECIFIC, Group

# These were chosen on real authors, and on readers made of one and of three public reading lists.
_UNRELATED = 0.03
"""Papers with a lower mean cosine than this are on different subjects."""
RELATED = 0.048
"""Papers with a higher mean cosine than this are on one subject."""
_LEAST_COHESION = 0.6
"""Between the two, groups join if their mean cosine is this share of that within them."""
_RELATED_IF_NAMED_ALIKE = 0.039
"""Less is enough where the subjects share a word, as "prompt tuning" and "prompt learning" do."""
_SMALLEST_SHARE = 0.03
_ENOUGH = 0.5
"""A subject describes a group if this share of its papers mention it."""
_FEW_PAPERS = 3
"""So few unrelated papers are a group each, if each has a specific subject."""
_MOST_GROUPS = 5


class _Branch(NamedTuple):
    size: int
    total_cosine: float
    """The sum over the pairs of its papers."""
    clusters: list[list[int]]

    @property
    def mean_cosine(self) -> float:
        return self.total_cosine / math.comb(self.size, 2)


def groups_of(index: Index, rows: Ints, cosines: Floats) -> dict[Subject, list[int]]:
    """Return the rows under each subject, the largest group first. Stray papers are in none.

    `cosines` is (rows, rows). A single paper is a group only among a few unrelated ones.
    """
    found = [*_described_groups(index, rows, cosines)]
    if not found and len(rows) <= _FEW_PAPERS:
        singles = [Group(index, [row]) for row in rows.tolist()]
        clear = (group.subject and group.subject.specificity >= SPECIFIC for group in singles)
        found = singles if len(rows) == 1 or all(clear) else []
    groups = _synonyms_joined(found, rows, cosines)
    return _most_distinct(groups, rows, cosines) if len(groups) > _MOST_GROUPS else groups


def _synonyms_joined(found: list[Group], rows: Ints, cosines: Floats) -> dict[Subject, list[int]]:
    """Return the rows by subject. A group joins a larger one whose subject says nearly the same."""
    groups: dict[Subject, list[int]] = {}

    def say_the_same(larger: Subject, subject: Subject, group: Group) -> bool:
        if larger.includes(subject) or subject.includes(larger):
            return True
        if set(larger.key.split()) & set(subject.key.split()):
            between = cosines[np.isin(rows, groups[larger])][:, np.isin(rows, group.rows)]
            if between.mean() >= _RELATED_IF_NAMED_ALIKE:
                return True
        return group.share_mentioning(larger) > _ENOUGH

    for group in sorted(found, key=lambda group: -len(group.rows)):
        if subject := group.subject:
            synonyms = (larger for larger in groups if say_the_same(larger, subject, group))
            groups.setdefault(next(synonyms, subject), []).extend(group.rows)
    return groups


def _most_distinct(
    groups: dict[Subject, list[int]], rows: Ints, cosines: Floats
) -> dict[Subject, list[int]]:
    """Return the groups to keep. A small one apart is worth more than one beside a larger one.

    One that is unrelated to all the larger ones is always kept.
    """
    members = np.array([np.isin(rows, group) / len(group) for group in groups.values()])
    nearest_larger = np.tril(members @ cosines @ members.T, -1).max(axis=1)
    worth = np.array([*map(len, groups.values())]) ** 0.5 / nearest_larger.clip(0.01) ** 2
    kept = {
        *np.argsort(-worth, kind="stable")[:_MOST_GROUPS],
        *np.flatnonzero(nearest_larger < _UNRELATED),
    }
    return {subject: group for n, (subject, group) in enumerate(groups.items()) if n in kept}


def _described_groups(index: Index, rows: Ints, cosines: Floats) -> Iterator[Group]:
    """Yield the clusters that have a subject. A loose one keeps only the papers that it fits."""
    smallest = max(2, _SMALLEST_SHARE * len(rows))
    clusters = _clusters(cosines, smallest)
    while clusters:
        cluster = clusters.pop()
        group = Group(index, rows[cluster].tolist())
        if not group.subject:
            continue
        within, size = cosines[cluster][:, cluster], len(cluster)
        loose = within.sum() - size < RELATED * size * (size - 1)
        if loose and group.share_mentioning(group.subject) < _ENOUGH:
            core = np.isin(rows[cluster], group.mentioning(group.subject))
            near = core | (within[core].mean(axis=0) >= RELATED)
            group.rows, rest = rows[cluster[near]].tolist(), cluster[~near]
            clusters += [rest[part] for part in _clusters(within[~near][:, ~near], smallest)]
        if len(group.rows) >= smallest:
            yield group


def _clusters(cosines: Floats, smallest: float) -> list[Ints]:
    """Return clusters of positions, from average linkage cut where it joins two subjects."""
    if len(cosines) < smallest:
        return []
    positions = np.arange(len(cosines))
    distances = (1 - cosines[positions[:, None] < positions]).clip(0)
    branches = [_Branch(1, 0, [[position]]) for position in positions.tolist()]
    for first, second, distance, _ in linkage(distances, "average").tolist():
        one, other, cosine = branches[int(first)], branches[int(second)], 1 - distance
        clusters = one.clusters + other.clusters
        if len(clusters) == 2 and _on_one_subject(one, other, cosine, smallest):
            clusters = [clusters[0] + clusters[1]]
        total = one.total_cosine + other.total_cosine + cosine * one.size * other.size
        branches.append(_Branch(one.size + other.size, total, clusters))
    return [np.sort(cluster) for cluster in branches[-1].clusters if len(cluster) >= smallest]


def _on_one_subject(one: _Branch, other: _Branch, cosine: float, smallest: float) -> bool:
    if cosine < _UNRELATED:
        return False
    if cosine >= RELATED or min(one.size, other.size) < smallest:
        return True
    return cosine >= _LEAST_COHESION * math.sqrt(one.mean_cosine * other.mean_cosine)
