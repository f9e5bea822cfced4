"""What has happened to a section since a stage began."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fem.arrays import Bools, Floats
from fem.mechanics.loads.pattern import LoadPattern, LoadSet
from fem.mechanics.parts.part import Conditions
from fem.mechanics.parts.trials import Trials
from fem.mechanics.state import State
from fem.mechanics.unknowns import Restraints
from fem.solver.cavitation import Vapour
from fem.solver.joints.contact import Contact


class Response:
    """A stage's start, and the change since then. A stepper advances it, and a recorder reads it.

    A stage may begin with a jump: a load ends, a region appears, or a pore pressure is prescribed anew.
    The last load row is a transition that hides that jump. Its factor is 1 at the start, where it puts
    everything in balance, and the stage takes it to 0.

    Args:
        steady_pressure: a nodal vector of the pore pressures that a static stage prescribes.
        drains: (slots,) where it does so. Left out, everywhere.

    Attributes:
        movement, acceleration: (unknowns,) since the start, and now, relative to the base.
        factors: (load rows,) now.
        forces: (load rows, unknowns) at a factor of 1.
        prescribed: (load rows, slots) the same for pore pressures, and any imposed movement of supports.
        base_accelerations: (load rows, 2) the same for the acceleration of the base, m/s2.
        contact, parts: the state of the joints, and of all else that resists.
        soil: the soil among the parts.
        vapour: where its pore water has cavitated.
    """

    def __init__(
        self,
        start: State,
        loads: Sequence[LoadPattern],
        restraints: Restraints,
        conditions: Conditions,
        steady_pressure: Floats | None = None,
        drains: Bools | None = None,
    ) -> None:
        system = start.system
        self.start = start
        self.system = system
        self.regime = conditions.regime
        self.loads = LoadSet(system, loads)
        is_prescribed = self.loads.drained if steady_pressure is None else system.water.wet
        is_prescribed = is_prescribed if drains is None else drains
        self.unknowns = unknowns = system.unknowns(restraints, is_prescribed)

        first = self.loads.factors(np.zeros(1))[0]
        wanted = first @ self.loads.pressures if steady_pressure is None else steady_pressure
        self.prescribed = np.vstack([self.loads.pressures, (start.field - wanted) * is_prescribed])
        if conditions.imposed is not None:
            imposed = unknowns.held_part(conditions.imposed)
            conditions = replace(conditions, imposed=imposed)
            self.prescribed[-1] -= imposed
        unbalanced = first @ self.loads.forces + start.holding_force - start.internal_force()
        forces = np.vstack([self.loads.forces, -unbalanced])
        forces[0] += start.holding_force
        self.forces = np.ascontiguousarray((unknowns.gather @ forces.T).T)
        self.base_accelerations = np.vstack([self.loads.accelerations, np.zeros(2)])

        self.first_factors = np.append(first, 1.0)
        self.factors = self.first_factors.copy()
        self.movement = np.zeros(unknowns.size)
        self.acceleration = np.zeros(unknowns.size)
        self.contact = Contact(system, unknowns, start)
        self.vapour = Vapour(unknowns, start.field, start.vapour, self.contact.springs.cavities)
        self.soil = system.soil.begin(start.soil, unknowns, conditions)
        members = {
            part.name: part.begin(start.parts[part.name], unknowns, conditions) for part in system.parts[1:]
        }
        self.parts = Trials({system.soil.name: self.soil, **members})

    def factors_at(self, times: Floats) -> Floats:
        """(times, load rows) the loads' factors, with the transition over."""
        return np.column_stack([self.loads.factors(times), np.zeros(len(times))])

    def change(self) -> Floats:
        """The nodal vector of displacement and pore pressure, less its value at the start."""
        prescribed = (self.factors - self.first_factors) @ self.prescribed
        return np.asarray(self.unknowns.spread @ self.movement + prescribed)

    def external_force(self) -> Floats:
        """The nodal forces of the loads now."""
        return np.asarray(self.factors[:-1] @ self.loads.forces)

    def drives(self, forces: Floats) -> Floats:
        """(load rows, unknowns) these forces, with those that the prescribed values exert."""
        held = self.unknowns.gather @ (self.system.undrained_stiffness @ self.prescribed.T)
        return np.ascontiguousarray(forces - held.T)  # each step reads it row by row

    def vibrate_to(self, movement: Floats, speed: float = 0.0, time: float = 0.0) -> None:
        """Take an instant of a small vibration at `speed` rad/s, in which the joints stay stuck."""
        self.movement = np.ascontiguousarray(movement)
        self.acceleration = -(speed**2) * self.movement
        self.factors = self.factors_at(np.array([time]))[0]
        self.contact.stick_to(self.movement)

    def state(self) -> State:
        """The state now, without its motion."""
        change = self.change()
        return replace(
            self.start,
            field=self.start.field + change,
            parts=self.parts.values(change),
            joints=self.contact.state(),
            kinetics=None,
            vapour=self.vapour.volume,
        )

    def state_at_rest(self) -> State:
        """The state now, with its joints healed and the forces that hold it still."""
        state = replace(self.state(), joints=self.contact.state(at_rest=True))
        holding_force = state.internal_force() - self.external_force()
        self.system.layout.pressures(holding_force)[:] = 0
        if self.system.section.plates.names:
            holding_force = self.system.lining.without_tie_forces(holding_force, self.system.moving_slots)
        return replace(state, holding_force=holding_force)
