"""A quarter of a real corpus, served day by day by sources that misbehave.

python -m benchmarks.quarter hep-th.jsonl.gz 1997-10-01 100
"""

import random
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

from citewire.evaluation.measures import CUTOFF, interval, ndcg, resampled_means
from citewire.formats.corpus import read_corpus
from citewire.index.index import Index
from citewire.ranking.author_lookup import AuthorLookup
from citewire.ranking.ranker import Ranker
from tests.quarter import INTERVALS, simulate

WEEKS = 13
HORIZON = timedelta(days=730)


def relevant_papers(papers, start, end):
    """By author with an earlier paper, the quarter's papers of others that they later cite."""
    quarter = {p.id for p in papers if str(start) < p.date <= str(end)}
    cited, own, known = defaultdict(set), defaultdict(set), set()
    for paper in papers:
        for author in paper.authors:
            own[author.name].add(paper.id)
            if paper.date < str(start):
                known.add(author.name)
            elif str(end) < paper.date <= str(end + HORIZON):
                cited[author.name] |= quarter.intersection(paper.references or ())
    return {name: found for name in sorted(known) if (found := cited[name] - own[name])}


def ranked_from_whole_corpus(papers, readers, after, until):
    """What `citewire rank` gives for one digest's papers, their references withheld."""
    arrivals = [replace(p, references=None) for p in papers if after < p.date <= until]
    visible = [p for p in papers if p.date <= after] + arrivals
    roll = AuthorLookup(visible, min(paper.date for paper in arrivals))
    ranker = Ranker(Index.build(visible), [paper.id for paper in arrivals])
    rankings = ranker.rank(list(map(roll.profile, readers)), CUTOFF)
    return {name: [r.id for r in best] for name, best in zip(readers, rankings, strict=True)}


def scores(papers, relevant, digests):
    """By reader, the summed nDCG as mailed, by score alone and from `citewire rank`; the count."""
    dated, weeks = {paper.id: paper.date for paper in papers}, defaultdict(dict)
    for name, theirs in digests.items():
        for last, digest in pairwise(theirs):
            period = str(last.created_at.date()), str(digest.created_at.date())
            weeks[period][name] = digest
    sums = defaultdict(lambda: np.zeros(4))
    for (after, until), mailed in weeks.items():
        ranked = ranked_from_whole_corpus(papers, list(mailed), after, until)
        for name, digest in mailed.items():
            if wanted := {paper for paper in relevant[name] if after < dated[paper] <= until}:
                by_score = sorted([*digest.items, *digest.runners_up], key=lambda i: -i.score)
                ours = ([item.paper.id for item in items] for items in (digest.items, by_score))
                sums[name] += *(ndcg(ranking, wanted) for ranking in (*ours, ranked[name])), 1
    return np.array(list(sums.values())).T


def print_requests(outcome, subscribers, weeks):
    total = Counter(visit.service for visit in outcome.requests)
    daily = Counter((visit.service, visit.time.date()) for visit in outcome.requests)
    for service, gap in outcome.shortest_gaps().items():
        joining = outcome.joining[service]
        print(
            f"{service}: {joining / subscribers:.2f} requests a new subscriber, "
            f"{(total[service] - joining) / weeks:.0f} a week, "
            f"{max(n for (s, _), n in daily.items() if s == service)} on the busiest day, "
            f"at least {gap:.1f} s apart (limit: {INTERVALS[service]})"
        )


def main(corpus, first_day, subscribers):
    papers, _ = read_corpus(Path(corpus))
    start = date.fromisoformat(first_day)
    end = start + timedelta(weeks=WEEKS)
    relevant = relevant_papers(papers, start, end)
    readers = random.Random(0).sample(list(relevant), int(subscribers))
    served = [paper for paper in papers if paper.date <= str(end)]
    with tempfile.TemporaryDirectory() as home:
        outcome = simulate(served, readers, start, WEEKS, Path(home))

    times = Counter(outcome.arrived[p.id] for p in served if p.date >= first_day)
    print(f"Papers of the quarter, by how often they arrived: {dict(times)}")
    print(f"Papers sent to a reader twice: {outcome.repeats()}")
    print(f"In the catalog at the end: {outcome.catalog_size:,} of {len(served):,} papers")
    print_requests(outcome, len(readers), WEEKS)
    mailed, by_score, ranked, counts = scores(served, relevant, outcome.digests)
    print(f"Digests with a relevant paper to find: {counts.sum():.0f}")
    print(f"nDCG@10 of citewire rank: {ranked.sum() / counts.sum():.3f}")
    for label, sums in (("as mailed", mailed), ("by score, before variety", by_score)):
        low, high = interval(resampled_means(sums) / resampled_means(ranked))
        print(
            f"nDCG@10 {label}: {sums.sum() / counts.sum():.3f}, "
            f"{sums.sum() / ranked.sum():.0%} of that (95%: {low:.0%} to {high:.0%})"
        )


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
