import random

import ir_measures
import numpy as np
import pytest

from citewire.evaluation import measures


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [(measures.ndcg, "nDCG@10"), (measures.reciprocal_rank, "RR"), (measures.recall, "R@10")],
)
def test_a_measure_agrees_with_ir_measures(ours, theirs):
    chance, papers = random.Random(0), [f"p{n}" for n in range(40)]
    rankings = {f"q{n}": chance.sample(papers, chance.randint(1, 40)) for n in range(60)}
    relevant = {query: chance.sample(papers, chance.randint(1, 15)) for query in rankings}
    expected = ir_measures.iter_calc(
        [ir_measures.parse_measure(theirs)],
        {query: dict.fromkeys(listed, 1) for query, listed in relevant.items()},
        {query: {p: -float(n) for n, p in enumerate(top)} for query, top in rankings.items()},
    )
    assert {q: ours(top, relevant[q]) for q, top in rankings.items()} == pytest.approx(
        {found.query_id: found.value for found in expected}
    )


def test_the_interval_of_a_fair_coin_is_that_of_the_normal_approximation():
    interval = measures.interval(measures.resampled_means(np.array([0.0, 1.0] * 200)))
    assert interval == pytest.approx((0.5 - 1.96 * 0.025, 0.5 + 1.96 * 0.025), abs=0.006)
