"""Steps in which pore water flows, without inertia."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats, Sparse
from fem.cache import Cache
from fem.mechanics.elements.operators import diagonal
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.parts.part import Conditions, Regime
from fem.mechanics.row_matrix import RowMatrix
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.mechanics.unknowns import AT_REST, Unknowns
from fem.solver.equilibrium import CONSOLIDATION, Equilibrium
from fem.solver.joints.condensed import CondensedMatrix
from fem.solver.joints.springs import JointSprings
from fem.solver.response import Response
from fem.solver.stepper import Stepper
from materials.compiling import kernel


class ConsolidationStepper(Stepper):
    """Biot's flow in time, by the backward difference of second order (BDF2) on the water content.

    With r the ratio of this step to the last, which is 0 for the first:

        gain = (r^2 last gain - (1 + r) dt outflow) / (1 + 2 r)

    Args:
        imposed: a nodal vector by which the supports move.
        ramp: the time over which the stage's first jump is taken up, s. Left out, the first step.
        has_cycles: the loads come and go, so that sand builds up pore pressure.
    """

    def __init__(
        self,
        start: State,
        loads: Sequence[LoadPattern],
        tolerance: float,
        cache: Cache,
        imposed: Floats | None = None,
        ramp: float | None = None,
        has_cycles: bool = False,
    ) -> None:
        conditions = Conditions(
            Regime.CONSOLIDATION, imposed=imposed, moduli_follow_stress=True, has_cycles=has_cycles
        )
        response = Response(start, loads, AT_REST, conditions)
        super().__init__(response, Equilibrium(response, CONSOLIDATION, tolerance))
        system = start.system
        water = system.water
        gather = response.unknowns.gather
        self._cache = cache
        self._ramp = ramp
        self._drives = response.drives(response.forces)
        self._outflow_of_movement = RowMatrix(_permeability(system, response.unknowns))
        pressures = response.prescribed * water.wet
        heads = pressures.copy()
        heads[:-1] += system.section.water_density * response.loads.translations
        self._outflow_of_loads = np.ascontiguousarray((gather @ (water.permeability @ heads.T)).T)
        first = start.field * water.wet + response.first_factors @ (heads - pressures)
        self._outflow = gather @ (water.permeability @ first)
        self._gain = np.zeros(response.unknowns.size)
        self._last_interval = np.inf

    def factors_at(self, times: Floats) -> Floats:
        """The transition lasts for the ramp."""
        factors = super().factors_at(times)
        if self._ramp:
            factors[:, -1] = np.maximum(1 - times / self._ramp, 0)
        return factors

    def _advance(self, interval: float, change: Floats, share: float) -> None:
        response = self.response
        # BDF2 is stable while a step is at most twice the last; after a deeper cut, start afresh.
        ratio = interval / self._last_interval if interval <= 2 * self._last_interval else 0.0
        weight = interval * (1 + ratio) / (1 + 2 * ratio)
        memory = ratio**2 / (1 + 2 * ratio)
        load = change @ self._drives
        added = change @ self._outflow_of_loads
        _add_flow(weight, memory, self._outflow, self._gain, added, self.equilibrium.imbalance, load)
        matrix = self._cache.call(_step_matrix, response.system, response.unknowns, weight)
        movement = self.equilibrium.solve(matrix, load, ratio)
        self.equilibrium.commit()
        response.movement += movement
        _commit_flow(
            weight, memory, self._outflow, self._gain, added, self._outflow_of_movement.times(movement)
        )
        self._last_interval = interval


def _permeability(system: System, unknowns: Unknowns) -> Sparse:
    """Displacement does not drive the water, so only the columns of pressure count."""
    return unknowns.reduce(system.water.permeability @ diagonal(system.water.wet))


def _step_matrix(system: System, unknowns: Unknowns, weight: float) -> CondensedMatrix:
    matrix = unknowns.reduce(system.undrained_stiffness) - weight * _permeability(system, unknowns)
    return CondensedMatrix(matrix, JointSprings(system, unknowns))


@kernel
def _add_flow(
    weight: float, memory: float, outflow: Floats, gain: Floats, added: Floats, left: Floats, load: Floats
) -> None:
    for i in range(len(load)):
        load[i] += left[i] + weight * (outflow[i] + added[i]) - memory * gain[i]


@kernel
def _commit_flow(
    weight: float, memory: float, outflow: Floats, gain: Floats, added: Floats, moved: Floats
) -> None:
    for i in range(len(gain)):
        outflow[i] += added[i] + moved[i]
        gain[i] = memory * gain[i] - weight * outflow[i]
