"""What each further reader costs: a digest of ten with reasons, against the peer's ranking.

python -m benchmarks.readers [CORPORA]
"""

import datetime
import random
import tempfile
import zlib
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.ratios import corpus, peer_seconds, report, timed
from citewire.evaluation.replay import Period, Reader, Replay
from citewire.index.embeddings import Embeddings
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Request

_READERS = 400
_PEERS_READERS = 30


def last_week(papers):
    """The readers are a sample of those with at least three earlier papers."""
    last = datetime.date.fromisoformat(max(paper.date for paper in papers))
    since = str(last - datetime.timedelta(6))
    known, written = [paper for paper in papers if paper.date < since], defaultdict(list)
    for paper in known:
        for author in paper.authors:
            written[author.key].append(paper.id)
    profiles = [Profile(key, own) for key, own in written.items() if len(own) >= 3]
    readers = [Reader(p, frozenset()) for p in random.Random(0).sample(profiles, _READERS)]
    return Replay(known, [paper for paper in papers if paper.date >= since], readers)


def generated_vector(text):
    """As wide as the default model's, and as alike on average as unrelated abstracts' are."""
    return np.random.default_rng(zlib.crc32(text.encode())).normal(0.65, 1, 384)


def measure(name, replay, must, aim):
    first, *further = (Request(reader.profile, 10) for reader in replay.readers)
    with tempfile.TemporaryDirectory() as folder:
        embeddings = Embeddings(generated_vector, Path(folder, "vectors"))
        theirs = (paper for reader in replay.readers for paper in reader.profile.own)
        embeddings.of_papers(replay.index, replay.index.rows(theirs))
        ranker = replay.ranker("blend", embeddings)
        ranker.select([first])
        _, ours = timed(ranker.select, further)
    _, theirs = peer_seconds(replay.known, replay.arrivals, replay.readers[:_PEERS_READERS])
    what = f"Each further reader, {name}, {len(replay.arrivals):,} arrivals"
    report(what, ours / len(further), theirs, must, aim)


if __name__ == "__main__":
    measure("hep-th", Replay.cut(corpus("hep-th"), Period.parse("1997Q4"), 2, _READERS), 45, 100)
    measure("arxiv-cs", last_week(corpus("arxiv-cs")), 150, 400)
