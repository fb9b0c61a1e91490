"""Is a good match rare for a reader from another field, and usual for the papers on a list?"""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from citewire.evaluation import measures
from citewire.evaluation.lists import replays
from citewire.evaluation.replay import Period, Reader
from citewire.evaluation.trial import Corpus, Row, Trial
from citewire.model.digest import Match
from citewire.model.paper import Paper
from citewire.ranking.profile import Profile

_WEEKS = 4
_AUTHORS = 50
_FEWEST_PAPERS = 3
_LOOKED_AT = 50
_MOST_GOOD = 3


def measure(trial: Trial, papers: Sequence[Paper], months: Sequence[Period]) -> list[Row]:
    """The readers from other fields are authors in the trial's other corpora."""
    foreign = {c.name: _authors(c) for c in trial.corpora if c.papers is not papers}
    theirs = {p.id: p for authors in foreign.values() for written in authors for p in written}
    good: defaultdict[str, list[int]] = defaultdict(list)
    hits: defaultdict[str, Counter[bool]] = defaultdict(Counter)
    for month in months:
        period = replays.weeks_from(month.start, _WEEKS)
        replay = replays.cut(papers, trial.lists, period)
        whole = [r for r in replay.readers if r.source and r.source.kind == replays.TOPIC]
        listed: dict[str, list[Reader]] = {
            "topic lists, whole": whole,
            "topic lists, three papers": list(map(replays.with_three_papers, whole)),
        }
        replay = replace(replay, known=[*theirs.values(), *replay.known])
        for week, ranker in replays.weekly_rankers(replay, period, trial.embeddings):
            trial.progress(f"matches, {week[0].date}")
            for name, authors in foreign.items():
                profiles = [Profile(None, [p.id for p in written]) for written in authors]
                for found in ranker.rank(profiles, _LOOKED_AT):
                    good[name].append(sum(one.match is not Match.LOOSE for one in found))
            for name, readers in listed.items():
                digests = ranker.rank([reader.profile for reader in readers], measures.CUTOFF)
                for reader, digest in zip(readers, digests, strict=True):
                    hits[name].update(
                        r.match is Match.LOOSE for r in digest if r.id in reader.relevant
                    )
    rows: list[Row] = [
        {
            "condition": "matches",
            "readers": f"authors in {name}",
            "good_matches_a_week": float(np.mean(counts)),
            "weeks_with_more_than_three": float(np.mean(np.array(counts) > _MOST_GOOD)),
        }
        for name, counts in good.items()
    ]
    for name, loose in hits.items():
        lost = measures.ratio(loose[True], loose.total())
        rows.append({"condition": "matches", "readers": name, "hits": loose.total(), "loose": lost})
    return rows


def _authors(corpus: Corpus) -> list[list[Paper]]:
    """Returns the papers of each of a seeded sample of authors."""
    written = defaultdict(list)
    for paper in corpus.papers:
        for author in paper.authors:
            written[author.key].append(paper)
    enough = [papers for papers in written.values() if len(papers) >= _FEWEST_PAPERS]
    return random.Random(0).sample(enough, min(_AUTHORS, len(enough)))
