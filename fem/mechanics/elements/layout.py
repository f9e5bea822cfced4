"""The layout of a nodal vector, and helpers for sparse operators on it.

A nodal vector holds (ux, uy) of each node, and then a pore pressure for each. The copies of a split node
share the pressure of their origin, which makes it continuous across joints.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fem.arrays import Floats, Ints
from meshes.mesh import Mesh

Sparse: TypeAlias = Any


def vector_size(mesh: Mesh) -> int:
    """The length of a nodal vector."""
    return 3 * len(mesh.points)


def displacement_slots(nodes: Ints) -> Ints:
    """The places of (ux, uy), along a new last axis."""
    return 2 * nodes[..., None] + np.arange(2)


def pressure_slots(mesh: Mesh, nodes: Ints) -> Ints:
    """The places of the nodes' pore pressures."""
    return 2 * len(mesh.points) + mesh.origin[nodes]


def displacements(vector: NDArray[Any]) -> NDArray[Any]:
    """A (nodes, 2) view of the displacements."""
    return vector[: 2 * (len(vector) // 3)].reshape(-1, 2)


def pressures(vector: NDArray[Any]) -> NDArray[Any]:
    """A (nodes,) view of the pressures, valid at the origins of corner nodes."""
    return vector[2 * (len(vector) // 3) :]


def translation(mesh: Mesh, direction: Floats) -> Floats:
    """The nodal vector that moves every node by `direction`."""
    vector = np.zeros(vector_size(mesh))
    displacements(vector)[:] = direction
    return vector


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
