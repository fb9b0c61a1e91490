"""The peer for screening: the default model of ASReview 2, a linear SVM over TF-IDF."""

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.svm import LinearSVC

from citewire.evaluation.replay import Replay

_KEPT_WEIGHT = 9.8
"""The kept papers together weigh so many times as much as the rejected ones."""


def peer_rankings(replay: Replay) -> list[list[str]]:
    """Returns the order of the arrivals for the one reader, who has rated all the known papers."""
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
