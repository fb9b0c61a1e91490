"""Fits the discovery network, so that it finds the hidden papers among a query's candidates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax
from sklearn.linear_model import Ridge
from sklearn.preprocessing import StandardScaler

from citewire.discovery.network import Network
from citewire.index.matrices import Flags, Floats

# Chosen on training queries that were held out.
_UNITS = 32
_DECAY = 0.001
_ITERATIONS = 300
_HARD, _EASY = 44, 20
"""How many of a query's likeliest candidates are kept, and how many of the others."""
_BLOCK = 100
"""How many queries are scored at a time. So few stay in the processor's cache."""
_NEVER = -1e4


@dataclass(frozen=True)
class Example:
    """One training query: its candidates' signals, and which candidates were hidden from it."""

    signals: list[str]
    values: Floats
    """(candidates, signals)."""
    hidden: Flags
    """(candidates,)."""

    @classmethod
    def of(cls, signals: Mapping[str, Floats], hidden: Flags) -> Self:
        return cls(list(signals), np.column_stack(list(signals.values())), hidden)


def fit(examples: Sequence[Example]) -> Network:
    """Return the network under which a softmax over each query best predicts its hidden papers.

    A query counts by the square root of its number of hidden papers.
    """
    signals, chance = examples[0].signals, np.random.default_rng(0)
    values, offsets, hidden = _sampled(examples, chance)
    scaler = StandardScaler().fit(values.reshape(-1, len(signals)))
    mean, spread = scaler.mean_.astype(np.float32), scaler.scale_.astype(np.float32)
    values = (values - mean) / spread
    targets = hidden / np.sqrt(hidden.sum(axis=1, keepdims=True).clip(1))
    targets /= targets.sum()

    def loss(numbers: Floats) -> tuple[float, Floats]:
        table = numbers.reshape(-1, _UNITS).astype(np.float32)
        misfit, slopes = _DECAY * float(numbers @ numbers) / 2, _DECAY * numbers
        for start in range(0, len(values), _BLOCK):
            block = slice(start, start + _BLOCK)
            more, gradient = _cross_entropy(table, values[block], offsets[block], targets[block])
            misfit, slopes = misfit + more, slopes + gradient.ravel()
        return misfit, slopes

    start = chance.normal(0, 0.1, (len(signals) + 2) * _UNITS)
    found = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": _ITERATIONS})
    table = found.x.reshape(-1, _UNITS)
    weights = table[:-2] / spread[:, None]
    return Network(signals, weights, table[-2] - mean @ weights, table[-1])


def _cross_entropy(
    table: Floats, values: Floats, offsets: Floats, targets: Floats
) -> tuple[float, Floats]:
    """Return the loss and its gradient. The table's rows are the weights, biases and output."""
    weights, biases, output = table[:-2], table[-2], table[-1]
    values = values.reshape(-1, len(weights))
    active = np.maximum(values @ weights + biases, 0)
    logs = log_softmax((active @ output).reshape(offsets.shape) + offsets, axis=1)
    errors = (np.exp(logs) * targets.sum(axis=1, keepdims=True) - targets).ravel()
    inner = np.outer(errors, output) * (active > 0)
    gradient = np.vstack([values.T @ inner, inner.sum(axis=0), errors @ active])
    return -float((targets * logs).sum(dtype=float)), gradient


def _sampled(
    examples: Sequence[Example], chance: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Keep each query's hidden papers, the likeliest others by a linear model, and a few more.

    Returns their signals as (queries, kept, signals), and as (queries, kept) the log of how many
    candidates each stands for and whether it is hidden.
    """
    rough = Ridge().fit(
        np.concatenate([example.values for example in examples[::5]]),
        np.concatenate([example.hidden for example in examples[::5]]),
    )
    shape = (len(examples), _HARD + _EASY)
    values = np.zeros((*shape, len(rough.coef_)), np.float32)
    offsets, hidden = np.full(shape, _NEVER, np.float32), np.zeros(shape, np.float32)
    for number, example in enumerate(examples):
        order = np.lexsort([-(example.values @ rough.coef_), ~example.hidden])
        rest = chance.permutation(order[_HARD:])
        kept = np.append(order[:_HARD], rest[:_EASY])
        values[number, : len(kept)] = example.values[kept]
        hidden[number, : len(kept)] = example.hidden[kept]
        offsets[number, : len(kept)] = 0
        offsets[number, _HARD:] += np.log(max(len(rest) / _EASY, 1))
    return values, offsets, hidden
