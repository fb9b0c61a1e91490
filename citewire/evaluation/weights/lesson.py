"""What the weights are learned from: the values of all signals in one replay."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from citewire.evaluation.replay import Replay
from citewire.index.embeddings import Embeddings
from citewire.index.matrices import Flags, Floats
from citewire.ranking.arrivals.window import Window
from citewire.ranking.blend import Weights, narrowness
from citewire.ranking.reader.readers import Readers
from citewire.ranking.signals import SIGNALS


@dataclass(frozen=True)
class Lesson:
    """One replay as arrays, which are (readers, arrivals) unless they say otherwise."""

    values: dict[str, Floats]
    barred: Flags
    relevant: Flags
    ids: Sequence[str]
    """Of the arrivals."""
    names: Sequence[str]
    """Each reader's list or review, or "" for an author."""
    narrowness: Floats
    """(readers,)."""

    @classmethod
    def of(cls, replay: Replay, embeddings: Embeddings | None) -> Self:
        index = replay.index
        window = Window(index, index.rows(paper.id for paper in replay.arrivals), embeddings)
        readers = Readers(window, [reader.profile for reader in replay.readers])
        values = {name: signal.prepare(window)(readers) for name, signal in SIGNALS.items()}
        relevant = [np.isin(window.arrivals, index.rows(r.relevant)) for r in replay.readers]
        names = [reader.source.name if reader.source else "" for reader in replay.readers]
        return cls(
            values, readers.barred, np.array(relevant), window.ids, names, narrowness(readers)
        )

    def only(self, readers: Sequence[int]) -> Self:
        """Returns the same lesson for some of its readers."""
        return replace(
            self,
            values={name: array[readers] for name, array in self.values.items()},
            barred=self.barred[readers],
            relevant=self.relevant[readers],
            narrowness=self.narrowness[readers],
            names=[self.names[reader] for reader in readers],
        )

    def order(self, reader: int, weights: Weights) -> list[str]:
        """Returns the ids that the reader may be offered, as the blend would order them."""
        scores = np.sum(
            [weights[name] * each[reader] for name, each in self.values.items()], axis=0
        )
        order = np.argsort(-scores, kind="stable")
        return [self.ids[place] for place in order[~self.barred[reader, order]].tolist()]

    def wanted(self, reader: int) -> set[str]:
        return {self.ids[place] for place in np.flatnonzero(self.relevant[reader]).tolist()}
