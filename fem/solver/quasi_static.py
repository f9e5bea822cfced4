"""Steps without inertia: drained equilibrium, and consolidation."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats
from fem.mechanics.elements.layout import diagonal
from fem.mechanics.loads.pattern import LoadPattern, LoadSet
from fem.mechanics.row_matrix import RowMatrix
from fem.mechanics.state import State
from fem.mechanics.unknowns import AT_REST
from fem.solver.joints.condensed import CondensedMatrix
from fem.solver.response import Stepper
from fem.solver.seepage import steady_pressure
from materials.compiling import kernel

ITERATIONS = 500


class StaticStepper(Stepper):
    """Takes the section to equilibrium with its loads and with steady seepage. Time is the share of that."""

    def __init__(
        self,
        start: State,
        loads: Sequence[LoadPattern],
        tolerance: float,
        pressure: Floats | None = None,
        imposed: Floats | None = None,
    ) -> None:
        if pressure is None:
            pressure = steady_pressure(start.system, LoadSet(start.system, loads))
        points = start.system.nonlinear_points
        super().__init__(start, loads, AT_REST, steady_pressure=pressure, soil_points=points, imposed=imposed)
        self.prepare(tolerance, ITERATIONS)
        self.equilibrium.is_static = True
        self._matrix = CondensedMatrix(self.unknowns.reduce(self.system.stiffness), self.contact)
        self.tolerance, self._last_interval = tolerance, np.inf

    def factors_at(self, times: Floats) -> Floats:
        """The transition lasts the whole stage."""
        return np.column_stack([np.ones(len(times)), 1 - times])

    def reduce_strength(self, factor: float) -> None:
        """Divide the original strength of soil and joints by a safety factor."""
        self.soil.reduce_strength(factor)
        self.contact.reduce_strength(factor)

    def settle(self, factor: float) -> None:
        """Find equilibrium again at a safety factor, or raise NoEquilibrium and stay as before."""
        self.reduce_strength(factor)
        self.soil.imposed_share = 0.0
        # Here a node that never settles may be the first failure, which is what is sought.
        self.equilibrium.is_lenient = False
        self.movement += self.equilibrium.solve(self._matrix, self.equilibrium.imbalance, 0.0)
        self.equilibrium.commit()
        self.steps += 1

    def _advance(self, interval: float, change: Floats, share: float) -> None:
        load = change @ self.drives + self.equilibrium.imbalance
        self.movement += self.equilibrium.solve(self._matrix, load, interval / self._last_interval)
        self.equilibrium.commit()
        self._last_interval = interval


class ConsolidationStepper(Stepper):
    """Biot's flow in time, by the backward difference of second order (BDF2) on the water content.

    With r the ratio of this step to the last, which is 0 for the first:

        gain = (r^2 last gain - (1 + r) dt outflow) / (1 + 2 r)
    """

    def __init__(
        self, start: State, loads: Sequence[LoadPattern], tolerance: float, imposed: Floats | None = None
    ) -> None:
        super().__init__(start, loads, AT_REST, soil_points=start.system.nonlinear_points, imposed=imposed)
        self.prepare(tolerance, ITERATIONS)
        self.soil.follow_stress()
        gather, permeability = self.unknowns.gather, self.system.water.permeability
        # Displacement does not drive the water; the frame's acceleration does.
        self._permeability = self.unknowns.reduce(permeability @ diagonal(self.system.water.wet))
        self._outflow_of_movement = RowMatrix(self._permeability)
        heads = self.pressures * self.system.water.wet
        heads[:-1] += self.system.section.water_density * self.loads.translations
        self._outflow_of_loads = np.ascontiguousarray((gather @ (permeability @ heads.T)).T)
        first = start.field * self.system.water.wet + self.first_factors @ (
            heads - self.pressures * self.system.water.wet
        )
        self._outflow = gather @ (permeability @ first)
        self._gain = np.zeros(self.unknowns.size)
        self._last_interval = np.inf
        self._matrices: dict[float, CondensedMatrix] = {}

    def _advance(self, interval: float, change: Floats, share: float) -> None:
        # BDF2 is stable while a step is at most twice the last; after a deeper cut, start afresh.
        ratio = interval / self._last_interval if interval <= 2 * self._last_interval else 0.0
        weight, memory = interval * (1 + ratio) / (1 + 2 * ratio), ratio**2 / (1 + 2 * ratio)
        load, added, past = change @ self.drives, change @ self._outflow_of_loads, (self._outflow, self._gain)
        _add_flow(weight, memory, *past, added, self.equilibrium.imbalance, load)
        movement = self.equilibrium.solve(self._matrix(weight), load, ratio)
        self.equilibrium.commit()
        self.movement += movement
        _commit_flow(weight, memory, *past, added, self._outflow_of_movement.times(movement))
        self._last_interval = interval

    def _matrix(self, weight: float) -> CondensedMatrix:
        if weight not in self._matrices:
            matrix = self.unknowns.reduce(self.system.undrained_stiffness) - weight * self._permeability
            self._matrices[weight] = CondensedMatrix(matrix, self.contact)
        return self._matrices[weight]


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
