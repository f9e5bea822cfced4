"""The soil that is not linear, during a stage.

The step's matrix stays elastic. What the soil cannot carry, the `relief`, comes back as a load.

Damping must not lend the soil strength, so its viscous stress passes through the yield check too. With s
the stress of the skeleton and b = (relaxation time)/(time step):

    stress = return(s + (1 + b) D strain),     s += (stress - s)/(1 + b)
"""

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints
from fem.constants import GRAVITY
from fem.mechanics.elements.layout import diagonal
from fem.mechanics.row_matrix import Indices, RowMatrix
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.mechanics.unknowns import Unknowns
from materials import elastic
from materials.compiling import kernel

# A step is solved again if a modulus that follows the stress was out by more than this share.
_MODULUS_TOLERANCE = 0.02


class YieldingSoil:
    """Trial and committed stress at the chosen stress points.

    Attributes:
        skeleton: (points, 4) committed stress, less its viscous part.
        stress: (points, 4) the last trial, with its viscous part.
        dissipated, stored: the plastic work, and the gain in elastic energy, since the start.
        imposed_share: how much of the supports' imposed movement this step takes.
    """

    def __init__(
        self, system: System, unknowns: Unknowns, state: State, points: Ints, imposed: Floats | None = None
    ) -> None:
        section = system.section
        at = section.stress_points
        cell = at.cell[points]
        self.points = points
        self._full = self._law = system.soil_law(points)
        self._weights = at.weights[points]
        nodal_strain = at.strain[(3 * points[:, None] + np.arange(3)).ravel()]
        strain = nodal_strain @ unknowns.spread
        self._imposed = None if imposed is None else (nodal_strain @ imposed).reshape(-1, 3)
        self.imposed_share = 0.0
        self._strain = RowMatrix(strain)
        self._increment = np.empty(3 * len(points))
        self.skeleton, self.plastic_strain = state.stress[points], state.plastic_strain[points]
        self.stress, self._relief = self.skeleton.copy(), np.zeros_like(self.skeleton)
        self.stiffening = np.ones(len(points))
        self._locked: Floats | None = None
        self.dissipated = self.stored = 0.0
        self._reach = RowMatrix((sparse.kron(diagonal(self._weights), np.ones((1, 3))) @ abs(strain)).T)
        buoyant = np.abs(system.density - section.water_density * system.water.submerged)
        self._cell_weight = (GRAVITY * buoyant * np.sqrt(section.areas))[cell] * section.model.self_weight
        self._yields = section.by_cell(lambda material: material.yields)[cell] > 0
        self._system = system
        self._flowed: Bools = np.zeros(len(points), dtype=bool)
        self._softness: Floats | None = None

    def __len__(self) -> int:
        return len(self.points)

    @property
    def is_non_associated(self) -> bool:
        """Whether any point dilates less than its friction angle."""
        return bool((self._law.dilation_angle < self._law.friction_angle).any())

    def reduce_strength(self, factor: float) -> None:
        """Divide the original strength by a safety factor."""
        self._law = self._full.reduced(factor)

    def follow_stress(self) -> None:
        """From now on, let the moduli grow with the confining stress. The matrix keeps those that it has."""
        if self._system.follows_stress:
            self._softness = self._secant_ratio()

    def revise_moduli(self) -> bool:
        """Fit the moduli to the stress that the trial passes through. If they change, solve again."""
        if self._softness is None:
            return False
        ratio = self._secant_ratio()
        # Only the stress that a wrong modulus gives matters, so points that hardly strain do not count.
        change = np.abs(self.stress - self.skeleton).max(axis=1) * self._weights
        if np.abs(np.log(ratio / self._softness)) @ change <= _MODULUS_TOLERANCE * change.sum() / 4:
            return False
        self._softness = ratio
        return True

    def relief_force(self, movement: Floats) -> Floats:
        """Try a movement, and give the nodal forces of the stress that the soil sheds."""
        strain = self._strain.times(movement, self._increment).reshape(-1, 3)
        if self._imposed is not None:
            strain += self.imposed_share * self._imposed
        felt = strain if self._softness is None else strain * self._softness[:, None]
        if self._locked is None:
            self._law.update(self.skeleton, felt, self.stiffening, self.stress, self._relief)
        else:
            self._law.update(self.skeleton - self._locked, felt, self.stiffening, self.stress, self._relief)
            self._relief += self._locked
        if self._softness is None:
            return self._nodal_force(self._relief, self._weights)
        missing = elastic.elastic_stress(strain - felt, self._law.shear_modulus, self._law.lame)
        return self._nodal_force(self._relief + missing, self._weights)

    def carried_force(self, depth: float) -> Floats:
        """(unknowns,) the force that the strength of the soil round each node gives, at the last trial.

        Cohesionless soil has none at its surface, so the weight of `depth` cells is added. Soil that cannot
        yield converges quickly, and counts with a little of its stress.
        """
        size = np.abs(self.stress).max(axis=1)
        strength = np.where(self._yields, self._law.strength(self.stress), size / 20)
        return self._reach.times(strength + depth * self._cell_weight + 1e-6 * size.max() + 1e-9)

    def resisting_work(self, mechanism: Floats | None) -> float:
        """The work that the soil's strength does where it flows, on a movement or else on the last trial."""
        stress, weights, strain = self.stress, self._weights, self._increment
        if mechanism is not None:
            strain = self._strain.times(mechanism)
        if (flows := self._relief.any(axis=1) | self._flowed).any():
            weights = weights * flows
        xx, yy, xy = strain.reshape(-1, 3).T
        strength = (
            np.minimum(self._law.strength(stress), np.abs(stress).max(axis=1)) + 0.1 * self._cell_weight
        )
        return float((weights * (strength + 1e-6)) @ np.sqrt(2 * xx**2 + 2 * yy**2 + xy**2)) + 1e-300

    def lock_flow(self) -> None:
        """Let no later trial of this step take back the plastic flow of the last one."""
        self._locked = self._relief.copy()

    def begin(self) -> None:
        """Start an attempt at a step from the committed state."""
        self._locked = None

    def viscous_relief_force(self) -> Floats:
        """The share of the last relief that came off the viscous stress."""
        return self._nodal_force(self._relief, self._weights * (1 - 1 / self.stiffening))

    def commit(self) -> None:
        """Accept the last trial."""
        softness = 1.0 if self._softness is None else self._softness
        constants = (self._law.shear_modulus * softness, self._law.lame * softness, self.stiffening)
        plastic, stored = _commit(
            *constants, self._weights, self.stress, self._relief, self.skeleton, self.plastic_strain
        )
        self._flowed = np.any(self._relief, axis=1)
        self.dissipated += plastic
        self.stored += stored
        if self._softness is not None:
            self._softness = self._secant_ratio()

    def _secant_ratio(self) -> Floats:
        """The mean modulus between the committed stress and the trial, over that in the matrix."""
        return self._system.secant_modulus(self.points, self.skeleton, self.stress) / self._law.shear_modulus

    def _nodal_force(self, stress: Floats, weights: Floats) -> Floats:
        force = np.zeros(self._strain.shape[1])
        _add_forces(*self._strain.parts, stress, weights, force)
        return force


@kernel
def _add_forces(
    starts: Indices, columns: Indices, values: Floats, stress: Floats, weights: Floats, out: Floats
) -> None:
    for point in range(len(weights)):
        if stress[point, 0] != 0 or stress[point, 1] != 0 or stress[point, 3] != 0:
            for component in range(3):
                factor = weights[point] * stress[point, component + component // 2]
                for at in range(starts[3 * point + component], starts[3 * point + component + 1]):
                    out[columns[at]] += values[at] * factor


@kernel
def _commit(
    shear: Floats,
    lame: Floats,
    stiffening: Floats,
    weights: Floats,
    stress: Floats,
    relief: Floats,
    skeleton: Floats,
    plastic_strain: Floats,
) -> tuple[float, float]:
    """Advance the skeleton's stress and the equivalent plastic strain.

    Gives the work of the step's mean stress on the plastic strain, and on the elastic strain.
    """
    plastic = stored = 0.0
    for i in range(len(weights)):
        share = 1 / stiffening[i]
        of_mean = 1 / (3 * lame[i] + 2 * shear[i])
        of_deviator = 1 / (2 * shear[i])
        mean_relief = share * (relief[i, 0] + relief[i, 1] + relief[i, 2]) / 3
        mean_change = 0.0
        for k in range(3):
            mean_change += share * (stress[i, k] - skeleton[i, k]) / 3
        squares = 0.0
        for k in range(4):
            is_normal = 1.0 if k < 3 else 0.0
            count = 2 - is_normal  # the shear stands twice in the tensor
            change = share * (stress[i, k] - skeleton[i, k])
            work_of_strain = count * weights[i] * (skeleton[i, k] + change / 2)
            distortion = (share * relief[i, k] - is_normal * mean_relief) * of_deviator
            plastic += work_of_strain * (distortion + is_normal * mean_relief * of_mean)
            stored += work_of_strain * (
                change * of_deviator + is_normal * mean_change * (of_mean - of_deviator)
            )
            squares += count * distortion**2
            skeleton[i, k] += change
        plastic_strain[i] += np.sqrt(2 * squares / 3)
    return plastic, stored
