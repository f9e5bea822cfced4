"""Integration along the faces of cells."""

from functools import cached_property

import numpy as np

from fem.arrays import Floats, Ints
from fem.mechanics.elements.layout import (
    Sparse,
    displacement_slots,
    integral,
    operator,
    pressure_slots,
    vector_size,
)
from meshes.mesh import Mesh

# Simpson's rule samples a face at its start, end and middle node.
NODAL_RULE = (np.array([-1.0, 1.0, 0.0]), np.array([1.0, 1.0, 4.0]) / 3)
# Far more points than a polynomial needs: wave pressures have kinks, and added mass is a square root.
_FINE_RULE = np.polynomial.legendre.leggauss(12)


def line_functions(along: Floats) -> Floats:
    """(points, 3) shape functions of the start, end and middle node, for -1 <= along <= 1."""
    return np.column_stack([along * (along - 1) / 2, along * (along + 1) / 2, 1 - along**2])


class FacePoints:
    """Points along faces, face by face.

    Attributes:
        face: (points,) the row of `faces` that holds each.
        positions: (points, 2).
        normals: (points, 2) unit vectors out of the cell.
        weights: (points,) the length that each stands for.
    """

    def __init__(self, mesh: Mesh, faces: Ints, rule: tuple[Floats, Floats] = _FINE_RULE) -> None:
        self._mesh = mesh
        self._along, weights = rule
        self.nodes = mesh.face_nodes(faces)
        self.face = np.repeat(np.arange(len(faces)), len(weights))
        corners = mesh.points[self.nodes]
        slopes = np.column_stack([self._along - 0.5, self._along + 0.5, -2 * self._along])
        tangents = (slopes @ (corners - corners[:, :1])).reshape(-1, 2)
        stretch = np.hypot(*tangents.T)
        self.positions = (line_functions(self._along) @ corners).reshape(-1, 2)
        self.normals = np.column_stack([tangents[:, 1], -tangents[:, 0]]) / stretch[:, None]
        self.weights = stretch * np.tile(weights, len(faces))

    @cached_property
    def displacement(self) -> Sparse:
        """Rows x and y at each point."""
        slots = displacement_slots(self.nodes).transpose(0, 2, 1)[:, None]
        return operator(line_functions(self._along)[:, None], slots, vector_size(self._mesh))

    @cached_property
    def pressure(self) -> Sparse:
        """Pore pressure at each point."""
        values = np.column_stack([1 - self._along, 1 + self._along]) / 2
        return operator(values, pressure_slots(self._mesh, self.nodes[:, None, :2]), vector_size(self._mesh))

    def component(self, directions: Floats) -> Sparse:
        """The displacement along a direction, or along one for each point."""
        rows = np.arange(2 * len(self.weights)).reshape(-1, 2)
        return operator(directions, rows, rows.size) @ self.displacement

    def traction_force(self, traction: Floats) -> Floats:
        """The nodal forces of (points, 2) tractions."""
        return np.asarray(self.displacement.T @ (traction * self.weights[:, None]).ravel())

    def pressure_force(self, pressure: Floats | float) -> Floats:
        """The nodal forces of a pressure that pushes on the faces."""
        return self.traction_force(-self.normals * np.reshape(pressure, (-1, 1)))

    def directional_matrix(self, directions: Floats, density: Floats) -> Sparse:
        """A mass or dashpot of `density` per length that acts along the directions only."""
        return integral(self.component(directions), density * self.weights)
