"""Readers start from three papers, get a digest of ten each week, and mark its papers."""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from citewire.evaluation import measures
from citewire.evaluation.lists import replays
from citewire.evaluation.peer import Peer
from citewire.evaluation.replay import Period, Reader, Replay
from citewire.evaluation.trial import Row, Trial
from citewire.index.matrices import Floats
from citewire.model.paper import Paper
from citewire.ranking.profile import Profile

_WEEKS = 12
_NONE, _RIGHT, _PEER = "no clicks", "all marked", "peer, all marked"


@dataclass(frozen=True)
class _Habit:
    marked: float = 1
    """The share of a digest's papers that get a mark."""
    wrong: float = 0

    def after(
        self, profile: Profile, digest: Sequence[str], wanted: frozenset[str], chance: random.Random
    ) -> Profile:
        """Returns the profile with this digest's marks."""
        relevant, irrelevant = list(profile.relevant), list(profile.irrelevant)
        for paper in digest:
            if chance.random() < self.marked:
                liked = (paper in wanted) != (chance.random() < self.wrong)
                (relevant if liked else irrelevant).append(paper)
        return replace(profile, relevant=relevant, irrelevant=irrelevant)


_HABITS = {
    _NONE: _Habit(marked=0),
    _RIGHT: _Habit(),
    "one in three marked": _Habit(marked=1 / 3),
    "one in five wrong": _Habit(wrong=0.2),
}


def measure(trial: Trial, papers: Sequence[Paper], months: Sequence[Period]) -> list[Row]:
    """Returns mean nDCG@10 over all digests that could hold a relevant paper."""
    gains: defaultdict[str, list[float]] = defaultdict(list)
    for month in months:
        period = replays.weeks_from(month.start, _WEEKS)
        replay = replays.cut(papers, trial.lists, period)
        readers = list(map(replays.with_three_papers, replay.readers))
        profiles = {name: [reader.profile for reader in readers] for name in (*_HABITS, _PEER)}
        peer, chance = _WeeklyPeer(replay), random.Random(0)
        for week, ranker in replays.weekly_rankers(replay, period, trial.embeddings):
            trial.progress(f"clicks, {week[0].date}")
            for name, current in profiles.items():
                orders = peer.order(current, week) if name == _PEER else ranker.order(current)
                digests = [order[: measures.CUTOFF] for order in orders]
                gains[name] += _gains(digests, readers, week)
                current[:] = [
                    _HABITS.get(name, _Habit()).after(profile, digest, reader.relevant, chance)
                    for profile, digest, reader in zip(current, digests, readers, strict=True)
                ]
    means = {name: float(np.mean(values)) for name, values in gains.items()}
    return [
        {
            "condition": "clicks",
            "clicks": name,
            "digests": len(gains[name]),
            "ndcg@10": ndcg,
            "ratio_to_no_clicks": measures.ratio(ndcg, means[_NONE]),
            "ratio": measures.ratio(ndcg, means[_PEER]) if name in (_RIGHT, _PEER) else None,
        }
        for name, ndcg in means.items()
    ]


def _gains(
    digests: Sequence[Sequence[str]], readers: Sequence[Reader], week: Sequence[Paper]
) -> list[float]:
    arrived = {paper.id for paper in week}
    wanted = (reader.relevant & arrived for reader in readers)
    return [measures.ndcg(d, theirs) for d, theirs in zip(digests, wanted, strict=True) if theirs]


class _WeeklyPeer:
    """Fits a reader's model again whenever they have a new relevant paper.

    Its vocabulary comes from all twelve weeks, which is in its favour.
    """

    def __init__(self, replay: Replay) -> None:
        self._peer = Peer([*replay.known, *replay.arrivals])
        self._visible = len(replay.known)
        self._scores: dict[tuple[str, ...], Floats] = {}

    def order(self, profiles: Sequence[Profile], week: Sequence[Paper]) -> list[list[str]]:
        places = slice(self._visible, self._visible + len(week))
        self._visible, earlier, self._scores = places.stop, self._scores, {}
        orders = []
        for profile in profiles:
            key = (*profile.liked, *profile.relevant)
            scores = earlier[key] if key in earlier else self._peer.scores(profile, self._visible)
            self._scores[key] = scores
            orders.append([week[i].id for i in np.argsort(-scores[places], kind="stable")])
        return orders
