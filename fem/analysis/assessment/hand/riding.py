"""The soil that stands on a heel, a toe or a step, and so moves with the wall."""

import numpy as np
import shapely

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.mechanics.structure import StructureShape
from fem.mechanics.system import System

_LEAST_SHARE = 1e-6  # of the structure's area; less soil than this is rounding


class RidingSoil:
    """The ground above the base, between vertical planes through the base's two edges.

    The mesh need not follow those planes: cells are cut along them, with curved sides taken as chords.

    Attributes:
        column: all that lies above the base.
        centroids: (pieces, 2) of the part of each cell that lies in it, m.
        mass: (pieces,) with its pore water, kg/m.
        water_force: (pieces, 2) of the still water round each, N/m.
    """

    def __init__(self, system: System, shape: StructureShape) -> None:
        section = system.section
        mesh = section.mesh
        self._system = system
        self._ground = system.active & ~shape.cells
        self.column = shapely.box(
            shape.front, shape.base_level, shape.back, shape.base_level + section.extent
        )
        corners = np.where(mesh.is_quadrilateral[:, None], mesh.cells[:, :4], mesh.cells[:, [0, 1, 2, 0]])
        x = mesh.points[corners, 0]
        is_near = (x.max(axis=1) > shape.front) & (x.min(axis=1) < shape.back)
        cells = np.flatnonzero(self._ground & is_near & (section.centroids[:, 1] > shape.base_level))
        pieces = np.asarray(shapely.intersection(shapely.polygons(mesh.points[corners[cells]]), self.column))
        areas = np.asarray(shapely.area(pieces))
        counts = areas > _LEAST_SHARE * shape.area
        cells = cells[counts]
        self.centroids: Floats = shapely.get_coordinates(shapely.centroid(pieces[counts]))
        self.mass: Floats = system.soil.density[cells] * areas[counts]
        self.water_force: Floats = -self._pressure_gradient() * areas[counts, None]

    def __bool__(self) -> bool:
        return len(self.mass) > 0

    @property
    def weight(self) -> float:
        """In air, N/m."""
        return float(self.mass.sum() * GRAVITY)

    def loads(self, force: Floats) -> tuple[Floats, Floats]:
        """What a nodal force vector puts on its surface: (faces, 2) forces, and their places."""
        system = self._system
        mesh = system.section.mesh
        nodes = mesh.face_nodes(np.argwhere(system.exposed & self._ground[:, None]))
        start, end, middle = mesh.points[nodes].transpose(1, 0, 2)
        front, level, back, _ = self.column.bounds
        left = np.maximum(end[:, 0], front)
        right = np.minimum(start[:, 0], back)
        over = (right > left) & (middle[:, 1] > level)
        share = (right - left)[over] / (start - end)[over, 0]
        # The middle node belongs to one face only, and takes two thirds of its force.
        forces = 1.5 * system.layout.displacements(force)[nodes[over, 2]] * share[:, None]
        return forces, np.column_stack([(left + right)[over] / 2, middle[over, 1]])

    def _pressure_gradient(self) -> Floats:
        """(pieces, 2) of still water, which is linear within a cell."""
        step = 1e-7 * self._system.section.extent
        pressure = self._system.water.hydrostatic
        rises = [pressure(self.centroids + move) - pressure(self.centroids) for move in step * np.eye(2)]
        return np.column_stack(rises) / step
