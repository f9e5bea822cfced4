"""The layout of a nodal vector. Nothing else computes a place in one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Floats, Ints
from meshes.mesh import Mesh


class Layout:
    """A nodal vector has three blocks, and a place in it is a slot.

    1. Displacement: (ux, uy) of each node, m.
    2. Pore pressure: one for each node, Pa. The copies of a split node share the slot of their origin,
       which makes the pressure continuous across joints. A sealed plate parts it.
    3. Rotation: one for each of the `turning_nodes`, in radians anticlockwise.

    A vector of forces has the same layout, with volumes of water and moments in the last two blocks.

    Args:
        turning_nodes: the nodes that carry a rotation, as those of a beam do.

    Attributes:
        size: the length of a nodal vector.
    """

    def __init__(self, mesh: Mesh, turning_nodes: Ints | None = None) -> None:
        self.mesh = mesh
        self.turning_nodes = (
            np.zeros(0, dtype=np.int64) if turning_nodes is None else np.unique(turning_nodes)
        )
        self._first_pressure = 2 * len(mesh.points)
        self._first_rotation = 3 * len(mesh.points)
        self.size = self._first_rotation + len(self.turning_nodes)

    def displacement_slots(self, nodes: Ints) -> Ints:
        """The slots of the nodes' (ux, uy), along a new last axis."""
        return 2 * nodes[..., None] + np.arange(2)

    def pressure_slots(self, nodes: Ints) -> Ints:
        """The slots of the nodes' pore pressures."""
        return self._first_pressure + self.mesh.pressure_owner[nodes]

    def rotation_slots(self, nodes: Ints) -> Ints:
        """The slots of the nodes' rotations."""
        if not np.isin(nodes, self.turning_nodes).all():
            raise ValueError("a node that does not turn has no rotation")
        return self._first_rotation + np.searchsorted(self.turning_nodes, nodes)

    def pressure_nodes(self, slots: Ints) -> Ints:
        """The nodes that own these slots of pore pressure."""
        return slots - self._first_pressure

    def displacements(self, vector: NDArray[Any]) -> NDArray[Any]:
        """A (nodes, 2) view of a nodal vector's displacements."""
        return self._checked(vector)[: self._first_pressure].reshape(-1, 2)

    def pressures(self, vector: NDArray[Any]) -> NDArray[Any]:
        """A (nodes,) view of its pore pressures, valid at the origins of corner nodes."""
        return self._checked(vector)[self._first_pressure : self._first_rotation]

    def rotations(self, vector: NDArray[Any]) -> NDArray[Any]:
        """A (turning nodes,) view of its rotations."""
        return self._checked(vector)[self._first_rotation :]

    def translation(self, direction: Floats) -> Floats:
        """The nodal vector that moves every node by the same (ux, uy)."""
        vector = np.zeros(self.size)
        self.displacements(vector)[:] = direction
        return vector

    def _checked(self, vector: NDArray[Any]) -> NDArray[Any]:
        if len(vector) != self.size:
            raise ValueError(f"a nodal vector of this layout has {self.size} slots, not {len(vector)}")
        return vector
