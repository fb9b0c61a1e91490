"""What one rating has changed in a subscriber's list on Today.

Nothing is stored. The list is ranked with and without the rating, so a reload shows the same.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Self

from citewire.model.paper import Paper
from citewire.service.indexing.live_index import as_indexed, published_if_ready
from citewire.service.installation import Installation
from citewire.service.recommendations import today
from citewire.service.recommendations.today import Period
from citewire.service.subscribers.profile import profile_of
from citewire.store import alerts, feedback
from citewire.store.tables.subscribers import SubscriberRow

COMPARED = 100
"""So many papers at the top are followed. One that is then not even on the list has left it."""
_CLEAR_FALL = 3
"""Papers with nearly equal scores change places for any small reason."""


@dataclass(frozen=True, slots=True)
class Move:
    paper: Paper | None
    """None if the visitor may not see which paper it is."""
    before: int
    """Its place without the rating, from 1."""
    after: int | None
    """Its place now, or None if it has left the list."""


@dataclass(frozen=True, slots=True)
class Effect:
    period: Period
    compared: int
    """How many papers were followed."""
    moves: Sequence[Move]
    """The papers that left or fell, in their former order."""

    @property
    def left(self) -> list[Move]:
        return [move for move in self.moves if move.after is None]

    @property
    def fell(self) -> list[Move]:
        return [move for move in self.moves if move.after is not None]

    def naming_only(self, ids: Collection[str]) -> Self:
        """Returns a copy in which all other papers are only counted."""
        moves = [
            move if move.paper and move.paper.id in ids else replace(move, paper=None)
            for move in self.moves
        ]
        return replace(self, moves=moves)


def effect_of(app: Installation, subscriber: SubscriberRow, paper_id: str) -> Effect | None:
    """Returns what the rating and its reason have moved, or None while the index is not ready.

    The list is the week's, or the month's if only that has the rated paper.
    """
    with app.database.read() as session:
        if not (indexed := published_if_ready(app, session)):
            return None
        rated = {paper_id, *as_indexed(session, indexed.index, [paper_id])}
        periods = today.periods_of(app, session, indexed)
        having = (p for p in (Period.WEEK, Period.MONTH) if not rated.isdisjoint(periods.keys[p]))
        period = next(having, Period.WEEK)
        keys = periods.keys[period]
        profile = profile_of(session, indexed.index, subscriber, keys, exclude_sent=False)
        # The rated paper is left out of both lists, so that its own going moves no other.
        unrated = replace(
            profile,
            irrelevant=[key for key in profile.irrelevant if key not in rated],
            excluded={*profile.excluded, *rated},
        )
        verdict = feedback.on_papers(session, subscriber.id, [paper_id]).get(paper_id)
        theirs = alerts.of(session, subscriber.id)
        others = [alert for alert in theirs if not (verdict and alert.query == verdict.mute)]
        readers = [today.reader_of(unrated, others), today.reader_of(profile, theirs)]
        before, after = today.rankings(app, session, indexed, periods.rounds(keys), readers)
    places = {item.paper.id: place for place, item in enumerate(after.items(), 1)}
    moves = [
        Move(item.paper, place, places.get(item.paper.id))
        for place, item in enumerate(before.items()[:COMPARED], 1)
    ]
    changed = [m for m in moves if m.after is None or m.after >= m.before + _CLEAR_FALL]
    return Effect(period, len(moves), changed)
