import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

from citewire.discovery.published import importance


@pytest.fixture(params=range(4))
def graph(request):
    return nx.gnp_random_graph(60, 0.05, seed=request.param, directed=True)


def matrix(graph):
    return nx.to_scipy_sparse_array(graph, dtype=np.float32)


def scaled(scores):
    values = np.array(list(scores.values()) if isinstance(scores, dict) else scores)
    return pytest.approx(values / values.max(), abs=1e-4)


def test_pagerank_agrees_with_networkx(graph):
    assert importance.pagerank(matrix(graph)) == scaled(nx.pagerank(graph, tol=1e-10))


def test_hits_agrees_with_networkx(graph):
    _, authorities = nx.hits(graph, nstart=dict.fromkeys(graph, 1.0))
    assert importance.hits(matrix(graph)) == scaled(authorities)


def test_salsa_is_where_the_walk_back_and_forth_along_citations_settles(graph):
    cites = nx.to_numpy_array(graph)
    back = cites.T / np.maximum(cites.sum(axis=0), 1)[:, None]
    forth = cites / np.maximum(cites.sum(axis=1), 1)[:, None]
    settled = (cites.sum(axis=0) > 0) @ np.linalg.matrix_power(back @ forth, 5000)
    assert importance.salsa(matrix(graph)) == scaled(settled)


def test_k_step_markov_adds_up_the_visits_of_k_steps():
    cites = matrix(nx.DiGraph([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]))
    visits = importance.k_step_markov(cites, np.array([1.0, 0, 0, 0, 0]), steps=2)
    assert visits == pytest.approx([0, 0.5, 1, 0.5, 0])


def test_hits_with_priors_favours_the_query_s_side_of_two_equal_halves():
    cites = matrix(nx.DiGraph([(0, 1), (0, 2), (3, 4), (3, 5)]))
    authority = importance.hits_with_priors(cites, np.array([0, 1.0, 0, 0, 0, 0]))
    # Paper 0 is the only hub that is left, and passes 0.7 on in halves; the prior adds 0.3.
    assert authority == pytest.approx([0, 1, 0.35 / 0.65, 0, 0, 0], abs=1e-4)


@pytest.mark.parametrize("rank", [importance.pagerank, importance.hits, importance.salsa])
def test_a_graph_without_citations_ranks_all_alike(rank):
    assert np.ptp(rank(csr_array((3, 3), dtype=np.float32))) == 0
