"""Three topic lists, of sizes 10 : 3 : 1, as one reader. Does the smallest get its share?"""

import random
from collections.abc import Iterator, Sequence

import numpy as np

from citewire.evaluation import measures
from citewire.evaluation.lists import replays
from citewire.evaluation.replay import Period, Reader
from citewire.evaluation.trial import Row, Trial
from citewire.model.paper import Paper
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Request

_SIZES = (50, 15, 5)
_WEEKS = 4
_ON_THE_SUBJECT = 10
"""A paper serves an interest if it is on its list, or among so many of the best for it alone."""


def measure(trial: Trial, papers: Sequence[Paper], months: Sequence[Period]) -> list[Row]:
    """Counts the weekly digests in which the smallest list has a relevant paper."""
    served, hit, gains = [], [], []
    for month in months:
        period = replays.weeks_from(month.start, _WEEKS)
        replay = replays.cut(papers, trial.lists, period)
        joined = list(_joined(replay.readers))
        requests = [Request(profile, measures.CUTOFF) for profile, _ in joined]
        smallest = [Profile(None, (), parts[-1].profile.liked) for _, parts in joined]
        for week, ranker in replays.weekly_rankers(replay, period, trial.embeddings):
            trial.progress(f"interests, {week[0].date}")
            arrived = {paper.id for paper in week}
            outcomes = zip(joined, ranker.select(requests), ranker.order(smallest), strict=True)
            for (_, parts), selection, alone in outcomes:
                if wanted := parts[-1].relevant & arrived:
                    digest = [item.id for item in selection.items]
                    hit.append(not wanted.isdisjoint(digest))
                    served.append(hit[-1] or not set(digest).isdisjoint(alone[:_ON_THE_SUBJECT]))
                    relevant = {paper for part in parts for paper in part.relevant & arrived}
                    gains.append(measures.ndcg(digest, relevant))
    means = (float(np.mean(values)) if values else None for values in (gains, served, hit))
    headings = ("ndcg@10", "smallest_served", "smallest_has_a_listed_paper")
    return [
        {"condition": "interests", "digests": len(hit), **dict(zip(headings, means, strict=True))}
    ]


def _joined(readers: Sequence[Reader]) -> Iterator[tuple[Profile, list[Reader]]]:
    """Yields a reader for each topic list as the smallest interest, and its three lists."""
    chance = random.Random(0)
    topical = [r for r in readers if r.source and r.source.kind == replays.TOPIC]
    for smallest in topical:
        large = [r for r in topical if r is not smallest and len(r.profile.liked) >= _SIZES[0]]
        if len(large) >= 2:
            parts = [*chance.sample(large, 2), smallest]
            sized = zip(parts, _SIZES, strict=True)
            liked = [paper for part, size in sized for paper in part.profile.liked[-size:]]
            yield Profile(None, (), liked), parts
