"""The local DARWR against 20 SciPy products, on a million generated papers and the real graphs.

python -m benchmarks.walk [CORPORA]
"""

import statistics
from dataclasses import replace

import numpy as np

from benchmarks import generated
from benchmarks.ratios import corpus, report, timed
from citewire.index import matrices
from citewire.index.index import Index
from citewire.ranking.graph import CitationGraph
from citewire.ranking.walk import darwr

_WALKERS = 20


def compare(name: str, index: Index) -> tuple[float, float]:
    """The seconds of a local walk and of an exact one. Half start from an author's papers."""
    chance, graph = np.random.default_rng(0), CitationGraph(index)
    square = matrices.padded(index.references, index.references.shape[1])
    step = (0.2 * matrices.shares(square) + 0.6 * matrices.shares(square.T.tocsr())).T.tocsr()
    kept, local, exact = [], 0, 0
    for lists in (index.works_by, index.references):
        for row in chance.choice(np.flatnonzero(matrices.row_sizes(lists) >= 5), _WALKERS):
            seeds = matrices.widened(lists[[row]], square.shape[0])
            [ours], seconds = timed(darwr, graph, seeds, local=True)
            local += seconds
            theirs, seconds = timed(_products, step, matrices.shares(seeds).toarray()[0])
            exact += seconds
            ours[seeds.indices] = theirs[seeds.indices] = 0
            if best := _top(theirs):
                kept.append(len(best & _top(ours)) / len(best))
    print(
        f"{name}, {index.references.nnz:,} citations: {statistics.mean(kept):.1%} of the exact "
        f"top 100 (must 95%), and {min(kept):.0%} at worst"
    )
    return local / (2 * _WALKERS), exact / (2 * _WALKERS)


def _products(step, seeds):
    mass, restart = seeds, 0.2 * seeds
    for _ in range(20):
        mass = step @ mass + restart
    return mass


def _top(mass):
    best = np.argsort(-mass, kind="stable")[:100]
    return set(best[mass[best] > 0].tolist())


if __name__ == "__main__":
    for name in ("vis", "hep-th"):
        compare(name, Index.build(corpus(name)))
    large = Index.build(replace(p, title="", abstract="") for p in generated.papers(1_000_000))
    report("DARWR at a million papers", *compare("generated", large), 10, 50)
