"""`citewire evaluate --task lists`."""

from collections.abc import Collection, Sequence

from citewire.evaluation import measures
from citewire.evaluation.comparison import CHECKS, Comparison
from citewire.evaluation.lists import clicks, groups, interests, matches, replays
from citewire.evaluation.peer import peer_rankings
from citewire.evaluation.replay import Period
from citewire.evaluation.trial import Row, Trial
from citewire.model.paper import Paper

_WHOLE, _THREE = "whole", "three"
_SLOW = {
    "clicks": clicks.measure,
    "interests": interests.measure,
    "matches": matches.measure,
    "groups": groups.measure,
}


def measure(trial: Trial) -> list[Row]:
    """Returns the rows of each condition. The slow ones run only when named."""
    conditions = trial.chosen([_WHOLE, _THREE], among=[_WHOLE, _THREE, *CHECKS, *_SLOW])
    papers, months = replays.listed_corpus(trial).papers, replays.reported_months(trial)
    monthly = [name for name in conditions if name not in _SLOW]
    rows = _monthly(trial, papers, months, monthly) if monthly else []
    for name in conditions:
        if name in _SLOW:
            rows += _SLOW[name](trial, papers, months)
    return rows


def _monthly(
    trial: Trial, papers: Sequence[Paper], months: Sequence[Period], conditions: Collection[str]
) -> list[Row]:
    """Ranks each month's papers from a reader's whole earlier list, or from three papers."""
    comparison = Comparison(trial, "ndcg@10", measures.ndcg, peer_rankings)
    for month in months:
        trial.progress(month.name)
        replay = replays.cut(papers, trial.lists, month)
        comparison.add(replay, _WHOLE if _WHOLE in conditions else None, conditions)
        if _THREE in conditions:
            comparison.add(replay.read_by(map(replays.with_three_papers, replay.readers)), _THREE)
    return comparison.rows()
