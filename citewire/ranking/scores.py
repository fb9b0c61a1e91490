"""The scores of a block of readers, and their explanation."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from operator import itemgetter

import numpy as np

from citewire.index.matrices import Flags, Floats, Ints
from citewire.model.digest import Match
from citewire.ranking.explain.evidence import Evidence, evidence_for
from citewire.ranking.explain.reasons import Reasons
from citewire.ranking.families import Family
from citewire.ranking.reader.readers import Readers
from citewire.ranking.selection.interest_match import InterestMatch
from citewire.ranking.selection.slots import Candidates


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
    match: Match | None = None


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
                self._totals[reader] += self.interest_match.bonus(reader)

    @cached_property
    def interest_match(self) -> InterestMatch:
        return InterestMatch(self._readers)

    def order(self, reader: int) -> Ints:
        """Returns all that the reader may be offered, best first."""
        totals = self._totals[reader]
        order = np.argsort(-totals)
        if not np.diff(totals[order]).all():  # A stable sort is far slower, and only ties need it.
            order = np.argsort(-totals, kind="stable")
        allowed: Ints = order[~self._readers.barred[reader, order]]
        return allowed

    def candidates(self, reader: int, followed: Flags) -> Candidates:
        order = self.order(reader)
        order = order[((self.interest_match.strength(reader) > 0) | followed)[order]]
        match = self.interest_match
        topics, closeness = match.nearest[reader, order], match.closeness[reader, order]
        return Candidates(order, topics, match.fit()[reader, order], followed[order], closeness)

    def explained(self, picks: Sequence[Ints]) -> list[list[Recommendation]]:
        """Returns a recommendation for each pick of every reader of the block."""
        tied = enumerate(evidence_for(self._readers, picks))
        return [list(self._explain(reader, picks[reader], ties)) for reader, ties in tied]

    def outlined(self, reader: int, picks: Ints) -> list[Recommendation]:
        """Returns recommendations without their reasons, which cost far more than the rest."""
        return [
            Recommendation(key, score, "", interest, match=match)
            for key, score, interest, match, _ in self._outlines(reader, picks)
        ]

    def _outlines(
        self, reader: int, picks: Ints
    ) -> Iterator[tuple[str, float, str | None, Match, Match]]:
        """Yields the id, score, interest and match of each, and its match by subject alone."""
        ids, topics = self._readers.window.ids, self.interest_match.topics[reader]
        names = {place: t.name for place, t in enumerate(topics) if t.name and t.strength > 0}
        for arrival, score, topic, fit, subject in zip(
            picks.tolist(),
            self._totals[reader, picks].tolist(),
            self.interest_match.under[reader, picks].tolist(),
            self.interest_match.fit()[reader, picks].tolist(),
            self.interest_match.by_subject(reader, picks),
            strict=True,
        ):
            match = Match.GOOD if fit and subject is Match.LOOSE else subject
            interest = names.get(topic) if len(names) > 1 and match is not Match.LOOSE else None
            yield ids[arrival], score, interest, match, subject

    def _explain(
        self, reader: int, picks: Ints, ties: Sequence[Evidence]
    ) -> Iterator[Recommendation]:
        reasons = Reasons(self._readers, reader)
        id_of = cache(self._readers.window.index.ids.__getitem__)
        rises = self._parts[reader][:, picks].T.clip(0)
        for arrival, tied, (key, score, interest, match, subject), shares in zip(
            picks.tolist(),
            ties,
            self._outlines(reader, picks),
            (rises / (rises.sum(axis=1, keepdims=True) + 1e-30)).tolist(),
            strict=True,
        ):
            raised = [(f, share) for f, share in zip(self._families, shares, strict=True) if share]
            raised.sort(key=itemgetter(1), reverse=True)
            why = reasons.why(arrival, tied, [family for family, _ in raised], subject)
            behind = tuple(map(id_of, tied.behind))
            yield Recommendation(key, score, why, interest, tuple(raised), behind, match)
