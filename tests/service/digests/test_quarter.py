"""The simulated quarter, cut to three weeks of the demo's fictional papers."""

from datetime import timedelta

from citewire.daemon.demo import fiction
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
