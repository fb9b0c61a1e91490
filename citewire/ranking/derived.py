"""A matrix that is never held whole."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

from citewire.ranking import matrices
from citewire.ranking.matrices import Ints, Sparse


class Derived:
    """Its rows are worked out from the index when they are asked for, so it takes no memory."""

    def __init__(self, rows: Callable[[Ints], Sparse]) -> None:
        self._rows = rows

    def __getitem__(self, rows: Ints) -> Sparse:
        return self._rows(rows)

    def __rmatmul__(self, left: Sparse) -> Sparse:
        left, used = matrices.compacted(left)
        return left @ self._rows(used)


def derived(method: Callable[[Any, Ints], Sparse]) -> Derived:
    """Makes a method that gives some rows into a property that is the matrix."""
    return cast(Derived, property(lambda owner: Derived(partial(method, owner))))
