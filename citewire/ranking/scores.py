"""The scores of a block of readers, and their explanation."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from citewire.ranking.affinity import Affinity
from citewire.ranking.families import Family
from citewire.ranking.matrices import Flags, Floats, Ints
from citewire.ranking.readers import Readers
from citewire.ranking.reasons import Reasons
from citewire.ranking.selection import Candidates


@dataclass(frozen=True, slots=True)
class Recommendation:
    id: str
    score: float
    why: str
    interest: str | None
    """The name of the interest that it falls under, if any, unless the reader has just one."""
    shares: tuple[tuple[str, float], ...] = ()
    """The families that raised it, the largest first, and their shares of the rise."""
    behind: tuple[str, ...] = ()
    """The reader's papers that are most responsible."""


class Scores:
    """Arrivals are given by their positions in the window."""

    def __init__(self, readers: Readers, parts: Mapping[Family, Floats]) -> None:
        self._readers = readers
        self._families = list(parts)
        self._parts = np.stack(list(parts.values()), axis=1)
        """(readers, families, arrivals)."""
        self._totals = self._parts.sum(axis=1)
        for reader, profile in enumerate(readers.profiles):
            if any(interest.strength != 1 for interest in profile.interests):
                self._totals[reader] += self.affinity.bonus(reader)

    @cached_property
    def affinity(self) -> Affinity:
        return Affinity(self._readers)

    @cached_property
    def _fit(self) -> Flags:
        return self.affinity.fit()

    def order(self, reader: int) -> Ints:
        """All that the reader may be offered, best first."""
        order = np.argsort(-self._totals[reader], kind="stable")
        allowed: Ints = order[~self._readers.barred[reader, order]]
        return allowed

    def candidates(self, reader: int, followed: Flags) -> Candidates:
        order = self.order(reader)
        order = order[((self.affinity.strength(reader) > 0) | followed)[order]]
        topics = self.affinity.nearest[reader, order]
        return Candidates(order, topics, self._fit[reader, order], followed[order])

    def explained(self, reader: int, picks: Ints) -> list[Recommendation]:
        window = self._readers.window
        topics, under = self.affinity.topics[reader], self.affinity.under[reader, picks]
        several = sum(topic.strength > 0 for topic in topics) > 1
        reasons = Reasons(self._readers, reader, picks)
        rises = self._parts[reader][:, picks].T.tolist()
        explained = []
        for pick, (arrival, topic) in enumerate(zip(picks, under, strict=True)):
            raised = [(f, x) for f, x in zip(self._families, rises[pick], strict=True) if x > 0]
            raised.sort(key=lambda pair: -pair[1])
            rise = sum(amount for _, amount in raised)
            named = several and topic >= 0 and topics[topic].strength > 0
            explained.append(
                Recommendation(
                    id=window.index.ids[window.arrivals[arrival]],
                    score=float(self._totals[reader, arrival]),
                    why=reasons.why(pick, [family for family, _ in raised]),
                    interest=topics[topic].name if named else None,
                    shares=tuple((family.value, amount / rise) for family, amount in raised),
                    behind=reasons.behind(pick),
                )
            )
        return explained
