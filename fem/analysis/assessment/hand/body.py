"""The structure as a free body: what it weighs, what it stands on, and what leans on it."""

from typing import TypedDict

import numpy as np

from fem.analysis.assessment.hand.result import NotApplicable
from fem.analysis.assessment.hand.riding import RidingSoil
from fem.arrays import Bools, Floats
from fem.constants import GRAVITY
from fem.mechanics.elements.faces import FacePoints
from fem.mechanics.state import State
from fem.mechanics.system import System

_SQUARE = 1e-3  # radians by which a level base or a vertical back may be off


class BaseStrength(TypedDict):
    """The base joint, as the rigid-body models take it."""

    static_friction: float
    residual_friction: float
    cohesion_force: float
    residual_cohesion_force: float
    heals: bool


class FreeBody:
    """The system's structure, with the forces on it.

    A resultant is (force toward +x, force upward, anticlockwise moment about the base's seaward edge).

    Attributes:
        on_base, on_back: (joint points,) under the body, and against its landward side.
        riding: the soil on its heel, toe or steps, which counts in all its resultants.
        front, back, level: the edges and the height of its base.
        own_weight, still_water: the resultants of its weight in air, and of hydrostatic pressure all round.
        own_inertia, water_inertia: the resultants of its mass and its added mass, at 1 m/s2 toward +x.

    Raises:
        NotApplicable: it is not a body that can slide on a level base.
    """

    def __init__(self, system: System) -> None:
        section = system.section
        shape = system.structure
        if shape is None:
            raise NotApplicable("The structure is not yet in place.")
        self.system = system
        self.cells = shape.cells
        self.side = shape.side
        self.on_base = shape.on_base
        self.on_back = shape.on_back
        self.front = shape.front
        self.back = shape.back
        self.level = shape.base_level
        self._nodes = section.nodes_of(self.cells)
        self._shape = shape
        self._require_freedom()
        self.riding = RidingSoil(system, shape)
        mass = np.append((system.soil.density * section.areas)[self.cells], self.riding.mass)[:, None]
        centroids = np.vstack([section.centroids[self.cells], self.riding.centroids])
        self.own_weight = self._sum(mass * [0, -GRAVITY], centroids)
        self.own_inertia = self._sum(mass * [1, 0], centroids)
        along = system.layout.translation(np.array([1.0, 0.0]))
        self.water_inertia = self.resultant(system.water.added_mass @ along + system.load_mass * along)
        self.still_water = self.water_pressure()

    @property
    def width(self) -> float:
        """Of the base."""
        return self.back - self.front

    @property
    def weight(self) -> float:
        """In air, with the water in its pores."""
        return float(-self.own_weight[1])

    @property
    def buoyancy(self) -> float:
        """The lift of still water, with that of a residual level."""
        return max(float(self.still_water[1]), 0.0)

    @property
    def added_mass(self) -> float:
        """Of open water, and of the loads on it, kg/m."""
        return float(self.water_inertia[0])

    @property
    def retains(self) -> bool:
        """Whether there is fill against its back, above any ground in front."""
        return self._shape.retains

    def resultant(self, force: Floats) -> Floats:
        """Of the part of a nodal force vector that acts on the body."""
        points = self.system.section.mesh.points
        own = self._sum(self.system.layout.displacements(force)[self._nodes], points[self._nodes])
        return own + self._sum(*self.riding.loads(force)) if self.riding else own

    def strength(self, state: State) -> BaseStrength:
        """That of the base in this state: a joint that does not heal may have lost its static strength."""
        section = self.system.section
        points = np.flatnonzero(self.on_base)
        spec = section.joint_specs[section.joints.joint[points[0]]]
        length = float(self.system.joint_lengths[points].sum())
        spent = not spec.heals and state.joints.weakened[points].all()
        return BaseStrength(
            static_friction=spec.residual_coefficient if spent else spec.static_coefficient,
            residual_friction=spec.residual_coefficient,
            cohesion_force=length * (spec.cohesion_after_slip if spent else spec.cohesion),
            residual_cohesion_force=length * spec.cohesion_after_slip,
            heals=spec.heals,
        )

    def earth_thrust(self, state: State) -> float:
        """The seaward force of the fill on its back, in a finite-element state."""
        joints = self.system.section.joints
        push = state.joints.shear * joints.tangents[:, 0] + state.joints.normal * joints.normals[:, 0]
        return float(push @ (self.side * self.on_back))

    def describe(self) -> list[str]:
        """The assumptions that every model of the body shares."""
        section = self.system.section
        names = ", ".join(section.region_names[each] for each in np.unique(section.cell_region[self.cells]))
        notes = [f"The body ({names}) and the ground under it are rigid."]
        if self._shape.within.any():
            notes.append(
                "Its blocks move as one. Sliding and overturning on the joints between them are not checked."
            )
        if self.riding:
            notes.append(
                f"The soil that stands over its base ({self.riding.weight / 1e3:.0f} kN/m in air) moves with "
                "it, and so does any load on that soil."
            )
        if self._shape.on_front.any():
            sides = "in front of" if self.retains else "on both sides of"
            notes.append(
                f"The ground {sides} its buried base gives no resistance, which is on the safe side."
            )
        if self.buoyancy:
            notes.append(
                "Water pressure round it is hydrostatic, with no excess pore pressure in the ground."
            )
        if self.resultant(self.system.load_mass)[0]:
            notes.append("The mass of the loads on it counts as added mass, and is shaken sideways only.")
        return notes

    def _require_freedom(self) -> None:
        section = self.system.section
        joints = self.system.section.joints
        if bonded_to(self.system, self.cells)[section.supported(*section.supports.values())[:, 0]].any():
            raise NotApplicable("The structure is bonded to its supports, with no joint to slide on.")
        shape = self._shape
        is_level_base = self.on_base & (np.abs(joints.normals[:, 0]) < _SQUARE)
        beyond_base = np.abs(joints.positions[:, 0] - (self.front + self.back) / 2) - self.width / 2
        is_buried = shape.on_front & (shape.ground_in_front < shape.ground_behind + _SQUARE * shape.height)
        is_side = (self.on_back | is_buried) & (beyond_base < _SQUARE * shape.height)
        if (odd := (self.side != 0) & ~is_level_base & ~is_side).any():
            raise NotApplicable(
                f"Joint {section.joint_names[joints.joint[odd][0]]} touches the structure elsewhere than on "
                "a level base, a landward back or a buried front that stand over that base, which is all "
                "that the rigid-body models know."
            )
        if (
            not self.on_base.any()
            or joints.positions[self.on_base, 1].max() - self.level > _SQUARE * section.extent
        ):
            raise NotApplicable("The structure does not stand on a joint at one level.")
        laws = {
            (spec.static_coefficient, spec.residual_coefficient, spec.cohesion, spec.cohesion_after_slip)
            for spec in (section.joint_specs[number] for number in set(joints.joint[self.on_base]))
        }
        if len(laws) > 1:
            raise NotApplicable("The joints under the structure differ in strength.")

    def water_pressure(self, along: tuple[int, int] = (1, 1)) -> Floats:
        """The resultant of hydrostatic pressure all round, or of its parts `along` one axis."""
        kept = self.system.layout.translation(np.array(along, dtype=float))
        faces = FacePoints(self.system.layout, np.argwhere(self.system.section.outline(self.cells)))
        force = faces.pressure_force(self.system.water.hydrostatic(faces.positions))
        resultant = self.resultant(force * kept)
        resultant += self._sum(self.riding.water_force * along, self.riding.centroids)
        return np.asarray(np.where(np.abs(resultant) < 1e-9 * self.weight, 0.0, resultant))

    def _sum(self, forces: Floats, positions: Floats) -> Floats:
        x, y = (positions - [self.front, self.level]).T
        return np.append(forces.sum(axis=0), x @ forces[:, 1] - y @ forces[:, 0])


def bonded_to(system: System, cells: Bools) -> Bools:
    """(cells,) the chosen cells, and all in place that no joint parts from them."""
    section = system.section
    own = section.mesh.cells[system.active]
    links = np.column_stack([np.repeat(own[:, 0], own.shape[1]), own.ravel()])
    piece = section.merged(links[links[:, 1] >= 0])[section.mesh.cells[:, 0]]
    return np.asarray(system.active & np.isin(piece, piece[cells]))
