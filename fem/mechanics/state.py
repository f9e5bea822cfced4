"""What one stage hands to the next. A stage never changes the state that it was given."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np

from fem.arrays import Arrays, Bools, Floats, Ints
from fem.mechanics.loads.kept import KeptLoad
from fem.mechanics.loads.pattern import SELF_WEIGHT, LoadPattern
from fem.mechanics.system import System


@dataclass(frozen=True)
class JointState:
    """The state of every joint point.

    Attributes:
        shear, normal: forces, N/m. The normal one is effective, and positive in tension.
        gap, slip: how far the sides have parted and slid, m.
        status: stuck, sliding or open, as `materials.goodman` numbers them.
        weakened: true where the strength is the residual one.
        cavity: (nodes,) the width of the vapour in the joints' water, m.
        travel: the slip of each point's group since it last stuck, times the group's length.
    """

    shear: Floats
    normal: Floats
    gap: Floats
    slip: Floats
    status: Ints
    weakened: Bools
    cavity: Floats
    travel: Floats

    @classmethod
    def unloaded(cls, points: int, nodes: int) -> "JointState":
        """Closed and stuck, with no force."""
        shear, normal, gap, slip, travel = np.zeros((5, points))
        status = np.zeros(points, dtype=np.int64)
        return cls(shear, normal, gap, slip, status, np.zeros(points, dtype=bool), np.zeros(nodes), travel)

    def copy(self) -> "JointState":
        """A state whose arrays may be changed."""
        return JointState(*(getattr(self, field.name).copy() for field in fields(self)))


@dataclass(frozen=True)
class Kinetics:
    """The motion that a dynamic stage leaves for one that follows it directly.

    Attributes:
        velocity, acceleration: nodal vectors, relative to the base.
        flow: the same for the pore water's motion through the skeleton.
        free_field: the state of the columns beyond the sides, and their nodal forces on them at rest.
        longest_step: s; short while the section calms down after an impact.
    """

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
        parts: the arrays of each part, by its name.
        has_weight: whether self-weight has been applied.
        kept_loads: the other loads that stay on.
        holding_force: the nodal forces that held the section when it was last at rest. They are the
            reactions, which stay as loads when a support becomes a dashpot, and the little that the
            iteration left out of balance, which must not set it moving.
        static_field: `field` after the last static stage, from which excess pore pressure is counted.
        vapour: the nodal vector of the vapour in the soil's pores, m2; None if there is none.
    """

    system: System
    field: Floats
    parts: Mapping[str, Arrays]
    joints: JointState
    has_weight: bool
    kept_loads: tuple[KeptLoad, ...]
    holding_force: Floats
    static_field: Floats
    kinetics: Kinetics | None = None
    vapour: Floats | None = None

    @classmethod
    def unloaded(cls, system: System) -> "State":
        """No stress and no movement."""
        section = system.section
        field, holding_force, static_field = np.zeros((3, system.layout.size))
        parts = {part.name: part.carried(None) for part in system.parts}
        joints = JointState.unloaded(len(section.joints), len(section.mesh.points))
        return cls(system, field, parts, joints, False, (), holding_force, static_field)

    @property
    def loads(self) -> tuple[LoadPattern, ...]:
        """The patterns of all that stays on, self-weight first."""
        kept = (pattern for load in self.kept_loads for pattern in load.patterns)
        return (*[SELF_WEIGHT] * self.has_weight, *kept)

    @property
    def soil(self) -> Arrays:
        """The arrays of the soil."""
        return self.parts[self.system.soil.name]

    @property
    def stress(self) -> Floats:
        """(stress points, 4) the soil's effective stress, Pa."""
        return self.soil["stress"]

    def with_stress(self, stress: Floats) -> "State":
        """The same state with another stress in the soil."""
        return replace(self, parts={**self.parts, self.system.soil.name: {**self.soil, "stress": stress}})

    def internal_force(self) -> Floats:
        """The nodal forces with which the parts, the joints and the pore pressure resist."""
        joints = self.system.section.joints
        parts = sum(part.force(self.parts[part.name]) for part in self.system.parts)
        springs = joints.slip.T @ self.joints.shear + joints.opening.T @ self.joints.normal
        return np.asarray(parts + springs - self.system.water.coupling @ self.field)
