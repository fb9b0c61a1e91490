"""Some papers of an index, as if they were all that it had."""

from functools import cached_property
from typing import Any, SupportsIndex

import numpy as np

from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Ints, Sparse

_BY_PAPER = {
    *("years", "recommendable", "editions", "at_conference"),
    *("title_counts", "vectors", "authors", "outlets"),
}
_UNCHANGED = {"terms", "author_keys", "author_names", "person", "certainty"}


class IndexSubset:
    """Has those attributes of `Index` that discovery reads. Each is copied when first used.

    Papers and works are numbered anew. Terms and people keep their numbers.
    """

    def __init__(self, whole: Index, rows: Ints) -> None:
        """`rows` are ascending."""
        self._whole, self._rows = whole, rows
        self.ids = _Ids(whole, rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __getattr__(self, name: str) -> Any:
        if name in _UNCHANGED:
            return getattr(self._whole, name)
        if name not in _BY_PAPER:
            raise AttributeError(f"A subset of an index has no {name}.")
        setattr(self, name, values := getattr(self._whole, name)[self._rows])
        return values

    @cached_property
    def works_by(self) -> Sparse:
        return self._whole.works_by[:, self._rows]

    @cached_property
    def references(self) -> Sparse:
        return self.renumbered(self._whole.references[self._rows])[0]

    @cached_property
    def cited_by(self) -> Sparse:
        return self.references.T.tocsr()

    def renumbered(self, references: Sparse) -> tuple[Sparse, Ints]:
        """Takes (papers here, works of the whole). Returns it with the works here, and those."""
        cited = matrices.distinct(references.indices)
        works = np.append(self._rows, cited[~np.isin(cited, self._rows)])
        places = np.empty(references.shape[1], np.int32)
        places[works] = np.arange(len(works))
        cells = (references.data, places[references.indices], references.indptr)
        return Sparse(cells, shape=(len(self), len(works))).sorted_indices(), works


class _Ids:
    def __init__(self, whole: Index, rows: Ints) -> None:
        self._ids, self._rows = whole.ids, rows

    def __getitem__(self, row: SupportsIndex) -> str:
        return self._ids[self._rows.item(row)]
