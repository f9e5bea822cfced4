"""What has happened since a stage began, and the stepping that every integrator shares."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fem.arrays import Floats, Ints
from fem.mechanics.elements.layout import displacements, pressures
from fem.mechanics.loads.pattern import LoadPattern, LoadSet
from fem.mechanics.state import State
from fem.mechanics.unknowns import Restraints
from fem.solver.equilibrium import Equilibrium, NoEquilibrium
from fem.solver.joints.contact import Contact
from fem.solver.yielding import YieldingSoil
from fem.threads import ONE_THREAD, Threads

MOST_HALVINGS = 6


class StepTooLong(Exception):
    """A step converged, but is too long for what happens in it."""


class Response:
    """A stage's start, and the change since then.

    A stage may begin with a jump: a load ends, a region appears, or a pore pressure is prescribed anew.
    The last load row is a transition that hides that jump. Its factor is 1 at the start, where it puts
    everything in balance, and the stage takes it to 0.

    Attributes:
        movement, acceleration: (unknowns,) relative to the frame of the base.
        factors: (load rows,) now.
        forces: (load rows, unknowns).
        pressures: (load rows, slots) the prescribed pore pressures, and any `imposed` movement of supports.
    """

    def __init__(
        self,
        start: State,
        loads: Sequence[LoadPattern],
        holds: Restraints,
        *,
        steady_pressure: Floats | None = None,
        soil_points: Ints | None = None,
        imposed: Floats | None = None,
    ) -> None:
        self.start, self.system = start, start.system
        system = start.system
        self.loads = LoadSet(system, loads)
        prescribed = self.loads.drained if steady_pressure is None else system.water.wet
        self.unknowns = unknowns = system.unknowns(holds, prescribed)
        first = self.loads.factors(np.zeros(1))[0]
        wanted = first @ self.loads.pressures if steady_pressure is None else steady_pressure
        self.pressures = np.vstack([self.loads.pressures, (start.field - wanted) * prescribed])
        if imposed is not None:
            imposed = unknowns.held_part(imposed)
            self.pressures[-1] -= imposed
        unbalanced = first @ self.loads.forces + start.locked - start.internal_force()
        forces = np.vstack([self.loads.forces, -unbalanced])
        forces[0] += start.locked
        self.forces = np.ascontiguousarray((unknowns.gather @ forces.T).T)
        self.accelerations = np.vstack([self.loads.accelerations, np.zeros(2)])
        self.first_factors = np.append(first, 1.0)
        self.factors = self.first_factors.copy()
        self.movement, self.acceleration = np.zeros((2, unknowns.size))
        self.contact = Contact(system, unknowns, start)
        points = system.yielding_points if soil_points is None else soil_points
        self.soil = YieldingSoil(system, unknowns, start, points, imposed)

    def factors_at(self, times: Floats) -> Floats:
        """(times, load rows), with the transition over."""
        return np.column_stack([self.loads.factors(times), np.zeros(len(times))])

    def change(self) -> Floats:
        """The nodal vector of displacement and pore pressure, less its value at the start."""
        prescribed = (self.factors - self.first_factors) @ self.pressures
        return np.asarray(self.unknowns.spread @ self.movement + prescribed)

    def external_force(self) -> Floats:
        """The nodal forces of the loads now."""
        return np.asarray(self.factors[:-1] @ self.loads.forces)

    def energies(self) -> dict[str, float]:
        """The terms of the energy balance, for a stage that keeps one."""
        return {}

    def state(self) -> State:
        """The state now."""
        start, change = self.start, self.change()
        stress, plastic_strain = (
            start.stress + self.system.elastic_stress(change),
            start.plastic_strain.copy(),
        )
        stress[self.soil.points], plastic_strain[self.soil.points] = (
            self.soil.skeleton,
            self.soil.plastic_strain,
        )
        return replace(
            start,
            field=start.field + change,
            stress=stress,
            plastic_strain=plastic_strain,
            joints=self.contact.state(),
            kinetics=None,
        )


class Stepper(Response, ABC):
    """A response that advances in steps, and halves a step that does not converge.

    Attributes:
        drives: (load rows, unknowns) the forces, with those that the prescribed pore pressures exert.
        steps: how many were accepted, halves included.
    """

    equilibrium: Equilibrium
    steps = halvings = 0
    longest_step = np.inf

    def prepare(self, tolerance: float, iterations: int, threads: Threads = ONE_THREAD) -> None:
        """Make ready to step, once the forces are complete."""
        unknowns = self.unknowns
        held = unknowns.gather @ (self.system.undrained_stiffness @ self.pressures.T)
        self.drives = np.ascontiguousarray(self.forces - held.T)  # each step reads it row by row
        self.equilibrium = Equilibrium(self.contact, self.soil, unknowns.size, tolerance, iterations, threads)

    def step(self, interval: float, factors: Floats) -> None:
        """Advance to these load factors. Raises NoEquilibrium, and stays at the last converged state."""
        self._part(interval, factors - self.factors, 1.0)
        self.factors = factors

    def locate(self, failure: NoEquilibrium) -> str:
        """Where and why a step failed."""
        if failure.place:
            return f"{failure.place}, {failure}"
        moved = displacements(self.unknowns.spread @ failure.movement)
        x, y = self.system.section.mesh.points[np.hypot(*moved.T).argmax()]
        return f"near ({x:.4g}, {y:.4g}), {failure}"

    def at_rest(self) -> State:
        """The state now, with the forces that hold it locked in."""
        state = replace(self.state(), joints=self.contact.state(at_rest=True))
        locked = state.internal_force() - self.external_force()
        pressures(locked)[:] = 0
        return replace(state, locked=locked)

    def _part(self, interval: float, change: Floats, share: float) -> None:
        if share * interval <= 1.001 * self.longest_step or share <= 0.5**MOST_HALVINGS:
            self.soil.imposed_share = -float(change[-1]) * share
            try:
                self._advance(interval * share, change * share, share)
            except (NoEquilibrium, StepTooLong):
                if share <= 0.5**MOST_HALVINGS:
                    raise
                self.halvings += 1
            else:
                self.steps += 1
                self.factors = self.factors + change * share
                return
        self._part(interval, change, share / 2)
        self._part(interval, change, share / 2)

    @abstractmethod
    def _advance(self, interval: float, change: Floats, share: float) -> None:
        """Solve and commit a `share` of the step, in which the load factors change by `change`."""
