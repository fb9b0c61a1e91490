"""DARWR, and the methods that Küçüktunç et al. compare it with. None reads any text."""

from citewire.discovery.literature import Literature
from citewire.index import matrices
from citewire.index.matrices import Floats, Ints
from citewire.ranking.walk import walk

_STEPS = 20
_KATZ_STEPS = 10


def darwr(literature: Literature, seeds: Ints, kappa: float) -> Floats:
    """Score by the direction-aware random walk. A high κ favours recent work."""
    return literature.mass(seeds, kappa=kappa)


def paper_rank(literature: Literature, seeds: Ints, damping: float = 0.75) -> Floats:
    """Score by a walk with restart that follows references and citations with equal chance."""
    start = (1 - damping) * literature.indicator(seeds) / len(seeds)
    share = damping * matrices.reciprocal(literature.citations + literature.lengths)
    mass: Floats = walk(start, lambda m: _spread(literature, m * share), _STEPS, 1 / (1 - damping))
    return mass


def katz(literature: Literature, seeds: Ints, beta: float = 0.005) -> Floats:
    """Score by the paths from the seeds, in either direction. A path counts β^length."""

    def step(paths: Floats) -> Floats:
        return beta * _spread(literature, paths)

    total: Floats = walk(step(literature.indicator(seeds).astype(float)), step, _KATZ_STEPS - 1)
    return total


def cocitation(literature: Literature, seeds: Ints) -> Floats:
    """Score by how often a paper is cited together with a seed."""
    counts: Floats = literature.cited_by @ literature.cited_by[seeds].sum(axis=0)
    return counts


def coupling(literature: Literature, seeds: Ints) -> Floats:
    """Score by the number of references that a paper shares with the seeds."""
    return _citing(literature, literature.references_of(seeds).sum(axis=0))


def ccidf(literature: Literature, seeds: Ints) -> Floats:
    """Score by shared references, each weighted by the inverse of its number of citations."""
    rarity = matrices.reciprocal(literature.citation_counts)
    return _citing(literature, literature.references_of(seeds).sum(axis=0) * rarity)


def _citing(literature: Literature, weights: Floats) -> Floats:
    """Return, for each paper that is present, the sum of the weights of the works that it cites."""
    sums: Floats = literature.index.references @ weights * literature.present
    return sums


def _spread(literature: Literature, values: Floats) -> Floats:
    spread: Floats = literature.cites @ values + literature.cited_by @ values
    return spread
