"""How the finite elements failed in a safety stage, in measures that can be set beside a slip circle."""

from pathlib import Path

import numpy as np

from fem.arrays import Bools, Floats
from fem.mechanics.system import System
from fem.results import folder
from fem.results.vtu import read_vtu

# A part takes a share in the failure if it moves by this much of the largest movement.
_MOVING = 0.2


class Mechanism:
    """A shape of failure, whose largest movement is 1.

    Attributes:
        movement: (nodes, 2).
        shear: (cells,) each cell's share of all the shear strain times area.
        place: the x and y of the largest movement.
    """

    def __init__(self, system: System, movement: Floats) -> None:
        self.system = system
        self.movement = movement
        section = system.section
        points = system.section.stress_points
        vector = np.zeros(system.layout.size)
        system.layout.displacements(vector)[:] = movement
        xx, yy, xy = (points.strain @ vector).reshape(-1, 3).T
        shear = np.bincount(points.cell, np.hypot(xx - yy, xy) * points.weights) * system.active
        self.shear: Floats = shear / (shear.sum() or 1.0)
        self._size = np.hypot(*movement.T)
        self.place: Floats = section.mesh.points[self._size.argmax()]

    @classmethod
    def stored(cls, stage_folder: Path, system: System) -> "Mechanism | None":
        """That of a finished safety stage; None if the section never failed."""
        frame = read_vtu(stage_folder / folder.FINAL_FIELDS)[1]
        if "mechanism" not in frame.point_data:
            return None
        movement = np.zeros_like(system.section.mesh.points)
        movement[system.section.nodes_of(system.active)] = frame.point_data["mechanism"]
        return cls(system, movement)

    @property
    def moves_structure(self) -> bool:
        """Whether the structure takes part."""
        body = self.system.structure
        return body is not None and bool(self._size[self.system.section.nodes_of(body.cells)].max() > _MOVING)

    @property
    def band(self) -> Bools:
        """(cells,) the most strained cells, which hold four fifths of the shear."""
        order = np.argsort(-self.shear / self.system.section.areas)
        before = np.cumsum(self.shear[order]) - self.shear[order]
        return np.isin(np.arange(len(order)), order[before < 0.8])

    @property
    def distortion(self) -> float:
        """The share of the moving mass's movement that no turning of it as one body gives."""
        section = self.system.section
        incidence = section.incidence
        movement = incidence @ self.movement / incidence.sum(axis=1)[:, None]
        size = np.hypot(*movement.T) * self.system.active
        moving = size > _MOVING * size.max()
        x, y = section.centroids[moving].T
        weights = np.tile(np.sqrt(section.areas[moving]), 2)
        rigid = np.column_stack([np.repeat(np.eye(2), len(x), axis=0), np.r_[-y, x]]) * weights[:, None]
        found = movement[moving].T.ravel() * weights
        nearest = rigid @ np.linalg.lstsq(rigid, found)[0]
        return float(np.linalg.norm(found - nearest) / np.linalg.norm(found))

    def main_material(self) -> tuple[str, float]:
        """The material that shears most, and its share."""
        section = self.system.section
        shares = np.bincount(section.cell_material, self.shear)
        return section.material_names[int(shares.argmax())], float(shares.max())

    def failing_joint(self) -> tuple[str, str] | None:
        """The name of a joint that carries the failure, and whether it "slides" or "opens".

        A wall's sides are left out, since the ground slips along them however the wall fails.
        """
        section = self.system.section
        body = self.system.structure
        joints = section.joints
        side_a = self.movement[joints.node_a]
        side_b = self.movement[joints.node_b]
        slip = np.abs(((side_a - side_b) * joints.tangents).sum(axis=1))
        opening = np.abs(((side_a - side_b) * joints.normals).sum(axis=1))
        faster = np.maximum(self._size[joints.node_a], self._size[joints.node_b])
        slower = np.minimum(self._size[joints.node_a], self._size[joints.node_b])
        judged = (self.system.joint_lengths > 0) & (~(body.on_back | body.on_front) if body else True)
        for number in np.unique(joints.joint[judged]):
            own = judged & (joints.joint == number)
            if faster[own].max() < _MOVING:
                continue
            if slip[own].mean() > 0.6 * faster[own].mean():
                return section.joint_names[number], "slides"
            if opening[own].max() > 3 * slower[own].max():
                return section.joint_names[number], "opens"
        return None
