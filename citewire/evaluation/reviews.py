"""The replay of screening decisions: is what a researcher keeps told from what they reject?"""

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.svm import LinearSVC

from citewire.evaluation import measures, review_replays
from citewire.evaluation.comparison import CHECKS, Comparison
from citewire.evaluation.replay import Replay
from citewire.evaluation.trial import Row, Trial

_RATED = "rated"
_KEPT_WEIGHT = 9.8
"""For the peer, the kept papers together weigh so many times as much as the rejected ones."""


def measure(trial: Trial) -> list[Row]:
    """Returns mean average precision over the reviews and draws, beside the peer's."""
    conditions = trial.chosen([_RATED], among=[_RATED, *CHECKS])
    comparison = Comparison(trial, "average_precision", measures.average_precision, peer_rankings)
    for replay in review_replays.cut(trial, review_replays.REPORTED_DRAWS):
        comparison.add(replay, _RATED if _RATED in conditions else None, conditions)
    return comparison.rows()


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
