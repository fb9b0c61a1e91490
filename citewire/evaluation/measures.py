"""Measures of one ranking with binary relevance, and intervals for their means."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from citewire.index.matrices import Floats

CUTOFF = 10
_RESAMPLES = 2000


def ndcg(ranking: Sequence[str], relevant: Collection[str]) -> float:
    discounts = [1 / math.log2(rank + 2) for rank in range(CUTOFF)]
    gain = sum(d for d, paper in zip(discounts, ranking, strict=False) if paper in relevant)
    return gain / sum(discounts[: len(relevant)])


def reciprocal_rank(ranking: Sequence[str], relevant: Collection[str]) -> float:
    return next((1 / rank for rank, paper in enumerate(ranking, 1) if paper in relevant), 0.0)


def average_precision(ranking: Sequence[str], relevant: Collection[str]) -> float:
    places = [place for place, paper in enumerate(ranking, 1) if paper in relevant]
    return sum(found / place for found, place in enumerate(places, 1)) / len(relevant)


def recall(ranking: Sequence[str], relevant: Collection[str]) -> float:
    return sum(paper in relevant for paper in ranking[:CUTOFF]) / len(relevant)


def resampled_means(values: Floats, seed: int = 0) -> Floats:
    """Bootstrap means. A seed draws the same readers for every method, so that ratios pair up."""
    draws = np.random.default_rng(seed).integers(len(values), size=(_RESAMPLES, len(values)))
    means: Floats = values[draws].mean(axis=1)
    return means


def interval(estimates: Floats) -> tuple[float, float]:
    """The central 95% of bootstrap estimates."""
    low, high = np.percentile(estimates, [2.5, 97.5])
    return float(low), float(high)


def ratio(value: float, baseline: float) -> float | None:
    return float(value / baseline) if baseline else None
