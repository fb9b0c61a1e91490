"""The replay of the watch, on a fictional literature."""

from dataclasses import replace

import pytest

from citewire.evaluation import watch
from citewire.evaluation.replay import Period
from citewire.evaluation.tasks import TASKS
from citewire.evaluation.trial import Corpus, Trial
from citewire.model.errors import InputError
from tests.fictional import paper
from tests.ranking.test_watch import literature

PAPERS = literature(40, months=6)
MARCH = Period.parse("2026-03-01..2026-03-15")
DRAFTS = watch.drafts_of(PAPERS, MARCH)


def test_later_papers_change_nothing_that_was_mailed_before_them():
    def mailed_by_april(papers):
        early = {paper.id for paper in papers if paper.date < "2026-04-20"}
        return {pair for pair in watch.replay(papers, DRAFTS, None).mailed if pair[1] in early}

    copies = [replace(d, id=f"{d.id}.{n}", date="2026-05-01") for d in DRAFTS for n in range(9)]
    assert mailed_by_april(PAPERS) == mailed_by_april(PAPERS + copies) != set()


def test_a_mailed_paper_counts_as_found_if_three_papers_cite_it_with_the_draft():
    mailed = sorted(watch.replay(PAPERS, DRAFTS, None).mailed)
    citers = [
        replace(paper(f"citer{n}.{copy}", "Later"), date="2027", references=pair)
        for n, pair in enumerate(mailed[:5])
        for copy in range(3 if n else 2)
    ]
    trial = Trial([Corpus("fiction", PAPERS + citers, [MARCH], 1)], conditions=["full"])

    [row] = TASKS["watch"](trial)

    assert (row["drafts"], row["found"]) == (len(DRAFTS), 4)
    assert row["papers_a_month"] == pytest.approx(len(mailed) / len(DRAFTS) / 3, rel=0.02)


def test_a_window_without_90_days_after_it_is_refused():
    with pytest.raises(InputError, match="90 days of later papers"):
        watch.drafts_of(PAPERS, Period.parse("2026-06"))
