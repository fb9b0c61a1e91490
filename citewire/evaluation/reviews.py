"""The replay of screening decisions: is what a researcher keeps told from what they reject?

Each systematic review is a corpus of its own, with one reader.
"""

import random
from collections.abc import Iterator

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.svm import LinearSVC

from citewire.evaluation import measures
from citewire.evaluation.comparison import CHECKS, Comparison
from citewire.evaluation.replay import Reader, Replay
from citewire.evaluation.trial import Row, Trial
from citewire.model.errors import InputError
from citewire.ranking.profile import Profile

_RATED = "rated"
_KEPT, _REJECTED = 10, 30
"""So many decisions are given as the reader's clicks."""
REPORTED_DRAWS, TRAINING_DRAWS = range(5), range(100, 103)
_KEPT_WEIGHT = 9.8
"""For the peer, the kept papers together weigh so many times as much as the rejected ones."""


def measure(trial: Trial) -> list[Row]:
    """Returns mean average precision over the reviews and draws, beside the peer's."""
    conditions = trial.chosen([_RATED], among=[_RATED, *CHECKS])
    comparison = Comparison(trial, "average_precision", measures.average_precision, peer_rankings)
    for replay in cut(trial, REPORTED_DRAWS):
        comparison.add(replay, _RATED if _RATED in conditions else None, conditions)
    return comparison.rows()


def cut(trial: Trial, draws: range) -> Iterator[Replay]:
    """Yields a replay for each review and seed. The papers that were not drawn are the arrivals."""
    papers = {paper.id: paper for paper in trial.corpus_of(trial.judgements).papers}
    for review in trial.judgements:
        kept = sorted(papers.keys() & review.relevant)
        rejected = sorted(papers.keys() & set(review.irrelevant).difference(kept))
        if len(kept) <= _KEPT or len(rejected) <= _REJECTED:
            raise InputError(
                f"The corpus has {len(kept)} kept and {len(rejected)} rejected papers of "
                f"{review.name!r}. Give more than {_KEPT} and {_REJECTED}, by the corpus's ids."
            )
        trial.progress(review.name)
        for chance in map(random.Random, draws):
            relevant, irrelevant = chance.sample(kept, _KEPT), chance.sample(rejected, _REJECTED)
            given, profile = {*relevant, *irrelevant}, Profile(None, (), (), relevant, irrelevant)
            yield Replay(
                [papers[key] for key in sorted(given)],
                [papers[key] for key in sorted({*kept, *rejected} - given)],
                [Reader(profile, frozenset(kept) - given, review)],
            )


def peer_rankings(replay: Replay) -> list[list[str]]:
    """Orders the arrivals by the default model of ASReview 2, a linear SVM over TF-IDF."""
    [reader], given = replay.readers, len(replay.known)
    vectoriser = TfidfVectorizer(ngram_range=(1, 2), sublinear_tf=True, max_df=0.95)
    vectors = vectoriser.fit_transform(
        f"{paper.title} {paper.abstract}" for paper in (*replay.known, *replay.arrivals)
    )
    kept = np.array([paper.id in reader.profile.relevant for paper in replay.known])
    weights = np.where(kept, _KEPT_WEIGHT / kept.sum(), 1 / (~kept).sum())
    model = LinearSVC(C=0.11, random_state=0).fit(vectors[:given], kept, weights / weights.mean())
    order = np.argsort(-model.decision_function(vectors[given:]), kind="stable")
    return [[replay.arrivals[place].id for place in order]]
