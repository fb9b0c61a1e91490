"""One set of arrivals, with all that is worked out about it once for every reader."""

import weakref
from functools import cached_property

from citewire.index import matrices
from citewire.index.arrays import Arrays
from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.index.matrices import Ints, Sparse
from citewire.model.interests import Level
from citewire.ranking.arrivals.coauthors import Coauthors
from citewire.ranking.arrivals.graph import Graph
from citewire.ranking.arrivals.nearest import Nearest
from citewire.ranking.arrivals.similarity import Similarity
from citewire.ranking.arrivals.snapshot import Snapshot

_COPY = {Level.LOW: 1.0, Level.USUAL: 0.45, Level.HIGH: 0.2}
"""The cosine from which two arrivals are too alike for one digest."""
_NEARLY_NEAREST = 0.8
"""In a narrow field all are alike, so only those count that are about as close as any."""


class Window(Snapshot):
    """A snapshot of the index, and the parts that are computed from it on first use."""

    def __init__(
        self,
        index: Index,
        arrived: Ints,
        embeddings: Embeddings | None = None,
        arrays: Arrays | None = None,
    ) -> None:
        super().__init__(index, arrived, arrays)
        # A reference cycle would keep an old index in memory.
        self.graph = Graph(weakref.proxy(self))
        self.nearest = Nearest(self.graph)
        self.similarity = Similarity(self, embeddings)

    @cached_property
    def coauthors(self) -> Coauthors:
        return Coauthors(self.index, self.arrivals, self.nearest.by_authors)

    @cached_property
    def copies(self) -> dict[Level, Sparse]:
        """(arrivals, arrivals) for each level of variety: those that are too alike."""
        similar = self.nearest.similar_arrivals
        closeness = matrices.scale_rows(similar, matrices.reciprocal(matrices.row_maxima(similar)))
        similar = matrices.with_values(similar, similar.data * (closeness.data >= _NEARLY_NEAREST))
        return {
            level: matrices.with_values(similar, similar.data >= at) for level, at in _COPY.items()
        }
