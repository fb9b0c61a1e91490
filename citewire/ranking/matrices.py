"""Array types, and the few operations on matrices that SciPy lacks."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = csr_array


def from_cells(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Sparse:
    """A matrix of 32-bit values and indices, in which repeated cells add up."""
    cells = (rows.astype(np.int32), columns.astype(np.int32))
    return csr_array((values.astype(np.float32), cells), shape=shape)


def incidence(rows: Sequence[Iterable[int]], width: int) -> Sparse:
    """Ones in the columns that each row lists."""
    distinct = [set(row) for row in rows]
    columns = np.fromiter(chain.from_iterable(distinct), np.int32)
    owners = np.repeat(np.arange(len(rows)), [len(row) for row in distinct])
    return from_cells(np.ones(len(columns)), owners, columns, (len(rows), width))


def columns_of(matrix: Sparse, row: int) -> Ints:
    columns: Ints = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
    return columns


def values_of(matrix: Sparse, row: int) -> Floats:
    values: Floats = matrix.data[matrix.indptr[row] : matrix.indptr[row + 1]]
    return values


def row_sizes(matrix: Sparse) -> Ints:
    return np.diff(matrix.indptr)


def column_sizes(matrix: Sparse) -> Ints:
    return np.bincount(matrix.indices, minlength=matrix.shape[1])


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


def scale_rows(matrix: Sparse, factors: Floats | Flags) -> Sparse:
    return with_values(matrix, matrix.data * np.repeat(factors, row_sizes(matrix)))


def scale_columns(matrix: Sparse, factors: Floats | Flags) -> Sparse:
    return with_values(matrix, matrix.data * factors[matrix.indices])


def row_lengths(matrix: Sparse) -> Floats:
    squares = csr_array((matrix.data**2, matrix.indices, matrix.indptr), shape=matrix.shape)
    lengths: Floats = np.sqrt(squares.sum(axis=1))
    return lengths


def unit_rows(matrix: Sparse) -> Sparse:
    return scale_rows(matrix, reciprocal(row_lengths(matrix)))


def shares(matrix: Sparse) -> Sparse:
    """Each row divided by its sum."""
    return scale_rows(matrix, reciprocal(matrix.sum(axis=1)))


def strongest(matrix: Sparse, count: int) -> Sparse:
    """The `count` largest cells of each row. Among equals, the first columns stay."""
    kept = np.ones(matrix.nnz, bool)
    for row in np.flatnonzero(row_sizes(matrix) > count):
        values, columns = values_of(matrix, row), columns_of(matrix, row)
        least = np.partition(values, -count)[-count]
        keep = values > least
        tied = np.flatnonzero(values == least)
        keep[tied[np.argsort(columns[tied])[: count - keep.sum()]]] = True
        kept[matrix.indptr[row] : matrix.indptr[row + 1]] = keep
    return with_values(matrix, matrix.data * kept)
