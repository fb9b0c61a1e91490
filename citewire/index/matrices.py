"""Array types, and the few operations on matrices that SciPy lacks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, pairwise
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = csr_array

_BLOCK_CELLS = 1 << 22
_FEW_CELLS = 200
"""With so many columns for each cell, sorting the cells is quicker than marking the columns."""
_DENSE_ROWS = 64
"""About how many dense multiplications take as long as a sparse one, with its bookkeeping."""


def from_cells(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Sparse:
    """A matrix of 32-bit values and indices, in which repeated cells add up."""
    cells = (rows.astype(np.int32), columns.astype(np.int32))
    return csr_array((values.astype(np.float32), cells), shape=shape)


def tally(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Sparse:
    """How often each cell is named. One sort of all cells is quicker than SciPy's of each row."""
    cells = rows.astype(np.int64) << 32 | columns
    cells.sort()
    firsts = np.flatnonzero(np.diff(cells, prepend=-1))
    counts, cells = np.diff(firsts, append=len(cells)).astype(np.float32), cells[firsts]
    starts = np.cumsum(np.bincount((cells >> 32) + 1, minlength=shape[0] + 1), dtype=np.int32)
    return csr_array((counts, cells.astype(np.int32), starts), shape=shape)


def incidence(rows: Sequence[Iterable[int]], width: int) -> Sparse:
    """Ones in the columns that each row lists."""
    sets = [set(row) for row in rows]
    columns = np.fromiter(chain.from_iterable(sets), np.int32)
    owners = np.repeat(np.arange(len(rows)), [len(row) for row in sets])
    return from_cells(np.ones(len(columns)), owners, columns, (len(rows), width))


def one_each(columns: Ints, width: int) -> Sparse:
    """A row for each of the columns, with a one there."""
    rows = np.arange(len(columns))
    return from_cells(np.ones(len(rows)), rows, columns, (len(rows), width))


def distinct(numbers: Ints) -> Ints:
    """Each number once, ascending. NumPy's `unique` hashes them, which is several times slower."""
    ordered = np.sort(numbers)
    return ordered[np.diff(ordered, prepend=-1) > 0]


def columns_of(matrix: Sparse, row: int) -> Ints:
    columns: Ints = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
    return columns


def values_of(matrix: Sparse, row: int) -> Floats:
    values: Floats = matrix.data[matrix.indptr[row] : matrix.indptr[row + 1]]
    return values


def row_sizes(matrix: Sparse) -> Ints:
    sizes: Ints = np.diff(matrix.indptr)
    return sizes


def column_sizes(matrix: Sparse) -> Ints:
    sizes = np.zeros(matrix.shape[1], int)
    for block in blocks(matrix.nnz, 1):  # NumPy counts in a 64-bit copy.
        sizes += np.bincount(matrix.indices[block], minlength=len(sizes))
    return sizes


def reciprocal(values: Floats | Ints) -> Floats:
    """1/x, and 0 where x is 0."""
    result = np.zeros(values.shape, np.float32)
    np.divide(1, values, out=result, where=values > 1e-30)
    return result


def with_values(matrix: Sparse, values: Floats | Flags) -> Sparse:
    """The same cells holding other values, without those that are now zero."""
    parts = (values.astype(np.float32), matrix.indices.copy(), matrix.indptr.copy())
    result = csr_array(parts, shape=matrix.shape)
    result.eliminate_zeros()
    return result


def mapped(function: np.ufunc, matrix: Sparse) -> Sparse:
    """With the function of each value. SciPy's methods for this would first sort every row."""
    return with_values(matrix, function(matrix.data))


def scale_rows(matrix: Sparse, factors: Floats | Flags) -> Sparse:
    return with_values(matrix, matrix.data * np.repeat(factors, row_sizes(matrix)))


def scale_columns(matrix: Sparse, factors: Floats | Flags) -> Sparse:
    return with_values(matrix, matrix.data * factors.take(matrix.indices))


def row_lengths(matrix: Sparse) -> Floats:
    squares = csr_array((matrix.data**2, matrix.indices, matrix.indptr), shape=matrix.shape)
    lengths: Floats = np.sqrt(squares.sum(axis=1))
    return lengths


def row_maxima(matrix: Sparse) -> Floats:
    """Of values that are never negative; 0 for an empty row."""
    maxima = np.zeros(matrix.shape[0], np.float32)
    filled = row_sizes(matrix) > 0
    maxima[filled] = np.maximum.reduceat(matrix.data, matrix.indptr[:-1][filled])
    return maxima


def unit_rows(matrix: Sparse) -> Sparse:
    return scale_rows(matrix, reciprocal(row_lengths(matrix)))


def shares(matrix: Sparse) -> Sparse:
    """Each row divided by its sum."""
    return scale_rows(matrix, reciprocal(matrix.sum(axis=1)))


def partial_shares(matrix: Sparse, unseen: float) -> Sparse:
    """Like `shares`, as if each row had further cells that sum to `unseen`."""
    return scale_rows(matrix, 1 / (matrix.sum(axis=1) + unseen))


def damped(matrix: Sparse) -> Sparse:
    """Each row divided by the root of its sum: a long row counts for more, but not in full."""
    return scale_rows(matrix, reciprocal(np.sqrt(matrix.sum(axis=1))))


def unit_vectors(vectors: Floats) -> Floats:
    return vectors * reciprocal(np.linalg.norm(vectors, axis=1, keepdims=True))


def padded(matrix: Sparse, rows: int) -> Sparse:
    """With empty rows added at the end, and no cell copied."""
    starts = np.pad(matrix.indptr, (0, rows - matrix.shape[0]), mode="edge")
    return csr_array((matrix.data, matrix.indices, starts), shape=(rows, matrix.shape[1]))


def widened(matrix: Sparse, columns: int) -> Sparse:
    """With empty columns added at the end, and no cell copied."""
    return csr_array((matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], columns))


def without(matrix: Sparse, cells: Sparse) -> Sparse:
    """Emptied wherever `cells` holds a value."""
    return matrix - matrix.multiply(cells.sign()) if cells.nnz else matrix


def compacted(matrix: Sparse) -> tuple[Sparse, Ints]:
    """Without its empty columns, and the columns that remain."""
    if matrix.nnz * _FEW_CELLS < matrix.shape[1]:
        used = distinct(matrix.indices).astype(np.intp)
        moved = used.searchsorted(matrix.indices).astype(np.int32)
    else:
        in_use, columns = np.zeros(matrix.shape[1], bool), matrix.indices.astype(np.intp)
        in_use[columns] = True
        used, places = np.flatnonzero(in_use), np.empty(len(in_use), np.int32)
        places[used] = np.arange(len(used))
        moved = places[columns]
    parts = (matrix.data, moved, matrix.indptr)
    return csr_array(parts, shape=(matrix.shape[0], len(used))), used


def dense_product(left: Sparse, right: Sparse) -> Floats:
    """left · right, where that has few zeros. A few rows at a time are taken as dense."""
    product = np.empty((left.shape[0], right.shape[1]), np.float32)
    for start in range(0, left.shape[0], _DENSE_ROWS):
        rows, used = compacted(_run_of_rows(left, start, start + _DENSE_ROWS))
        product[start : start + _DENSE_ROWS] = (right[used].T @ rows.T.toarray(order="C")).T
    return product


def dot_products(left: Sparse, right: Sparse) -> Floats:
    """left · rightᵀ for a few rows each. SciPy's product takes time for every column."""
    both, _ = compacted(vstack([left, right], format="csr"))
    products: Floats = (both[: left.shape[0]] @ both[left.shape[0] :].T).toarray()
    return products


def _run_of_rows(matrix: Sparse, start: int, stop: int) -> Sparse:
    """SciPy's slicing would look at every cell."""
    starts = matrix.indptr[start : stop + 1]
    cells = slice(starts[0], starts[-1])
    parts = (matrix.data[cells], matrix.indices[cells], starts - starts[0])
    return csr_array(parts, shape=(len(starts) - 1, matrix.shape[1]))


def cells_of(matrix: Sparse, rows: Ints) -> tuple[Ints, Ints, Floats]:
    """Each cell's position in `rows`, column and value. Far quicker than slicing, for a few."""
    starts = matrix.indptr[rows]
    sizes = matrix.indptr[rows + 1] - starts
    cells = np.arange(sizes.sum()) + np.repeat(starts - np.cumsum(sizes) + sizes, sizes)
    return np.repeat(np.arange(len(rows)), sizes), matrix.indices[cells], matrix.data[cells]


def products(matrix: Sparse, pairs: Sequence[tuple[Ints, Ints]]) -> Iterator[Floats]:
    """For each pair of a few rows and a few others, their dot products as (rows, others)."""
    groups = [group for pair in pairs for group in pair]
    chosen, used = compacted(matrix[np.concatenate(groups)])
    columns, starts = chosen.indices.astype(np.intp), np.cumsum([0, *map(len, groups)])
    owners = np.concatenate([np.arange(len(group)) for group in groups]).repeat(row_sizes(chosen))
    cells = [slice(*ends) for ends in pairwise(chosen.indptr[starts].tolist())]
    # The columns that the rows use are given slots in a small dense array, and all others slot 0.
    slots = np.zeros(len(used), np.intp)
    for (rows, others), ours, theirs in zip(pairs, cells[::2], cells[1::2], strict=True):
        slots[columns[ours]] = numbers = np.arange(1, ours.stop - ours.start + 1)
        distinct = columns[ours][slots[columns[ours]] == numbers]
        slots[distinct] = numbers[: len(distinct)]
        left = np.zeros((len(rows), len(distinct) + 1), np.float32)
        right = np.zeros((len(others), len(distinct) + 1), np.float32)
        left[owners[ours], slots[columns[ours]]] = chosen.data[ours]
        right[owners[theirs], slots[columns[theirs]]] = chosen.data[theirs]
        slots[distinct] = 0
        yield left @ right.T


def blocks(rows: int, width: int) -> Iterator[slice]:
    """Runs of rows that are small enough to be held as a dense array of this width."""
    step = max(_BLOCK_CELLS // max(width, 1), 16)
    return (slice(start, start + step) for start in range(0, rows, step))


def strongest(matrix: Sparse, count: int) -> Sparse:
    """The `count` largest cells of each row. Among equals, the first columns stay."""
    kept = np.ones(matrix.nnz, bool)
    for row in np.flatnonzero(row_sizes(matrix) > count).tolist():
        values, columns = values_of(matrix, row), columns_of(matrix, row)
        least = np.partition(values, -count)[-count]
        keep = values > least
        tied = np.flatnonzero(values == least)
        keep[tied[np.argsort(columns[tied])[: count - keep.sum()]]] = True
        kept[matrix.indptr[row] : matrix.indptr[row + 1]] = keep
    return with_values(matrix, matrix.data * kept)


class LazyMatrix:
    """A matrix whose rows are computed when they are asked for, so that it takes no memory."""

    def __init__(self, rows: Callable[[Ints], Sparse]) -> None:
        self._rows = rows

    def __getitem__(self, rows: Ints) -> Sparse:
        return self._rows(rows)

    def __rmatmul__(self, left: Sparse) -> Sparse:
        left, used = compacted(left)
        return left @ self._rows(used)


def lazy_matrix(method: Callable[[Any, Ints], Sparse]) -> LazyMatrix:
    """Makes a method that gives some rows into a property that is the matrix."""
    return cast(LazyMatrix, property(lambda owner: LazyMatrix(partial(method, owner))))
