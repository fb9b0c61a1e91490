"""A month of journals made of real papers, followed by readers from mixed fields.

python -m benchmarks.month reviews.jsonl.gz 200
"""

import sys
import tempfile
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

from tests.month import simulate
from tests.quarter import INTERVALS
from tests.review_journals import review_journals

START, DAYS, EARLIER_DAYS = date(2026, 9, 1), 30, 150
# Without keys: OpenAlex's credits, of which a list takes one, and Citewire's own budgets.
BUDGETS = {"openalex": 1000, "crossref": 10_000, "europe_pmc": 10_000}


def main(corpus, subscribers):
    first_day = START - timedelta(days=EARLIER_DAYS)
    journals = review_journals(Path(corpus), first_day, EARLIER_DAYS + DAYS)
    with tempfile.TemporaryDirectory() as home:
        outcome = simulate(journals, int(subscribers), START, DAYS, Path(home))

    print(
        f"{len(journals)} journals, and {outcome.catalog_size:,} papers in the catalog at the end"
    )
    print(f"Papers of the month, by how often they arrived: {_by_count(outcome.arrived)}")
    print(
        f"Followed journals' papers, by how often a reader got them: {_by_count(outcome.delivered)}"
    )
    print(f"Papers that a reader's digests chose twice: {outcome.ranked_twice}")
    total = Counter(visit.service for visit in outcome.requests)
    daily = Counter((visit.service, visit.time.date()) for visit in outcome.requests)
    for service, gap in outcome.shortest_gaps().items():
        print(
            f"{service}: {total[service]:,} requests, {outcome.joining[service]:,} of them on "
            f"joining, {max(n for (s, _), n in daily.items() if s == service):,} on the busiest "
            f"day (budget: {BUDGETS.get(service, 'none')}), at least {gap:.1f} s apart "
            f"(limit: {INTERVALS[service]})"
        )


def _by_count(times):
    return dict(sorted(Counter(times.values()).items()))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
