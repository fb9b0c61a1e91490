"""The peer: arxiv-sanity-lite's recipe, a linear SVM for each reader over TF-IDF."""

from collections.abc import Sequence

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.svm import LinearSVC

from citewire.evaluation.replay import Replay
from citewire.index.matrices import Floats
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.ranking.profile import Profile

FEWEST_PAPERS = 100
"""With fewer, next to no term is both common and rare enough for it."""


class Peer:
    """The papers as TF-IDF vectors, on which a model is fitted for each reader."""

    def __init__(self, papers: Sequence[Paper]) -> None:
        vectoriser = TfidfVectorizer(
            strip_accents="unicode",
            stop_words="english",
            ngram_range=(1, 2),
            max_features=20_000,
            min_df=5,
            max_df=0.1,
            sublinear_tf=True,
        )
        texts = (" ".join([p.title, p.abstract, *(a.name for a in p.authors)]) for p in papers)
        try:
            self._vectors = vectoriser.fit_transform(texts)
        except ValueError:
            raise InputError(
                "The peer needs terms that occur in at least 5 papers and at most a tenth of all, "
                f"and these {len(papers)} papers have none. Use a larger corpus or a later window."
            ) from None
        self._ids = np.array([paper.id for paper in papers])

    def scores(self, profile: Profile, visible: int) -> Floats:
        """Scores every paper, by a model that has seen only the first `visible` of them."""
        positive = np.isin(self._ids[:visible], profile.wanted)
        model = LinearSVC(C=0.01, class_weight="balanced", max_iter=10_000, random_state=0)
        model.fit(self._vectors[:visible], positive)
        scores: Floats = model.decision_function(self._vectors)
        return scores


def peer_rankings(replay: Replay) -> list[list[str]]:
    """Returns each reader's order of the arrivals, without their own."""
    papers = [*replay.known, *replay.arrivals]
    peer = Peer(papers)
    bylines = [{author.key for author in paper.authors} for paper in replay.arrivals]
    rankings = []
    for reader in replay.readers:
        scores = peer.scores(reader.profile, len(papers))[len(replay.known) :]
        order = np.argsort(-scores, kind="stable")
        others = [replay.arrivals[i].id for i in order if reader.profile.author not in bylines[i]]
        rankings.append(others)
    return rankings
