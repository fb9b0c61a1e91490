"""Worked by hand from the objective of Alzoghbi et al., on fictional papers."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from citewire.ranking.profile import Profile
from citewire.ranking.published import pairwise
from citewire.ranking.published.pairwise import Validation
from tests.fictional import NEW, paper, scored

VECTORS = csr_array(np.array([[1, 0, 0], [0.6, 0.8, 0], [0, 0, 1]], np.float32))


@pytest.mark.parametrize(
    ("validation", "first"),
    [(Validation.PLAIN, 1), (Validation.WBV, 1 - 0.6), (Validation.PBV, 0)],
)
def test_a_similar_peer_is_kept_weakened_or_dropped(validation, first):
    pairs = pairwise.differences(VECTORS, np.array([0, 0]), np.array([1, 2]), validation)
    assert pairs.toarray() == pytest.approx(np.array([[0.4 * first, -0.8 * first, 0], [1, 0, -1]]))


def test_one_pair_gives_the_closed_form():
    # With w = a·d: ½a²‖d‖² + (1 − a‖d‖²)² is least at a = 2 / (1 + 2‖d‖²).
    assert pairwise.fit(VECTORS[[0]] - VECTORS[[2]]) == pytest.approx([0.4, 0, -0.4], abs=1e-3)


def test_only_papers_of_the_same_edition_count_against_a_term():
    papers = [
        paper("own", "wing", venue="Aviary"),
        paper("peer", "tail", venue="Aviary"),
        paper("earlier", "flame", venue="Aviary", date="2024"),
        paper("elsewhere", "fog", venue="Bakery"),
        *(paper(word, word, date=NEW) for word in ("wing", "tail", "flame", "fog")),
    ]
    expected = {"wing": 0.4, "tail": -0.4, "flame": 0, "fog": 0}
    assert scored(pairwise.prepare, papers, Profile(None, ["own"])) == pytest.approx(
        expected, abs=1e-3
    )
