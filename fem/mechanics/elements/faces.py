"""Integration along the faces of cells."""

from functools import cached_property

import numpy as np

from fem.arrays import Floats, Ints, Sparse
from fem.mechanics.elements.layout import Layout
from fem.mechanics.elements.operators import integral, operator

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
        positions: (points, 2) where each lies, m.
        normals: (points, 2) unit vectors out of the cell.
        weights: (points,) the length that each stands for.
    """

    def __init__(self, layout: Layout, faces: Ints, rule: tuple[Floats, Floats] = _FINE_RULE) -> None:
        self._sample(layout, layout.mesh.face_nodes(faces), rule)

    @classmethod
    def on_nodes(cls, layout: Layout, nodes: Ints, rule: tuple[Floats, Floats] = _FINE_RULE) -> "FacePoints":
        """Points along lines that need be no faces, given their (lines, 3) start, end and middle nodes."""
        points = cls.__new__(cls)
        points._sample(layout, nodes, rule)
        return points

    def _sample(self, layout: Layout, nodes: Ints, rule: tuple[Floats, Floats]) -> None:
        mesh = layout.mesh
        self._layout = layout
        self._along, weights = rule
        self.nodes = nodes
        self.face = np.repeat(np.arange(len(nodes)), len(weights))
        corners = mesh.points[self.nodes]
        slopes = np.column_stack([self._along - 0.5, self._along + 0.5, -2 * self._along])
        tangents = (slopes @ (corners - corners[:, :1])).reshape(-1, 2)
        stretch = np.hypot(*tangents.T)
        self.positions = (line_functions(self._along) @ corners).reshape(-1, 2)
        self.normals = np.column_stack([tangents[:, 1], -tangents[:, 0]]) / stretch[:, None]
        self.weights = stretch * np.tile(weights, len(nodes))

    @cached_property
    def displacement(self) -> Sparse:
        """Rows x and y at each point."""
        slots = self._layout.displacement_slots(self.nodes).transpose(0, 2, 1)[:, None]
        return operator(line_functions(self._along)[:, None], slots, self._layout.size)

    @cached_property
    def pressure(self) -> Sparse:
        """Pore pressure at each point."""
        values = np.column_stack([1 - self._along, 1 + self._along]) / 2
        return operator(values, self._layout.pressure_slots(self.nodes[:, None, :2]), self._layout.size)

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
