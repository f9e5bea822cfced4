"""What plates and anchors share: a few strains, whose forces are elastic up to a limit."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import sparse

from fem.arrays import Arrays, Floats, Sparse
from fem.mechanics.parts.part import Conditions, Trial
from fem.mechanics.row_matrix import RowMatrix
from fem.mechanics.unknowns import Unknowns


class Member(ABC):
    """A `Part` with forces = D B u while it is elastic. Its state holds them as `forces`.

    Attributes:
        label: its name in the model. `name` has its table before that, so that no two parts share one.
        strain: B, (rows, slots).
        rigidity: D, (rows, rows).
    """

    label: str
    name: str
    strain: Sparse
    rigidity: Sparse

    def stiffness(self) -> Sparse:
        """B^T D B."""
        return self.strain.T.tocsr() @ self.rigidity @ self.strain

    def loss(self) -> Sparse:
        """Steel has next to no damping beside the soil's, and is given none."""
        return sparse.csr_array((self.strain.shape[1],) * 2)

    def force(self, values: Arrays) -> Floats:
        """B^T forces."""
        return np.asarray(self.strain.T @ values["forces"])

    @abstractmethod
    def begin(self, values: Arrays, unknowns: Unknowns, conditions: Conditions) -> "MemberTrial":
        """Start a stage."""


class MemberTrial(Trial):
    """A member during a stage. Its relief is B^T (elastic trial forces - those that it can bear).

    Args:
        forces: (rows,) at the stage's start.
        scale: (rows,) the forces against which an imbalance is judged.
    """

    def __init__(
        self, member: Member, forces: Floats, scale: Floats, unknowns: Unknowns, conditions: Conditions
    ) -> None:
        self._member = member
        self._first = forces
        self._scale = scale
        of_unknowns = member.strain @ unknowns.spread
        self._strain_of = RowMatrix(of_unknowns)
        self._forces_of = RowMatrix(member.rigidity @ of_unknowns)
        self._reach = RowMatrix(abs(of_unknowns).T)
        imposed = np.zeros(member.strain.shape[1]) if conditions.imposed is None else conditions.imposed
        self._imposed = member.rigidity @ (member.strain @ imposed)
        self._imposed_share = 0.0
        self._forces = forces.copy()
        self._trial = forces.copy()
        self._excess = np.zeros(len(forces))
        self._last_excess = np.zeros(len(forces))
        self._movement = np.zeros(unknowns.size)

    @abstractmethod
    def _bear(self, elastic: Floats) -> Floats:
        """The forces that it carries in place of these elastic ones."""

    @abstractmethod
    def _energy(self, forces: Floats) -> float:
        """The elastic energy of these forces, J/m."""

    def forces(self, movement: Floats, imposed_share: float = 0.0) -> Floats:
        """(rows,) the committed forces, after the unknowns' movement since the stage began."""
        elastic = self._first + self._forces_of.times(movement) + imposed_share * self._imposed
        return elastic if self.is_linear else self._forces

    def begin_step(self, interval: float, imposed_share: float) -> None:
        self._imposed_share = imposed_share

    def relief(self, movement: Floats) -> Floats:
        elastic = self._forces + self._forces_of.times(movement) + self._imposed_share * self._imposed
        self._movement = movement
        self._trial = self._bear(elastic)
        self._excess = elastic - self._trial
        force = np.zeros(len(movement))
        self._strain_of.add_transposed(self._excess, force)
        return force

    def commit(self) -> None:
        self._forces = self._trial
        self._last_excess = self._excess

    def stored_energy(self, movement: Floats) -> float:
        return self._energy(self.forces(movement)) - self._energy(self._first)

    def strength_force(self, depth: float) -> Floats:
        return self._reach.times(self._scale)

    def resisting_work(self, mechanism: Floats | None) -> float:
        flows = (self._excess != 0) | (self._last_excess != 0)
        # A guess of the relief can outlast the flow, and its remainder needs something to be judged by.
        flows[np.where(self._scale > 0, np.abs(self._trial), -1).argmax()] = True
        strain = self._strain_of.times(self._movement if mechanism is None else mechanism)
        return float(self._scale[flows] @ np.abs(strain[flows]))

    def _last_forces(self, change: Floats) -> Floats:
        """The committed forces, given the nodal vector's change since the stage began."""
        if not self.is_linear:
            return self._forces.copy()
        return np.asarray(self._first + self._member.rigidity @ (self._member.strain @ change))
