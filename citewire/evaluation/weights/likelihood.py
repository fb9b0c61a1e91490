"""Fits the weights by maximum likelihood, and puts their sum on the scale of log odds."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from sklearn.linear_model import LogisticRegression

from citewire.evaluation.weights.lesson import Lesson
from citewire.index.matrices import Flags, Floats
from citewire.ranking.blend import LEVEL, NARROWNESS, Weights
from citewire.ranking.signals import SIGNALS

_HARD, _EASY = 160, 40
_DECAY = 0.001
_SHARPNESS_DECAY = 0.01
_NEVER = -1e4


class Course(NamedTuple):
    """Lessons of one kind, such as whole reading lists."""

    lessons: Sequence[Lesson]
    importance: float
    calibrates: bool
    """Whether its relevant papers are what a reader would call relevant."""


class _Contest(NamedTuple):
    """For each reader: the relevant arrivals, their hardest rivals, and a sample of the rest."""

    values: Floats
    """(readers, contestants, signals)."""
    offsets: Floats
    """(readers, contestants): the log of how many arrivals each stands for."""
    relevant: Floats
    narrowness: Floats
    """(readers,)."""


def learn(courses: Mapping[str, Course], omitted: Collection[str] = ()) -> Weights:
    """Returns weights under which a softmax over the arrivals best predicts the relevant ones.

    Some courses are harder to predict than others, so each has a sharpness of its own, which
    changes no order. No weight is negative, so that a reason is never given for what lowered a
    paper.
    """
    taught = [course for course in courses.values() if course.lessons]
    contests = [
        _Contest(*map(np.concatenate, zip(*map(_contest, course.lessons), strict=True)))
        for course in taught
    ]
    # A reader with many relevant papers counts for more, but not in proportion.
    targets = [
        c.relevant / np.sqrt(c.relevant.sum(axis=1, keepdims=True).clip(1)) for c in contests
    ]
    targets = [t * course.importance / t.sum() for t, course in zip(targets, taught, strict=True)]

    def loss(numbers: Floats) -> tuple[float, Floats]:
        weights, logs = np.split(numbers, [len(SIGNALS)])
        misfit = _DECAY * weights @ weights / 2 + _SHARPNESS_DECAY * logs @ logs / 2
        by_weight, by_log = _DECAY * weights, _SHARPNESS_DECAY * logs
        for number, (contest, target) in enumerate(zip(contests, targets, strict=True)):
            values, sharpness = contest.values.reshape(-1, len(weights)), np.exp(logs[number])
            scores = (values @ (sharpness * weights).astype(np.float32)).reshape(target.shape)
            shifted = scores + contest.offsets
            shifted -= shifted.max(axis=1, keepdims=True)
            odds = np.exp(shifted)
            total = odds.sum(axis=1, keepdims=True)
            errors = odds * (target.sum(axis=1, keepdims=True) / total) - target
            misfit += (target * (np.log(total) - shifted)).sum(dtype=float)
            by_weight = by_weight + sharpness * (errors.ravel() @ values)
            by_log[number] += (errors * scores).sum()
        return float(misfit), np.append(by_weight, by_log)

    bounds = [(0, 0 if name in omitted else None) for name in SIGNALS] + [(None, None)] * len(
        taught
    )
    found = minimize(loss, np.zeros(len(bounds)), jac=True, bounds=bounds, options={"ftol": 1e-8})
    weights = found.x[: len(SIGNALS)]
    real = [contest for contest, course in zip(contests, taught, strict=True) if course.calibrates]
    slope, constants = _calibration(real or contests, weights)
    scaled = constants | dict(zip(SIGNALS, (slope * weights).tolist(), strict=True))
    return {name: round(weight, 2) for name, weight in scaled.items()}


def _calibration(contests: Sequence[_Contest], weights: Floats) -> tuple[float, dict[str, float]]:
    """Returns a factor for the weights and the two that change no order, by a regression."""
    values, offsets, relevant, narrowness = map(np.concatenate, zip(*contests, strict=True))
    features = np.column_stack([(values @ weights).ravel(), narrowness.repeat(offsets.shape[1])])
    model = LogisticRegression().fit(features, relevant.ravel(), np.exp(offsets).ravel())
    slope, narrow = model.coef_[0].tolist()
    return slope, {LEVEL: model.intercept_.item(), NARROWNESS: narrow}


def _contest(lesson: Lesson) -> _Contest:
    promise = np.sum([*lesson.values.values()], axis=0)
    promise[lesson.relevant], promise[lesson.barred] = np.inf, -np.inf
    order = np.argsort(-promise, kind="stable")
    rest = np.random.default_rng(0).permuted(order[:, _HARD:], axis=1)
    kept = np.hstack([order[:, :_HARD], rest[:, :_EASY]])
    padding = np.arange(_HARD + _EASY) >= kept.shape[1]
    kept = np.pad(kept, ((0, 0), (0, padding.sum())))

    def take(array: Floats | Flags) -> Floats:
        return np.take_along_axis(array, kept, axis=1).astype(np.float32)

    absent = np.maximum(take(lesson.barred), padding)
    offsets = _NEVER * absent
    offsets[:, _HARD:] += np.log(max(rest.shape[1] / _EASY, 1))
    values = np.stack([take(array) for array in lesson.values.values()], axis=-1)
    return _Contest(values, offsets, take(lesson.relevant) * (1 - absent), lesson.narrowness)
