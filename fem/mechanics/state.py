"""What one stage hands to the next. A stage never changes the state that it was given."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.mechanics.system import System

if TYPE_CHECKING:
    from fem.mechanics.loads.pattern import LoadPattern


@dataclass(frozen=True)
class JointState:
    """One value for each joint point, but `cavity`, which has one for each node.

    `shear` and `normal` are forces in N/m, the normal one effective and positive in tension.
    `travel` is the slip of each point's group since it last stuck, times the group's length.
    """

    shear: Floats
    normal: Floats
    gap: Floats
    slip: Floats
    status: Ints
    weakened: Bools
    cavity: Floats
    travel: Floats

    def copy(self) -> "JointState":
        """A state whose arrays may be changed."""
        return JointState(*(getattr(self, field.name).copy() for field in fields(self)))


@dataclass(frozen=True)
class Kinetics:
    """The motion that a dynamic stage leaves for one that follows it directly."""

    velocity: Floats
    acceleration: Floats
    flow: tuple[Floats, Floats] | None
    free_field: "tuple[State, Floats] | None"
    longest_step: float


@dataclass(frozen=True)
class State:
    """The section between two stages.

    Attributes:
        field: the nodal vector of total displacement and pore pressure.
        stress: (stress points, 4) effective stress.
        loads: the loads that stay on.
        locked: the nodal forces that held the section when it was last at rest. They are the reactions,
            which stay as loads when a support becomes a dashpot, and the little that the soil's iteration
            left out of balance, which must not set it moving.
        static_field: `field` after the last static stage, from which excess pore pressure is counted.
        datum: `field` at the end of construction, from which the limits count.
    """

    system: System
    field: Floats
    stress: Floats
    plastic_strain: Floats
    joints: JointState
    loads: "tuple[LoadPattern, ...]"
    locked: Floats
    static_field: Floats
    datum: Floats
    kinetics: Kinetics | None = None

    @classmethod
    def unloaded(cls, system: System) -> "State":
        """No stress and no movement."""
        section = system.section
        points, pairs, nodes = len(section.stress_points.cell), len(section.joints), len(section.mesh.points)
        shear, normal, gap, slip = np.zeros((4, pairs))
        status, weakened = np.zeros(pairs, dtype=np.int64), np.zeros(pairs, dtype=bool)
        joints = JointState(shear, normal, gap, slip, status, weakened, np.zeros(nodes), np.zeros(pairs))
        field, locked, static_field, datum = np.zeros((4, 3 * nodes))
        return cls(
            system, field, np.zeros((points, 4)), np.zeros(points), joints, (), locked, static_field, datum
        )

    def internal_force(self) -> Floats:
        """The nodal forces with which stress, pore pressure and the joints resist."""
        joints = self.system.section.joints
        soil = self.system.stress_force(self.stress)
        springs = joints.slip.T @ self.joints.shear + joints.opening.T @ self.joints.normal
        return np.asarray(soil + springs - self.system.water.coupling @ self.field)
