"""DARWR against its equation, written out apart from the code."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from citewire.ranking.matrices import incidence
from citewire.ranking.profile import Profile
from citewire.ranking.published import darwr
from citewire.ranking.walk import Walk
from tests.fictional import NEW, paper, scored

REFERENCES = [[], [0], [0, 1], [1, 2], [2], [3, 4]]
GRAPH, SEED, NONE = incidence(REFERENCES, 6), incidence([[2]], 6), csr_array((1, 6))


def steady_state(references, seeds, kappa, damping=0.8):
    edges = [(citing, cited) for citing, listed in enumerate(references) for cited in listed]
    passes = np.zeros((len(references),) * 2)
    for citing, cited in edges:
        passes[cited, citing] = damping * (1 - kappa) / len(references[citing])
        passes[citing, cited] = damping * kappa / sum(cited == end for _, end in edges)
    return np.linalg.solve(np.eye(len(references)) - passes, (1 - damping) * np.array(seeds))


@pytest.mark.parametrize("kappa", [0, 0.25, 0.75, 1])
def test_the_walk_reaches_the_steady_state(kappa):
    expected = steady_state(REFERENCES, [0, 0, 1, 0, 0, 0], kappa)
    local = Walk(GRAPH).local_mass(SEED, NONE, kappa=kappa, damping=0.8, steps=30, least=0)
    assert Walk(GRAPH).mass(SEED, kappa=kappa)[0] == pytest.approx(expected, abs=1e-4)
    assert local.toarray()[0] == pytest.approx(expected, abs=1e-4)


def test_a_removed_paper_leaves_the_graph_with_its_edges():
    expected = steady_state([[], [0], [0, 1], [], [2], [4]], [0, 0, 1, 0, 0, 0], 0.75)
    assert Walk(GRAPH).mass(SEED, incidence([[3]], 6))[0] == pytest.approx(expected, abs=1e-4)


def test_the_local_walk_does_not_spread_over_a_hub():
    star = incidence([[], *[[0]] * 5000], 5001)
    mass = Walk(star).local_mass(
        incidence([[1]], 5001), csr_array((1, 5001)), kappa=0.5, damping=0.8, steps=5, least=1e-3
    )
    assert sorted(mass.indices) == [0, 1]


def test_relevant_papers_join_the_seeds():
    papers = [paper("a", "A"), paper("b", "B"), paper("x", "X", date=NEW, cites="a")]
    papers.append(paper("y", "Y", date=NEW, cites="b"))
    _, _, x, y = steady_state([[], [], [0], [1]], [0.5, 0.5, 0, 0], 0.75)
    scores = scored(darwr.prepare, papers, Profile(None, ["a"], relevant=["b"]))
    assert scores == pytest.approx({"x": x, "y": y}, abs=1e-4)
