"""The simulated month, cut to a week of three fictional journals."""

from tests.fictional import issn
from tests.journals import article
from tests.month import simulate
from tests.quarter import INTERVALS
from tests.world import START


def test_every_paper_of_a_readers_journals_comes_once_and_no_limit_is_broken(tmp_path):
    journals = {
        name: [
            article(100 * n + day, day, venue=name, issns=(issn(2 * n), issn(2 * n + 1)))
            for day in range(-20, 7, 2)
        ]
        for n, name in enumerate(["Moss Letters", "Fern Reports", "Lichen Review"], 1)
    }

    outcome = simulate(journals, 2, START.date(), 7, tmp_path / "home")

    assert list(outcome.arrived.values()) == [1] * 12
    assert list(outcome.delivered.values()) == [1] * 16
    assert outcome.ranked_twice == 0
    gaps = outcome.shortest_gaps()
    assert {"crossref", "europe_pmc", "biorxiv", "journal"} <= gaps.keys()
    assert all(gap >= INTERVALS[service] for service, gap in gaps.items())
