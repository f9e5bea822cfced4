"""Helpers that build sparse operators, and the matrices of their integrals."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fem.arrays import Floats, Ints, Sparse


def operator(values: Floats, slots: Ints, size: int) -> Sparse:
    """A matrix with one row for each entry of the leading axes; the last axis lists that row's terms."""
    values, slots = np.broadcast_arrays(values, slots)
    starts = np.arange(0, values.size + 1, values.shape[-1])
    index = np.int32 if values.size < 2**31 else np.int64
    parts = (
        values.astype(float, order="C").ravel(),
        slots.astype(index, order="C").ravel(),
        starts.astype(index),
    )
    matrix = sparse.csr_array(parts, shape=(len(starts) - 1, size))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def diagonal(values: NDArray[Any]) -> Sparse:
    """A diagonal matrix without stored zeros, so that products keep only what counts."""
    matrix = sparse.diags_array(values * 1.0, format="csr")
    matrix.eliminate_zeros()
    return matrix


def integral(test: Sparse, weights: Floats, trial: Sparse | None = None) -> Sparse:
    """The matrix of the integral of test . trial, for operators with the same rows at each point."""
    components = test.shape[0] // max(len(weights), 1)
    weighted = diagonal(np.repeat(weights, components)) @ (test if trial is None else trial)
    return test.T.tocsr() @ weighted
