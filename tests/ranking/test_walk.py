"""DARWR against its equation, written out apart from the code."""

from types import SimpleNamespace

import numpy as np
import pytest

from citewire.index.matrices import incidence, tally
from citewire.ranking import walk
from citewire.ranking.graph import CitationGraph
from citewire.ranking.profile import Profile
from citewire.ranking.published import darwr
from citewire.ranking.reader.readers import Readers
from tests.fictional import NEW, paper, scored, window_of


class Citations(SimpleNamespace):
    """As much of an index as a graph reads."""

    def __len__(self):
        return self.references.shape[0]


def graph_of(references):
    return CitationGraph(Citations(references=references, cited_by=references.T.tocsr()))


REFERENCES = [[], [0], [0, 1], [1, 2], [2], [3, 4]]
GRAPH, SEED = graph_of(incidence(REFERENCES, 6)), incidence([[2]], 6)


def steady_state(references, seeds, kappa, damping=0.8):
    edges = [(citing, cited) for citing, listed in enumerate(references) for cited in listed]
    passes = np.zeros((len(references),) * 2)
    for citing, cited in edges:
        passes[cited, citing] = damping * (1 - kappa) / len(references[citing])
        passes[citing, cited] = damping * kappa / sum(cited == end for _, end in edges)
    return np.linalg.solve(np.eye(len(references)) - passes, (1 - damping) * np.array(seeds))


@pytest.mark.parametrize("local", [False, True])
@pytest.mark.parametrize("kappa", [0, 0.25, 0.75, 1])
def test_the_walk_reaches_the_steady_state(kappa, local):
    expected = steady_state(REFERENCES, [0, 0, 1, 0, 0, 0], kappa)
    assert walk.darwr(GRAPH, SEED, kappa=kappa, local=local)[0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("local", [False, True])
def test_a_removed_paper_leaves_the_graph_with_its_edges(local):
    expected = steady_state([[], [0], [0, 1], [], [2], [4]], [0, 0, 1, 0, 0, 0], 0.75)
    mass = walk.darwr(GRAPH, SEED, incidence([[3]], 6), local=local)
    assert mass[0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("local", [False, True])
def test_a_paper_that_is_not_present_is_as_if_removed(local):
    expected = steady_state([[], [0], [0, 1], [], [2], [4]], [0, 0, 1, 0, 0, 0], 0.75)
    graph = CitationGraph(GRAPH.index, np.arange(6) != 3)
    assert walk.darwr(graph, SEED, local=local)[0] == pytest.approx(expected, abs=1e-4)


def test_a_short_local_walk_ends_where_the_exact_one_does():
    local, exact = (walk.darwr(GRAPH, SEED, steps=3, local=local) for local in (True, False))
    assert local == pytest.approx(exact, abs=1e-6)


def test_on_a_large_graph_the_walk_does_not_spread_over_a_hub():
    citers = np.arange(1, 1_100_000)
    star = tally(citers, 0 * citers, (len(citers) + 1,) * 2)
    mass = walk.darwr(graph_of(star), incidence([[1]], star.shape[0]))
    assert np.flatnonzero(mass).tolist() == [0, 1]


def test_the_blend_walks_along_citations_and_bylines():
    """A step sends 0.6 along citations, half each way, and 0.4 to the papers of the authors.

    A list of one reference passes on 1 / (1 + 2), and a citer of weight w passes on w / (w + 0.67).
    """
    papers = [paper("a", "A"), paper("b", "B", "Bo", cites="a"), paper("c", "C", cites="b")]
    window = window_of([*papers, paper("x", "X", "Bo", NEW, cites="b")])
    back, forward = 0.3 / 3, 0.3 * np.exp(-0.4) / (np.exp(-0.4) + 0.67)
    step = 0.9 * np.array([[0, forward, 0], [back, 0.4, forward], [0, back, 0]])
    expected = sum(np.linalg.matrix_power(step, n)[1] for n in range(4))
    readers = Readers(window, [Profile(None, [], ["b"])])
    assert readers.network.mass.toarray()[0] == pytest.approx([*expected, 0], abs=1e-5)


def test_relevant_papers_join_the_seeds():
    papers = [paper("a", "A"), paper("b", "B"), paper("x", "X", date=NEW, cites="a")]
    papers.append(paper("y", "Y", date=NEW, cites="b"))
    _, _, x, y = steady_state([[], [], [0], [1]], [0.5, 0.5, 0, 0], 0.75)
    scores = scored(darwr.prepare, papers, Profile(None, ["a"], relevant=["b"]))
    assert scores == pytest.approx({"x": x, "y": y}, abs=1e-4)
