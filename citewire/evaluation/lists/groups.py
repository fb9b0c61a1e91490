"""Groups of five reading lists, against the peer trained on the union of the five."""

import random
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from statistics import fmean

from citewire.evaluation.digests import PEER
from citewire.evaluation.lists import replays
from citewire.evaluation.peer import peer_rankings
from citewire.evaluation.replay import Period, Reader, Replay
from citewire.evaluation.trial import Row, Trial
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Request
from citewire.ranking.selection.group import share_places, wishes_of

_GROUPS, _MEMBERS, _PLACES, _RUNNERS_UP = 15, 5, 10, 20


def measure(trial: Trial, papers: Sequence[Paper], months: Sequence[Period]) -> list[Row]:
    """Returns, for each method, the means over random groups and months."""
    outcomes = defaultdict(list)
    for month in months:
        trial.progress(month.name)
        replay = replays.cut(papers, trial.lists, month)
        if len(replay.readers) < _MEMBERS:
            raise InputError(f"A group needs {_MEMBERS} lists with papers in {month.name}.")
        chance = random.Random(0)
        groups = [chance.sample(replay.readers, _MEMBERS) for _ in range(_GROUPS)]
        unions = replace(replay, readers=list(map(_union, groups)))
        for group, ours, peers in zip(
            groups, _digests(replay, trial, groups), peer_rankings(unions), strict=True
        ):
            named = {member for members in ours.values() for member in members}
            outcomes["blend"].append(_outcome(group, ours) | {"named": len(named) / _MEMBERS})
            outcomes[PEER].append(_outcome(group, peers[:_PLACES]))
    return [_row(method, found) for method, found in outcomes.items()]


def _row(method: str, outcomes: Sequence[dict[str, float]]) -> Row:
    means = {name: fmean(outcome[name] for outcome in outcomes) for name in outcomes[0]}
    return {
        "condition": "groups",
        "method": method,
        "groups": len(outcomes),
        "named": None,
        **means,
    }


def _digests(
    replay: Replay, trial: Trial, groups: Sequence[Sequence[Reader]]
) -> list[dict[str, list[int]]]:
    requests = [Request(r.profile, _PLACES, _RUNNERS_UP) for group in groups for r in group]
    selections = replay.ranker("blend", trial.embeddings).select(requests)
    wishes = [[found.id for found in wishes_of(s.items, s.runners_up)] for s in selections]
    starts = range(0, len(wishes), _MEMBERS)
    return [share_places(wishes[start : start + _MEMBERS], _PLACES) for start in starts]


def _union(group: Sequence[Reader]) -> Reader:
    liked = sorted({paper for reader in group for paper in reader.profile.liked})
    return Reader(Profile(None, (), liked), frozenset())


def _outcome(group: Sequence[Reader], digest: Collection[str]) -> dict[str, float]:
    """A member is served if the digest holds a paper that their list went on to hold."""
    served = [not reader.relevant.isdisjoint(digest) for reader in group]
    return {
        "listed papers": sum(any(paper in r.relevant for r in group) for paper in digest),
        "members served": fmean(served),
        "all served": all(served),
    }
