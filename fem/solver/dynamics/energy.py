"""The energy balance of a dynamic stage. Each term has its own definition, so a wrong one shows."""

from fem.arrays import Floats
from fem.solver.dynamics.motion import Motion
from fem.solver.dynamics.pore_flow import PoreFlow
from fem.solver.dynamics.water_energy import WaterEnergy
from fem.solver.response import Response


class EnergyBalance:
    """input = kinetic + stored + friction + impact + plastic + damping + seepage + error, in J/m.

    The work of a force over a step is its mean times the step's movement.

    Args:
        forces: (load rows, unknowns) the loads at a factor of 1.
    """

    def __init__(self, response: Response, forces: Floats, motion: Motion, flow: PoreFlow | None) -> None:
        unknowns = response.unknowns
        self._response = response
        self._forces = forces
        self._motion = motion
        self._water = WaterEnergy(response, flow, motion.velocity) if flow else None
        self._input = motion.kinetic_energy + (self._water.kinetic if self._water else 0.0)
        self._damping = 0.0
        self._is_pressure = unknowns.is_pressure.astype(float)
        self._first_pressure = unknowns.nearest(response.start.field) * unknowns.is_pressure

    def add_loads(self, change: Floats, movement: Floats) -> None:
        """Count the loads' work in the step just taken, in which their factors grew by `change`."""
        factors = self._response.factors
        if self._water:
            self._water.add_step(factors, change, movement, self._motion.velocity)
        self._input += float((factors + change / 2) @ (self._forces @ movement))

    def add_damping(self, first_force: Floats, last_force: Floats, movement: Floats) -> None:
        """Count the work against a viscous force."""
        self._damping += float(last_force @ movement + first_force @ movement) / 2

    def add_push(self, push: Floats, change: Floats, movement: Floats) -> None:
        """Count the work of the ground beyond the sides, and that of the water which flows through them."""
        pressure_change = movement * self._is_pressure
        self._input += float((push + change / 2) @ (movement - pressure_change))
        pressure = self._first_pressure + self._response.movement * self._is_pressure - pressure_change / 2
        self._input -= float(pressure @ change)

    def terms(self) -> dict[str, float]:
        """Each term now. `error` is the input that the others do not account for."""
        response = self._response
        supplied = self._input
        terms = {
            "kinetic": self._motion.kinetic_energy,
            "stored": response.parts.stored_energy(response.movement) + response.contact.stored,
            "friction": response.contact.dissipated,
            "impact": response.contact.impact,
            "plastic": response.parts.dissipated,
            "damping": self._damping,
            "seepage": 0.0,
        }
        if water := self._water:
            terms["stored"] += response.vapour.stored
            supplied += water.input
            terms["kinetic"] += water.kinetic
            terms["stored"] += water.stored
            terms["seepage"] = water.seepage
        return {"input": supplied, **terms, "error": supplied - sum(terms.values())}
