"""The wall of a section as free earth support sees it: two level grounds, one anchor, and even loads."""

from itertools import pairwise

import numpy as np
import shapely

from fem.analysis.assessment.hand.outlines import material_outlines
from fem.analysis.assessment.hand.result import NotApplicable
from fem.arrays import Bools
from fem.constants import GRAVITY
from fem.mechanics.elements.faces import NODAL_RULE, FacePoints
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.system import System
from fem.mechanics.wall import WallShape
from fem.model import Material
from fem.rigid.sheet_pile import SheetPile, WallLayer

_LEVEL = 0.01  # of the wall's length: ground within this of level is level
_THIN_LAYER = 0.25  # m, for soil whose strength grows with depth


class HandWall:
    """Reads a `SheetPile` from a system whose structure is a plate.

    Attributes:
        pile: the wall for the hand method.
        embedment: that of the plate, m.
        anchor: the name of the one anchor on it, if there is one.

    Raises:
        NotApplicable: the section is not one that the method describes.
    """

    def __init__(self, system: System, wall: WallShape, loads: list[LoadPattern]) -> None:
        section = system.section
        self._system = system
        self._wall = wall
        nodes = section.plates.nodes[wall.strips]
        self._x, toe = section.mesh.points[wall.toe].tolist()
        self._length = wall.back_level - toe
        self.embedment = wall.front_level - toe
        if np.ptp(section.mesh.points[nodes, 0]) > section.hair:
            raise NotApplicable("The plate is not vertical.")
        if np.isin(section.plates.nodes[system.lining.in_place & ~wall.strips], nodes).any():
            raise NotApplicable("Another plate is joined to the wall.")
        if self.embedment <= 0 or not section.self_weight:
            raise NotApplicable("No ground with weight stands in front of the wall.")
        self._surface = FacePoints(section.layout, np.argwhere(system.exposed), NODAL_RULE)
        self._require_level(self._near(-1), wall.front_level, "in front of")
        self._require_level(self._near(1), wall.back_level, "behind")
        self.anchor, anchor_depth = self._anchor()
        table = system.water.table
        beside = np.array([[self._x + side * section.hair, wall.back_level] for side in (-1, 1)])
        sea, behind = (-table.depth(beside)).tolist() if table else (None, None)
        if sea is not None and behind is not None and min(sea, behind) < 0:
            raise NotApplicable("Water stands above the ground behind the wall.")
        self.pile = SheetPile(
            height=wall.back_level - wall.front_level,
            layers=self._layers(1),
            anchor_depth=anchor_depth,
            water_depth=sea,
            residual_depth=behind,
            surcharge=self._surcharge(loads),
            seismic_coefficient=_coefficient(loads),
            water_density=section.water_density,
            front_layers=self._layers(-1),
        )

    def _near(self, side: int) -> Bools:
        """(exposed faces,) the ground's surface on one side, as far as the wedges on the wall may reach."""
        distance = side * (self._surface.positions[2::3, 0] - self._x)
        reach = self._length if side > 0 else 2 * self.embedment
        return np.asarray((distance > 0) & (distance < reach) & (self._surface.normals[2::3, 1] > 0.1))

    def _require_level(self, faces: Bools, level: float, where: str) -> None:
        heights = self._surface.positions[np.repeat(faces, 3), 1]
        if not len(heights) or np.abs(heights - level).max() > _LEVEL * self._length:
            raise NotApplicable(f"The ground {where} the wall is not level.")

    def _anchor(self) -> tuple[str | None, float | None]:
        section = self._system.section
        held = [
            (name, self._wall.back_level - point[1])
            for name, anchor in section.description.anchors.items()
            if name in self._system.configuration.members
            for point in (anchor.start, anchor.end)
            if section.plates.locate(np.array(point), self._wall.strips)
        ]
        if len(held) > 1:
            raise NotApplicable("More than one anchor holds the wall.")
        return held[0] if held else (None, None)

    def _surcharge(self, loads: list[LoadPattern]) -> float:
        """The greatest pressure on the ground behind. A load on the wall or in front of it has no place."""
        layout = self._system.layout
        x = layout.mesh.points[:, 0] - self._x
        is_near = (x > -2 * self.embedment) & (x < self._length)
        total = np.zeros((len(x), 2))
        for load in loads:
            force = layout.displacements(np.zeros(layout.size) if load.force is None else load.force)
            if load.pressure is not None or (load.spread is not None and force[is_near].any()):
                raise NotApplicable("A wave or a line load acts on the wall or near it.")
            total += force
        sideways = np.abs(total[is_near, 0]).sum() + np.abs(total[is_near & (x < 0), 1]).sum()
        if sideways > 1e-9 * np.abs(total).sum():
            raise NotApplicable("A load presses on the wall, or on the ground in front of it.")
        behind = self._near(1)
        pressures = -total[self._surface.nodes[behind, 2], 1] / self._surface.weights[2::3][behind]
        return float(pressures.max(initial=0.0))

    def _layers(self, side: int) -> list[WallLayer]:
        """The soil that touches one side of the wall and lies under that, down to any without strength."""
        section = self._system.section
        top = self._wall.back_level if side > 0 else self._wall.front_level
        x = self._x + side * 100 * section.hair
        vertical = shapely.LineString([(x, top), (x, top - section.extent)])
        pieces = [
            (part.bounds[3], part.bounds[1], name)
            for name, outline in material_outlines(section, self._system.active).items()
            for part in shapely.get_parts(shapely.line_merge(outline & vertical))
            if part.length > section.hair
        ]
        layers: list[WallLayer] = []
        for upper, lower, name in sorted(pieces, reverse=True):
            material = section.description.materials[name]
            if not material.has_strength:
                if upper > self._wall.front_level - self.embedment:
                    raise NotApplicable(f"Material {name}, against the wall, has no strength.")
                break
            count = int(np.ceil((upper - lower) / _THIN_LAYER)) if material.strength_gradient else 1
            layers += [
                self._layer(material, *each) for each in pairwise(np.linspace(upper, lower, count + 1))
            ]
        return layers

    def _layer(self, material: Material, upper: float, lower: float) -> WallLayer:
        depth = max((material.strength_level or 0.0) - (upper + lower) / 2, 0.0)
        return WallLayer(
            bottom_depth=self._wall.back_level - lower,
            unit_weight=material.bulk_density * GRAVITY,
            saturated_unit_weight=material.wet_density * GRAVITY,
            friction_angle=material.friction,
            wall_friction_angle=min(self._wall_friction((upper + lower) / 2), material.friction / 2),
            cohesion=material.shear_strength + material.strength_gradient * depth,
        )

    def _wall_friction(self, level: float) -> float:
        """The angle of the joint nearest to a level, in degrees; a right angle for a bonded wall."""
        section = self._system.section
        joints = section.joints
        faces = np.flatnonzero(np.isin(joints.strips, np.flatnonzero(self._wall.strips)))
        if not len(faces):
            return 90.0
        nearest = faces[np.abs(joints.samples.positions[2::3][faces, 1] - level).argmin()]
        spec = section.joint_specs[joints.face_joint[nearest]]
        return float(np.degrees(np.arctan(spec.residual_coefficient)))


def _coefficient(loads: list[LoadPattern]) -> float:
    across, upward = np.sum([load.acceleration for load in loads], axis=0) / GRAVITY
    if across < 0 or abs(upward - 1) > 1e-9:
        raise NotApplicable("The seismic load acts landward, or has a vertical part.")
    return float(across)
