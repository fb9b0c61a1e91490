"""The scores of a block of readers. The order, the badge and the reason all come from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from operator import itemgetter

import numpy as np
from scipy.special import logit

from citewire.index.matrices import Floats, Ints, row_sizes
from citewire.model.digest import Match
from citewire.ranking.explain.evidence import Evidence, evidence_for
from citewire.ranking.explain.reasons import Reasons
from citewire.ranking.families import Family
from citewire.ranking.reader.readers import Readers
from citewire.ranking.selection.interest_match import InterestMatch
from citewire.ranking.selection.slots import Candidates

_GOOD, _STRONG = logit([0.023, 0.3])
"""The chances, as the blend estimates them, from which a match is good and strong."""
_ON_AN_INTEREST, _STEEP = 0.16, 50
"""An arrival this similar to one interest is a good match, however large the other interests are.

That floor falls steeply below this similarity, and hardly rises above it.
"""
_NEAR_THE_FIELD, _MANY_VOTES = 1.0, 30
"""What the subject must add to the score of a much read paper, and the votes that it needs."""


@dataclass(frozen=True, slots=True)
class Recommendation:
    id: str
    score: float
    why: str
    interest: str | None
    """The name of the interest that it is about, if any, unless the reader has just one."""
    shares: tuple[tuple[str, float], ...] = ()
    """The families that raised it, the largest first, and their shares of the rise."""
    behind: tuple[str, ...] = ()
    """The reader's papers that are most responsible."""
    match: Match | None = None
    people: tuple[str, ...] = ()
    """The names of those of its authors who are most responsible for the share of `PEOPLE`."""


class Scores:
    """Arrivals are given by their positions in the window."""

    def __init__(
        self, readers: Readers, parts: Mapping[Family, Floats], level: Floats | None
    ) -> None:
        """With each reader's `level`, the parts sum to log odds. Without, no match is judged."""
        self._readers, self._calibrated = readers, level is not None
        self._families = list(parts)
        self._parts = np.stack(list(parts.values()), axis=1)
        """(readers, families, arrivals)."""
        self._totals = self._parts.sum(axis=1) + (0 if level is None else level[:, None])
        for reader, profile in enumerate(readers.profiles):
            if self._calibrated and len(readers.topics[reader]) > 1:
                beyond = self.interest_match.closeness[reader] - _ON_AN_INTEREST
                least = _GOOD + np.minimum(beyond, _STEEP * beyond)
                np.maximum(self._totals[reader], least, out=self._totals[reader])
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

    def totals(self, reader: int, arrivals: list[int]) -> list[float]:
        scores: list[float] = self._totals[reader, arrivals].tolist()
        return scores

    def candidates(self, reader: int) -> Candidates:
        match, order = self.interest_match, self.order(reader)
        order = order[(match.strength(reader) > 0)[order]]
        model = self._readers.model
        if reader in model.on_topic and not row_sizes(model.papers)[reader]:
            # Topics are all that is known of this reader, so nothing else can suit them.
            order = order[(model.on_topic[reader].overall > 0)[order]]
        topics, closeness = match.nearest[reader, order], match.closeness[reader, order]
        good = self._totals[reader, order] >= _GOOD
        return Candidates(order, topics, good, closeness)

    def much_read(self, reader: int, offered: Ints) -> list[int]:
        """Returns the most voted of those arrivals near the reader's field, if many voted."""
        window = self._readers.window
        votes = window.index.votes[window.arrivals[offered]]
        near = self._parts[reader, self._families.index(Family.TEXT), offered] >= _NEAR_THE_FIELD
        votes = votes * near * (votes >= _MANY_VOTES)
        return [offered.item(votes.argmax())] if votes.any() else []

    def explained(self, picks: Sequence[Ints]) -> list[list[Recommendation]]:
        """Returns a recommendation for each pick of every reader of the block."""
        linked = enumerate(evidence_for(self._readers, picks))
        return [list(self._explain(reader, picks[reader], links)) for reader, links in linked]

    def outlined(self, reader: int, picks: Ints) -> list[Recommendation]:
        """Returns recommendations without their reasons, which cost far more than the rest."""
        ids, found = self._readers.window.ids, []
        for arrival, score in zip(
            picks.tolist(), self._totals[reader, picks].tolist(), strict=True
        ):
            match = _match_at(score) if self._calibrated else None
            interest = (
                None if match is Match.LOOSE else self.interest_match.heading(reader, arrival)
            )
            found.append(Recommendation(ids[arrival], score, "", interest, match=match))
        return found

    def _explain(
        self, reader: int, picks: Ints, links: Sequence[Evidence]
    ) -> Iterator[Recommendation]:
        reasons = Reasons(self._readers, reader)
        id_of = cache(self._readers.window.index.ids.__getitem__)
        rises = self._parts[reader][:, picks].T.clip(0)
        for arrival, evidence, found, shares in zip(
            picks.tolist(),
            links,
            self.outlined(reader, picks),
            (rises / (rises.sum(axis=1, keepdims=True) + 1e-30)).tolist(),
            strict=True,
        ):
            raised = [(f, share) for f, share in zip(self._families, shares, strict=True) if share]
            raised.sort(key=itemgetter(1), reverse=True)
            families = [family for family, _ in raised]
            yield replace(
                found,
                why=reasons.why(arrival, evidence, families, found.match, found.interest),
                shares=tuple(raised),
                behind=tuple(map(id_of, evidence.behind)),
                people=reasons.nearest_authors(arrival) if Family.PEOPLE in families else (),
            )


def _match_at(score: float) -> Match:
    return Match.STRONG if score >= _STRONG else Match.GOOD if score >= _GOOD else Match.LOOSE
