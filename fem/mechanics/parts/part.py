"""What the solver asks of anything that resists movement.

A part gives elastic matrices, which the system sums into the step's matrix. What it cannot carry of its
elastic force is its relief, which the iteration puts back as a load. Joints are no part: they are
condensed into the factor.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

import numpy as np

from fem.arrays import Arrays, Bools, Floats, Sparse
from fem.mechanics.unknowns import Unknowns


class Regime(Enum):
    """The kinds of step. In a small vibration every part stays elastic."""

    STATIC = auto()
    CONSOLIDATION = auto()
    DYNAMIC = auto()
    VIBRATION = auto()


@dataclass(frozen=True)
class Conditions:
    """How a stage works its parts.

    Attributes:
        damping_frequency: where the materials' damping ratios hold, Hz.
        imposed: a nodal vector by which the supports move over the stage.
        moduli_follow_stress: soil with a `stiffness_exponent` stiffens within the stage.
        tracks_all_stress: keep the stress of elastic soil up to date in every step too.
        has_cycles: the loads of a consolidation stage come and go, as waves do.
    """

    regime: Regime
    damping_frequency: float = math.inf
    imposed: Floats | None = None
    moduli_follow_stress: bool = False
    tracks_all_stress: bool = False
    has_cycles: bool = False


class StepMatrix(Protocol):
    """The factored matrix A of a step, with its joints stuck."""

    def solve(self, load: Floats) -> Floats:
        """The x for which A x = load."""


class Trial(ABC):
    """A part during one stage: its committed state, and the step that is being tried.

    Movements and forces are those of the unknowns. The defaults suit a part with no damping, whose strength
    no safety factor reduces.

    Attributes:
        is_linear: it never has a relief, so the iteration passes it by.
        is_non_associated: its flow may need `lock_flow` to settle.
        dissipated: its plastic work since the stage began, J/m.
    """

    is_linear = False
    is_non_associated = False
    dissipated = 0.0

    @abstractmethod
    def relief(self, movement: Floats) -> Floats:
        """Try a step's movement from the committed state, and give the elastic force that is not carried."""

    @abstractmethod
    def commit(self) -> None:
        """Accept the last trial."""

    @abstractmethod
    def values(self, change: Floats) -> Arrays:
        """The committed state, given the nodal vector's change since the stage began."""

    @abstractmethod
    def stored_energy(self, movement: Floats) -> float:
        """The gain in elastic energy, J/m, after this movement since the stage began."""

    @abstractmethod
    def strength_force(self, depth: float) -> Floats:
        """The force that its strength gives at each unknown; soil adds the weight of `depth` cells."""

    @abstractmethod
    def resisting_work(self, mechanism: Floats | None) -> float:
        """The work of its strength where it flows, on a movement or else on that of the last trial."""

    @property
    def is_at_its_limit(self) -> bool:
        """Whether a failed step's message should name it: a plate with a hinge, or an anchor that yields."""
        return False

    def begin_step(self, interval: float, imposed_share: float) -> None:
        """Learn the next step's length in seconds, and its share of the supports' imposed movement."""
        return

    def further_relief(self, matrix: StepMatrix, imbalance: Floats) -> Floats | None:
        """Any relief that it foresees beyond that of the last trial. It only hastens the iteration."""
        return None

    def viscous_relief(self, size: int) -> Floats:
        """The force of the damping matrix that the last trial did not carry."""
        return np.zeros(size)

    def revise_moduli(self) -> bool:
        """Fit the moduli to the last trial, and say whether the step must be solved again."""
        return False

    def lock_flow(self, is_locked: bool) -> None:
        """Let no later trial of this step take back the plastic flow of the last one; or free it again."""
        return

    def reduce_strength(self, factor: float) -> None:
        """Divide the original strength by a safety factor."""
        return


class Part(Protocol):
    """Something in place that resists movement. Matrices and forces are on nodal vectors.

    Its state is a mapping of named arrays, which the `State` holds under the part's `name`.
    """

    name: str

    def slots(self) -> Bools:
        """(slots,) true for the displacements and rotations that it holds together."""

    def stiffness(self) -> Sparse:
        """The elastic stiffness, N/m for each metre."""

    def mass(self) -> Sparse:
        """The mass, kg/m. It gives the weight too."""

    def loss(self) -> Sparse:
        """The stiffness times the damping ratio. Over pi times a frequency, it is the viscosity there."""

    def force(self, values: Arrays) -> Floats:
        """The nodal forces with which it resists in this state."""

    def carried(self, values: Arrays | None) -> Arrays:
        """Its state on arriving in this system: from an earlier one, or newly built for None."""

    def begin(self, values: Arrays, unknowns: Unknowns, conditions: Conditions) -> Trial:
        """Start a stage from this state."""
