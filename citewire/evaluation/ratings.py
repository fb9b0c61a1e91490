"""The replay of an installation's own ratings: are a person's likes put above their dislikes?"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from scipy import stats

from citewire.evaluation.digests import PEER
from citewire.evaluation.peer import FEWEST_PAPERS, Peer
from citewire.evaluation.replay import Replay
from citewire.evaluation.trial import Row
from citewire.index.embeddings import Embeddings
from citewire.index.matrices import Floats
from citewire.model.anonymity import FEWEST_PEOPLE
from citewire.model.errors import InputError
from citewire.model.readers import ListedReader
from citewire.ranking.methods import METHODS, method_named

_CITEWIRE = "blend"
_FEWEST_RATINGS = 50


def measure(
    weeks: Iterable[Replay], others: Sequence[str], embeddings: Embeddings | None
) -> list[Row]:
    """Returns for each method the share of pairs in the right order, and Citewire's lead over it.

    A pair is a like and a dislike of one person in one week, as that reader's `source` has them.
    Each person counts equally. With no `others` named, every method is compared.
    """
    methods = list(dict.fromkeys([_CITEWIRE, PEER, *(others or METHODS)]))
    for method in methods[2:]:
        method_named(method)
    right: defaultdict[str, Floats] = defaultdict(lambda: np.zeros(len(methods)))
    pairs, ratings, replayed = Counter[str](), 0, 0
    for week in weeks:
        if len(week.known) + len(week.arrivals) < FEWEST_PAPERS:
            continue
        replayed += 1
        scores = [_scores(week, method, embeddings) for method in methods]
        for person, *theirs in zip(_people(week), *scores, strict=True):
            right[person.name] += [_in_right_order(person, by_paper) for by_paper in theirs]
            pairs[person.name] += len(person.relevant) * len(person.irrelevant)
            ratings += len(person.relevant) + len(person.irrelevant)
    if len(pairs) < FEWEST_PEOPLE or ratings < _FEWEST_RATINGS:
        raise InputError(
            f"The ratings are too few to replay. It takes {_FEWEST_RATINGS} ratings from at least "
            f"{FEWEST_PEOPLE} people, and a person's week counts only if it has both a Relevant "
            "and an Irrelevant. Try again in a few weeks."
        )
    shares = np.array([right[name] / count for name, count in pairs.items()])
    totals = {"people": len(pairs), "weeks": replayed, "ratings": ratings, "pairs": pairs.total()}
    return [totals, *_summaries(methods, shares)]


def _people(week: Replay) -> list[ListedReader]:
    return [reader.source for reader in week.readers if reader.source]


def _scores(week: Replay, method: str, embeddings: Embeddings | None) -> list[dict[str, float]]:
    """Returns each reader's scores for the arrivals, by id."""
    profiles = [reader.profile for reader in week.readers]
    if method != PEER:
        return week.ranker(method, embeddings).scores(profiles)
    papers, ids = [*week.known, *week.arrivals], [paper.id for paper in week.arrivals]
    peer = Peer(papers)
    scores = (peer.scores(profile, len(papers))[len(week.known) :] for profile in profiles)
    return [dict(zip(ids, theirs.tolist(), strict=True)) for theirs in scores]


def _in_right_order(person: ListedReader, scores: Mapping[str, float]) -> float:
    """Counts the pairs in which the liked paper scores higher. A tie counts half."""
    liked, disliked = (
        np.array([scores[key] for key in keys]) for keys in (person.relevant, person.irrelevant)
    )
    return float((liked[:, None] > disliked).sum() + (liked[:, None] == disliked).sum() / 2)


def _summaries(methods: Sequence[str], shares: Floats) -> Iterator[Row]:
    """`shares` is (people, methods), with Citewire first."""
    for method, theirs in zip(methods, shares.T, strict=True):
        gains = shares[:, 0] - theirs
        low, high = _interval(theirs)
        is_other = method != _CITEWIRE
        yield {
            "method": method,
            "right_order": float(theirs.mean()),
            "interval": (max(low, 0.0), min(high, 1.0)),
            "gain": float(gains.mean()) if is_other else None,
            "gain_interval": _interval(gains) if is_other else None,
            "finding": _finding(gains, method) if is_other else _finding(theirs - 0.5, "chance"),
        }


def _finding(gains: Floats, other: str) -> str:
    low, high = _interval(gains)
    if low <= 0 <= high:
        return f"too few ratings to tell Citewire from {other}"
    return f"Citewire does {'better' if low > 0 else 'worse'} than {other}"


def _interval(values: Floats) -> tuple[float, float]:
    """Returns Student's 95% interval of the mean. For few people a bootstrap is too narrow."""
    margin = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return float(values.mean() - margin), float(values.mean() + margin)
