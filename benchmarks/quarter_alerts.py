"""Whether every citation and every hit of 50 alerts is delivered once, in the simulated quarter.

python -m benchmarks.quarter_alerts hep-th.jsonl.gz 1997-01-01 50
"""

import random
import sys
import tempfile
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

from benchmarks.quarter import WEEKS, print_requests, relevant_papers
from citewire.formats.corpus import read_corpus
from tests.promises import Trial
from tests.quarter import simulate

ALERTS = 50
WEEKS_TO_DELIVER = 2
"""What a source learns on the last day is fetched within six days, and mailed within seven more."""


def main(corpus, first_day, subscribers):
    papers, _ = read_corpus(Path(corpus))
    start = date.fromisoformat(first_day)
    end = start + timedelta(weeks=WEEKS)
    readers = random.Random(0).sample(list(relevant_papers(papers, start, end)), int(subscribers))
    trial = Trial(
        [paper for paper in papers if paper.date <= str(end)], readers, start, end, ALERTS
    )
    weeks = WEEKS + WEEKS_TO_DELIVER
    with tempfile.TemporaryDirectory() as home:
        outcome = simulate(trial.papers, readers, start, weeks, Path(home), trial)

    citations, hits, faults = trial.tally(outcome.digests)
    print(f"Cited you: {dict(citations)}")
    print(f"{len(trial.promises) - len(readers)} alerts: {dict(hits)}")
    print(f"Faults: {dict(Counter(kind for kind, *_ in faults))}")
    for fault in faults:
        print(*fault, sep=" | ")
    print_requests(outcome, len(readers), weeks)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
