"""Compares methods with a peer, for readers who come from reading lists or from reviews."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from citewire.evaluation import measures
from citewire.evaluation.conditions import few_citers, idle_references
from citewire.evaluation.digests import PEER
from citewire.evaluation.replay import Reader, Replay
from citewire.evaluation.trial import Row, Trial
from citewire.evaluation.weights.learning import held_out_weights
from citewire.evaluation.weights.lesson import Lesson
from citewire.model.digest import Match
from citewire.ranking.methods import method_named

IDLE_REFERENCES, FEW_CITERS, BADGES = CHECKS = ("idle-references", "few-citers", "badges")
_CROSS_VALIDATED = "cross-validated"
"""The blend, with weights that were learned without the reader's list or review."""
_BADGED = 300
"""As many papers as the page Today shows."""


class Comparison:
    """Collects results over many replays. `rows` then gives their means."""

    def __init__(
        self,
        trial: Trial,
        heading: str,
        measure: Callable[[Sequence[str], Collection[str]], float],
        peer: Callable[[Replay], list[list[str]]],
    ) -> None:
        self._trial, self._heading, self._measure, self._peer = trial, heading, measure, peer
        self._methods = [method for method in trial.methods or ["blend"] if method != PEER]
        for method in set(self._methods) - {_CROSS_VALIDATED}:
            method_named(method)
        if _CROSS_VALIDATED in self._methods:
            self._held_out = held_out_weights(replace(trial, conditions=()))
        self._measured: defaultdict[str, list[tuple[Reader, dict[str, float]]]] = defaultdict(list)
        self._places_gained: list[int] = []
        self._badges: Counter[tuple[Match | None, bool]] = Counter()

    def add(self, replay: Replay, condition: str | None, checks: Collection[str] = ()) -> None:
        """Measures the replay as `condition`, if one is given, and makes those of the `CHECKS`."""
        embeddings = self._trial.embeddings
        compared = {condition: replay} if condition else {}
        if IDLE_REFERENCES in checks:
            compared[IDLE_REFERENCES] = idle_references(replay)
        peers = self._peer(replay) if compared else []  # No peer reads references.
        for name, version in compared.items():
            orders = {**{m: self._orders(m, version) for m in self._methods}, PEER: peers}
            self._measured[name] += [
                (reader, {m: self._measure(o[place], reader.relevant) for m, o in orders.items()})
                for place, reader in enumerate(replay.readers)
            ]
        if FEW_CITERS in checks:
            self._places_gained += few_citers(replay, embeddings)
        if BADGES in checks:
            profiles = [reader.profile for reader in replay.readers]
            rankings = replay.ranker("blend", embeddings).rank(profiles, _BADGED)
            for reader, ranking in zip(replay.readers, rankings, strict=True):
                self._badges.update((found.match, found.id in reader.relevant) for found in ranking)

    def rows(self) -> list[Row]:
        rows = [row for condition in self._measured for row in self._means(condition)]
        if gains := self._places_gained:
            moves = {"rose": sum(g > 0 for g in gains), "lost_a_place": sum(g < 0 for g in gains)}
            rows.append({"condition": FEW_CITERS, "citing_papers": len(gains), **moves})
        for match in Match if self._badges else ():
            papers = self._badges[match, True] + self._badges[match, False]
            share = measures.ratio(self._badges[match, True], papers)
            rows.append({"condition": BADGES, "match": match, "papers": papers, "relevant": share})
        return rows

    def _orders(self, method: str, replay: Replay) -> list[list[str]]:
        embeddings = self._trial.embeddings
        if method != _CROSS_VALIDATED:
            return replay.ranker(method, embeddings).order([r.profile for r in replay.readers])
        lesson = Lesson.of(replay, embeddings)
        return [
            lesson.order(place, self._held_out[name]) for place, name in enumerate(lesson.names)
        ]

    def _means(self, condition: str) -> Iterator[Row]:
        """Yields the means over all readers, and over those of each kind of list."""
        measured = self._measured[condition]
        names, kinds = np.array([(r.source.name, r.source.kind) for r, _ in measured if r.source]).T
        values = {m: np.array([found[m] for _, found in measured]) for m in (*self._methods, PEER)}
        for kind in ["all", *sorted(set(kinds.tolist()) - {""}, reverse=True)]:
            chosen = (kinds == kind) | (kind == "all")
            # A list's months are not independent, so the intervals resample whole lists.
            owners = np.unique(names[chosen], return_inverse=True)[1]
            sums = {method: np.bincount(owners, each[chosen]) for method, each in values.items()}
            draws = {m: measures.resampled_means(v.astype(float)) for m, v in sums.items()}
            for method, each in values.items():
                ratios = draws[method] / draws[PEER] if draws[PEER].all() else None
                yield {
                    "condition": condition,
                    "lists": kind,
                    "readers": int(chosen.sum()),
                    "method": method,
                    self._heading: float(each[chosen].mean()),
                    "ratio": measures.ratio(sums[method].sum(), sums[PEER].sum()),
                    "ratio_interval": None if ratios is None else measures.interval(ratios),
                }
