"""The peer: arxiv-sanity-lite's recipe, a linear SVM for each reader over TF-IDF."""

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.svm import LinearSVC

from citewire.evaluation.replay import Replay
from citewire.model.errors import InputError


def peer_rankings(replay: Replay) -> list[list[str]]:
    papers = [*replay.known, *replay.arrivals]
    vectoriser = TfidfVectorizer(
        strip_accents="unicode",
        stop_words="english",
        ngram_range=(1, 2),
        max_features=20_000,
        min_df=5,
        max_df=0.1,
        sublinear_tf=True,
    )
    try:
        vectors = vectoriser.fit_transform(
            " ".join([p.title, p.abstract, *(author.name for author in p.authors)]) for p in papers
        )
    except ValueError:
        raise InputError(
            "The peer needs terms that occur in at least 5 papers and at most a tenth of all, "
            f"and these {len(papers)} papers have none. Use a larger corpus or a later window."
        ) from None
    ids = np.array([paper.id for paper in papers])
    arrived = vectors[len(replay.known) :]
    bylines = [{author.key for author in paper.authors} for paper in replay.arrivals]

    rankings = []
    for reader in replay.readers:
        model = LinearSVC(C=0.01, class_weight="balanced", max_iter=10_000, random_state=0)
        scores = model.fit(vectors, np.isin(ids, reader.profile.own)).decision_function(arrived)
        order = np.argsort(-scores, kind="stable")
        others = [replay.arrivals[i].id for i in order if reader.profile.author not in bylines[i]]
        rankings.append(others)
    return rankings
