"""Steps to equilibrium, drained or undrained."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Bools, Floats
from fem.mechanics.loads.pattern import LoadPattern, LoadSet
from fem.mechanics.parts.part import Conditions, Regime
from fem.mechanics.state import State
from fem.mechanics.unknowns import AT_REST
from fem.solver.equilibrium import STATIC, Equilibrium
from fem.solver.joints.condensed import CondensedMatrix
from fem.solver.response import Response
from fem.solver.seepage import steady_pressure
from fem.solver.stepper import Stepper


class StaticStepper(Stepper):
    """Takes the section to equilibrium with its loads. Time is the share of the way, from 0 to 1.

    Args:
        pressure: the pore pressures, as a nodal vector. Left out, those of steady seepage.
        drains: (slots,) for an undrained stage, the only places that take those. No water flows elsewhere.
    """

    def __init__(
        self,
        start: State,
        loads: Sequence[LoadPattern],
        tolerance: float,
        pressure: Floats | None = None,
        conditions: Conditions | None = None,
        drains: Bools | None = None,
    ) -> None:
        system = start.system
        if pressure is None:
            pressure = steady_pressure(system, LoadSet(system, loads))
        response = Response(start, loads, AT_REST, conditions or Conditions(Regime.STATIC), pressure, drains)
        super().__init__(response, Equilibrium(response, STATIC, tolerance))
        self.tolerance = tolerance
        self._drives = response.drives(response.forces)
        stiffness = system.stiffness if drains is None else system.undrained_stiffness
        self._matrix = CondensedMatrix(response.unknowns.reduce(stiffness), response.contact.springs)
        self._last_interval = np.inf

    def factors_at(self, times: Floats) -> Floats:
        """The transition lasts the whole stage."""
        return np.column_stack([np.ones(len(times)), 1 - times])

    def reduce_strength(self, factor: float) -> None:
        """Divide the original strength of the parts and the joints by a safety factor."""
        self.response.parts.reduce_strength(factor)
        self.response.contact.reduce_strength(factor)

    def settle(self, factor: float) -> None:
        """Find equilibrium again at a safety factor, or raise NoEquilibrium and stay as before."""
        self.reduce_strength(factor)
        self.response.parts.begin_step(1.0, imposed_share=0.0)
        self.response.movement += self.equilibrium.solve(
            self._matrix, self.equilibrium.imbalance, 0.0, strict=True
        )
        self.equilibrium.commit()
        self.steps += 1

    def _advance(self, interval: float, change: Floats, share: float) -> None:
        load = change @ self._drives + self.equilibrium.imbalance
        self.response.movement += self.equilibrium.solve(self._matrix, load, interval / self._last_interval)
        self.equilibrium.commit()
        self._last_interval = interval
