"""Sparse products for the time loop, without the allocation and checking of a scipy call."""

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Floats, Sparse
from fem.threads import Threads
from materials.compiling import kernel

# Unsigned, so that compiled code need not test for a negative index.
Indices = NDArray[np.uint32]
_WORTH_HALVING = 500_000


class RowMatrix:
    """A sparse matrix, stored by rows. With `cores`, a large one is multiplied in two halves."""

    def __init__(self, matrix: Sparse, threads: Threads | None = None) -> None:
        matrix = matrix.tocsr()
        matrix.sort_indices()
        self.shape: tuple[int, int] = matrix.shape
        self.is_empty = not matrix.nnz
        self.parts = (matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data * 1.0)
        self._threads = threads if matrix.nnz >= _WORTH_HALVING else None

    def times(self, vector: Floats, out: Floats | None = None) -> Floats:
        """The product with a vector."""
        out = np.empty(self.shape[0]) if out is None else out
        if self._threads:
            (starts, columns, values) = self.parts
            half = len(out) // 2
            self._threads.both(
                lambda: _multiply(starts, columns, values, vector, out[:half]),
                lambda: _multiply(starts[half:], columns, values, vector, out[half:]),
            )
        else:
            _multiply(*self.parts, vector, out)
        return out

    def add_transposed(self, vector: Floats, out: Floats) -> None:
        """Add the transpose's product to `out`. Zeros in the vector cost next to nothing."""
        _add_transposed(*self.parts, vector, out)


@kernel
def _multiply(starts: Indices, columns: Indices, values: Floats, vector: Floats, out: Floats) -> None:
    one = np.uint64(1)
    two = np.uint64(2)
    for row in range(len(out)):
        # Rows are short: two running sums beat the vector loop that the compiler would make.
        even = odd = 0.0
        at = np.uint64(starts[row])
        end = np.uint64(starts[row + 1])
        while at + one < end:
            even += values[at] * vector[columns[at]]
            odd += values[at + one] * vector[columns[at + one]]
            at += two
        if at < end:
            even += values[at] * vector[columns[at]]
        out[row] = even + odd


@kernel
def _add_transposed(starts: Indices, columns: Indices, values: Floats, vector: Floats, out: Floats) -> None:
    for row in range(len(vector)):
        factor = vector[row]
        if factor != 0.0:
            for at in range(starts[row], starts[row + 1]):
                out[columns[at]] += values[at] * factor
