"""The papers of `reviews.jsonl.gz`, dealt out to fictional journals: one for each review."""

from collections import defaultdict
from dataclasses import replace
from datetime import timedelta

from citewire.formats.corpus import read_corpus
from tests.fictional import issn


def review_journals(path, first_day, days):
    """Return each journal's papers by its name, such as "Journal of Asylum Detention".

    They are dated evenly over the days. Each has a DOI, a PMID and its journal's two ISSNs.
    """
    by_review = defaultdict(list)
    for paper in read_corpus(path)[0]:
        by_review[paper.id.split(":")[1]].append(paper)
    journals = {}
    for number, (review, papers) in enumerate(sorted(by_review.items()), 1):
        name = f"Journal of {review.replace('-', ' ').title()}"
        journals[name] = [
            replace(
                paper,
                id=f"10.5555/{review}.{place}",
                aliases=(f"pmid:{90_000_000 + 1000 * number + place}",),
                date=str(first_day + timedelta(days=place * days // len(papers))),
                venue=name,
                issns=(issn(2 * number), issn(2 * number + 1)),
            )
            for place, paper in enumerate(papers)
        ]
    return journals
