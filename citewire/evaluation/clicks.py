"""Does feedback pay? A window is sent as successive digests, and readers click on each."""

import random
import zlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from citewire.evaluation import measures
from citewire.evaluation.replay import Reader, Replay
from citewire.evaluation.trial import Row, Trial
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker

_DIGESTS = 4
_ERROR_RATES = {"none": None, "right": 0.0, "one in five wrong": 0.2}


def measure(trial: Trial) -> list[Row]:
    """Mean nDCG@10 of the digests after the first, with clicks and without."""
    rows: list[Row] = []
    results: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    for window, condition, replay in trial.replays("full", "withheld"):
        issues = _issues(replay, trial)
        for clicks, wrong in _ERROR_RATES.items():
            results[condition, clicks].append(_later_digests(issues, replay.readers, wrong))
            ndcg, unclicked = results[condition, clicks][-1], results[condition, "none"][-1]
            rows.append(_row(condition, window, clicks, ndcg, unclicked))
    for (condition, clicks), values in results.items():
        if len(values) > 1:
            unclicked = float(np.mean(results[condition, "none"]))
            rows.append(_row(condition, "mean", clicks, float(np.mean(values)), unclicked))
    return rows


def _row(condition: str, window: str, clicks: str, ndcg: float, unclicked: float) -> Row:
    heading = {"condition": condition, "window": window, "clicks": clicks}
    return {**heading, "ndcg@10": ndcg, "ratio": measures.ratio(ndcg, unclicked)}


def _issues(replay: Replay, trial: Trial) -> list[tuple[set[str], Ranker]]:
    """Equal parts in order of date. Each is ranked with the earlier ones known, and no later."""
    papers = sorted(replay.arrivals, key=lambda paper: (paper.date, zlib.crc32(paper.id.encode())))
    issues = []
    for number in range(_DIGESTS):
        start, end = (len(papers) * n // _DIGESTS for n in (number, number + 1))
        part = replace(replay, known=[*replay.known, *papers[:start]], arrivals=papers[start:end])
        issues.append(({p.id for p in part.arrivals}, part.ranker("blend", trial.embeddings)))
    return issues


def _later_digests(
    issues: Sequence[tuple[set[str], Ranker]], readers: Sequence[Reader], wrong: float | None
) -> float:
    """A reader calls relevant what they will cite, and the rest of a digest irrelevant."""
    chance = random.Random(0)
    profiles = [reader.profile for reader in readers]
    gains = []
    for number, (arrivals, ranker) in enumerate(issues):
        shown = [order[: measures.CUTOFF] for order in ranker.order(profiles)]
        for place, (reader, digest) in enumerate(zip(readers, shown, strict=True)):
            if number and (relevant := reader.relevant & arrivals):
                gains.append(measures.ndcg(digest, relevant))
            if wrong is not None:
                liked = {p for p in digest if (p in reader.relevant) != (chance.random() < wrong)}
                profiles[place] = _clicked(profiles[place], liked, set(digest) - liked)
    return float(np.mean(gains or [0]))


def _clicked(profile: Profile, relevant: set[str], irrelevant: set[str]) -> Profile:
    return replace(
        profile,
        relevant=[*profile.relevant, *relevant],
        irrelevant=[*profile.irrelevant, *irrelevant],
    )
