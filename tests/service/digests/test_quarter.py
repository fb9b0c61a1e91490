"""The simulated quarter, cut to a few weeks of the demo's fictional papers."""

from dataclasses import replace
from datetime import timedelta
from itertools import cycle

from citewire.daemon.demo import fiction
from tests.promises import HARDSHIPS, Trial
from tests.quarter import INTERVALS, simulate
from tests.world import START, as_published


def test_through_downtime_and_failures_every_paper_arrives_once_and_no_limit_is_broken(
    literature, tmp_path
):
    papers, start = as_published(literature), START.date() - timedelta(weeks=3)

    outcome = simulate(papers, [fiction.READER], start, 3, tmp_path / "home")

    assert {outcome.arrived[paper.id] for paper in papers if paper.date >= str(start)} == {1}
    assert [bool(digest.items) for digest in outcome.digests[fiction.READER]] == [True] * 4
    assert outcome.repeats() == 0
    assert all(gap >= INTERVALS[service] for service, gap in outcome.shortest_gaps().items())


def test_every_citation_and_every_hit_of_an_alert_is_delivered_once(literature, tmp_path):
    start = START.date() - timedelta(weeks=3)
    papers = _all_citing_the_reader(as_published(literature), str(start))
    trial = Trial(papers, [fiction.READER], start, START.date(), alerts=7, seed=1)

    outcome = simulate(trial.papers, [fiction.READER], start, 5, tmp_path / "home", trial)

    citations, hits, faults = trial.tally(outcome.digests)
    assert faults == []
    assert [kind for kind in ("once", "old", "quoted", *HARDSHIPS) if not citations[kind]] == []
    assert hits["once"] == hits["owed"] > 0


def _all_citing_the_reader(papers, since):
    """Every new paper cites one of theirs."""
    own = [p.id for p in papers if p.date < since and fiction.READER in [a.name for a in p.authors]]
    return [
        replace(paper, references=tuple(sorted({key, *(paper.references or ())})))
        if paper.date > since
        else paper
        for paper, key in zip(papers, cycle(own), strict=False)
    ]
