"""Worked by hand from Sugiyama and Kan's equations, on fictional papers."""

from math import exp, log, sqrt

import pytest

from citewire.ranking.profile import Profile
from citewire.ranking.published import citation_context
from citewire.ranking.published.citation_context import Weighting
from tests.fictional import NEW, paper, scored

# Each arrival has one term, so that its score is that term's share of the profile's length.
ARRIVALS = [paper(word, word, date=NEW) for word in ("wing", "tail", "flame", "fog")]


def scores(papers, own, **options):
    return scored(citation_context.prepare, papers + ARRIVALS, Profile(None, own), **options)


def unit(**weights):
    length = sqrt(sum(weight**2 for weight in weights.values()))
    return pytest.approx({p.id: weights.get(p.id, 0) / length for p in ARRIVALS}, abs=1e-5)


@pytest.mark.parametrize(
    ("weighting", "w"), [(Weighting.LC, 1), (Weighting.SIM, 0.5), (Weighting.RPY, 1 / 2.9)]
)
def test_a_reference_counts_by_its_weighting(weighting, w):
    papers = [paper("own", "wing tail", cites="old"), paper("old", "tail flame", date="2023")]
    assert scores(papers, ["own"], weighting=weighting) == unit(wing=1, tail=1 + w, flame=w)


def test_a_junior_keeps_a_neighbour_that_a_senior_prunes():
    cosine = 1 / sqrt(10)
    papers = [
        paper("own", "wing", cites="old"),
        paper("old", "wing flame flame flame"),
        paper("second", "fog"),
    ]
    assert scores(papers, ["own"]) == unit(wing=1 + cosine / 4, flame=3 * cosine / 4)
    assert scores(papers, ["own", "second"]) == unit(wing=1, fog=1)
    assert scores(papers, ["own", "second"], pruned=False)["flame"] > 0


def test_only_a_senior_is_described_by_citing_papers():
    papers = [paper("own", "wing"), paper("fan", "wing tail", cites="own"), paper("second", "fog")]
    half = 0.5 / sqrt(2)
    assert scores(papers, ["own"]) == unit(wing=1)
    assert scores(papers, ["own", "second"]) == unit(wing=1 + half, tail=half, fog=1)


def test_past_papers_fade_and_end_three_years_before_the_latest():
    dates = {"wing": "2024", "tail": "2021", "fog": "2020"}
    papers = [paper(date, word, date=date) for word, date in dates.items()]
    assert scores(papers, list(dates.values())) == unit(wing=1, tail=exp(-0.2 * 3))


def test_a_candidate_is_weighted_by_rarity_among_the_candidates():
    papers = [paper("own", "snow"), paper("both", "snow wing", date=NEW)]
    assert scores(papers, ["own"])["both"] == pytest.approx(
        log(5) / sqrt(log(5) ** 2 + log(5 / 2) ** 2)
    )
