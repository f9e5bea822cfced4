"""Time stepping with inertia, in the frame of the base.

The step is written in increments, with the net force g = loads - resistance carried from step to step.
The equation of motion gives g from M a, so no step multiplies by the stiffness.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Ints
from fem.mechanics.elements.layout import Sparse, diagonal, translation
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.row_matrix import RowMatrix
from fem.mechanics.state import Kinetics, State
from fem.mechanics.unknowns import Restraints
from fem.solver.dynamics.energy import WaterEnergy
from fem.solver.dynamics.pore_flow import PoreFlow, flow_matrix
from fem.solver.dynamics.scheme import BACKWARD_EULER, Scheme
from fem.solver.joints.condensed import CondensedMatrix
from fem.solver.response import Stepper, StepTooLong
from fem.threads import Threads
from materials.compiling import kernel

if TYPE_CHECKING:
    from fem.solver.dynamics.free_field import FreeField

ITERATIONS = 100
# A step in which a joint flies open or turns round is cut to this share.
_SHORTEST_EVENT = 1 / 8


@dataclass(frozen=True)
class Settings:
    """How to integrate.

    Attributes:
        damping_frequency: in Hz. Damping is proportional to the stiffness of the cells alone, so that it
            does not resist sliding, and has each material's ratio at this frequency.
        is_stiff: the section vibrates too fast for the step, so its friction jumps when sliding stops.
    """

    scheme: Scheme
    holds: Restraints
    damping_frequency: float
    tolerance: float
    is_stiff: bool
    threads: Threads


class Newmark(Stepper):
    """The integrator.

    Attributes:
        free_field: the ground beyond the sides, which is stepped first and pushes on them.
    """

    def __init__(
        self,
        start: State,
        loads: Sequence[LoadPattern],
        settings: Settings,
        *,
        initial_velocity: tuple[float, float] | None = None,
        soil_points: Ints | None = None,
    ) -> None:
        super().__init__(start, loads, settings.holds, soil_points=soil_points)
        system, unknowns = self.system, self.unknowns
        self.settings = settings
        self.free_field: FreeField | None = None
        relaxation = system.damping_ratio / (np.pi * settings.damping_frequency)
        self._relaxation = relaxation[system.section.stress_points.cell[self.soil.points]]
        self._key = ("dynamic", unknowns, settings.scheme, settings.damping_frequency)
        self._sparse = system.remember(self._key, lambda: self._matrices(relaxation))
        self._mass, self._viscosity, self._dashpots = (RowMatrix(m, settings.threads) for m in self._sparse)
        self.flow = PoreFlow(self) if system.water.saturated.any() else None
        self._moving = (~unknowns.is_pressure).astype(float)
        self.velocity = np.zeros(unknowns.size)
        if start.kinetics:
            self.velocity = unknowns.nearest(start.kinetics.velocity)
            self.acceleration = unknowns.nearest(start.kinetics.acceleration)
            self.longest_step = start.kinetics.longest_step
        if initial_velocity is not None:
            self.velocity += unknowns.nearest(translation(system.section.mesh, np.array(initial_velocity)))
        self._momentum, self._inertia = self._mass.times(self.velocity), self._mass.times(self.acceleration)
        self._net, self._drag = self._inertia.copy(), self._dashpots.times(self.velocity)
        self.forces[-1] += self._inertia + self._drag + (self.flow.inertia_force() if self.flow else 0)
        self._viscous, self._outside, self._outside_change = np.zeros((3, unknowns.size))
        self._load, self._guess, self._new_inertia = np.zeros((3, unknowns.size))
        self._kinetic = float(self._momentum @ self.velocity) / 2
        self._water = WaterEnergy(self, self.flow, self.velocity) if self.flow else None
        self._input = self._kinetic + (self._water.kinetic if self._water else 0.0)
        self._damped = 0.0
        self._first_pressure = unknowns.nearest(start.field) * unknowns.is_pressure
        self._elastic = system.remember((self._key, "elastic"), self._elastic_half)
        is_elastic = np.ones(len(start.stress), dtype=bool)
        is_elastic[self.soil.points] = False
        self._first_elastic_force = unknowns.gather @ system.stress_force(start.stress * is_elastic[:, None])
        self._last_interval = np.inf
        self.prepare(settings.tolerance, ITERATIONS, settings.threads)
        self.equilibrium.has_inertia = True

    def surround(self, free_field: "FreeField") -> None:
        """Let the ground beyond the sides act on them. Call this before the first step."""
        self.free_field, self._outside = free_field, free_field.push()
        self.forces[-1] -= self._outside
        self.drives[-1] -= self._outside

    def step(self, interval: float, factors: Floats) -> None:
        """Advance to these load factors."""
        if self.free_field:
            self._outside_change = self.free_field.step(interval, factors) - self._outside
        super().step(interval, factors)

    def energies(self) -> dict[str, float]:
        """In J/m, each from its own definition. `error` is the input that the others do not account for."""
        elastic = float(self.movement @ (self._first_elastic_force + self._elastic.times(self.movement)))
        supplied = self._input
        terms = {
            "kinetic": self._kinetic,
            "stored": elastic + self.soil.stored + self.contact.stored,
            "friction": self.contact.dissipated,
            "impact": self.contact.impact,
            "plastic": self.soil.dissipated,
            "damping": self._damped,
            "seepage": 0.0,
        }
        if water := self._water:
            supplied += water.input
            terms["kinetic"] += water.kinetic
            terms["stored"] += water.stored
            terms["seepage"] = water.seepage
        return {"input": supplied, **terms, "error": supplied - sum(terms.values())}

    def state(self) -> State:
        """The state now, still moving."""
        spread = self.unknowns.spread
        kinetics = Kinetics(
            spread @ self.velocity,
            spread @ self.acceleration,
            self.flow.motion if self.flow else None,
            self.free_field.state() if self.free_field else None,
            self.longest_step,
        )
        return replace(super().state(), kinetics=kinetics)

    def matrix(self, interval: float, scheme: Scheme | None = None) -> CondensedMatrix:
        """The factored matrix for a step of this length, by default in the stage's scheme."""
        scheme = scheme or self.settings.scheme
        return self.system.remember(
            (self._key, interval, scheme),
            lambda: CondensedMatrix(self.assemble(interval, scheme), self.contact),
        )

    def assemble(self, interval: float, scheme: Scheme | None = None) -> Sparse:
        """The matrix for a step of this length, with the joints stuck."""
        mass, viscosity, dashpots = self._sparse
        inertia, rate = (scheme or self.settings.scheme).rates(interval)
        nodal = self.system.undrained_stiffness - flow_matrix(self.system.water, inertia, rate)
        return self.unknowns.reduce(nodal) + inertia * mass + viscosity / interval + rate * dashpots

    def _matrices(self, relaxation: Floats) -> list[Sparse]:
        system = self.system
        dashpots = system.dashpots("absorbing") + system.dashpots("free-field")
        return [self.unknowns.reduce(m) for m in (system.mass, system.soil_stiffness(relaxation), dashpots)]

    def _elastic_half(self) -> RowMatrix:
        """H with x.H x = x.K x / 2, for the stiffness K of the cells that stay elastic."""
        is_elastic = np.ones(len(self.system.active))
        is_elastic[self.system.section.stress_points.cell[self.soil.points]] = 0
        stiffness = self.unknowns.reduce(self.system.soil_stiffness(is_elastic))
        return RowMatrix(
            sparse.triu(stiffness, 1) + diagonal(stiffness.diagonal() / 2), self.settings.threads
        )

    def _advance(self, interval: float, change: Floats, share: float) -> None:
        if share == 1:
            self.longest_step = np.inf
        # The short steps round a sudden event are taken backward. That kills the ringing which it starts,
        # and lets no joint push on across the gap that it has opened.
        is_calming = self.longest_step < np.inf
        scheme = BACKWARD_EULER if is_calming else self.settings.scheme
        if is_calming:
            self._drop_acceleration()
        movement = self._solve(scheme, interval, change, share)
        if share > _SHORTEST_EVENT and self._is_sudden(interval):
            self.longest_step = interval / 2
            raise StepTooLong
        if not is_calming and self.contact.is_thrown():
            scheme = BACKWARD_EULER
            self._drop_acceleration()
            movement = self._solve(scheme, interval, change, share)
        self._commit(scheme, interval, change, share, movement)
        if is_calming:
            self.longest_step = 2 * interval

    def _is_sudden(self, interval: float) -> bool:
        contact = self.contact
        return contact.is_thrown() or (
            self.settings.is_stiff and contact.turns_round(interval, self.velocity)
        )

    def _drop_acceleration(self) -> None:
        self.acceleration[:] = 0
        self._inertia[:] = 0
        if self.flow:
            self.flow.drop_acceleration()

    def _solve(self, scheme: Scheme, interval: float, change: Floats, share: float) -> Floats:
        load = self._load
        rule = (scheme.alpha, scheme.beta, scheme.gamma, interval)
        np.dot(change, self.drives, out=load)
        _predict(
            *rule,
            self.velocity,
            self.acceleration,
            self._momentum,
            self._inertia,
            self._net,
            self._viscous,
            self._guess,
            load,
        )
        if not self._dashpots.is_empty:
            load -= (
                self._dashpots.times((1 - scheme.gamma) * self.acceleration + scheme.gamma * self._guess)
                * interval
            )
        if self.free_field:
            load += share * self._outside_change
        if self.flow:
            self.flow.add_load(scheme, interval, change, self._guess, load)
        if len(self.soil):
            self.soil.stiffening = 1 + self._relaxation / interval
        return self.equilibrium.solve(self.matrix(interval, scheme), load, interval / self._last_interval)

    def _commit(
        self, scheme: Scheme, interval: float, change: Floats, share: float, movement: Floats
    ) -> None:
        self._last_interval = interval
        self.equilibrium.commit()
        if self.flow:
            self.flow.commit(scheme, interval, movement)
        _move(
            scheme.beta,
            scheme.gamma,
            interval,
            movement,
            self._moving,
            self._guess,
            self.movement,
            self.velocity,
            self.acceleration,
        )
        self._mass.times(self.acceleration, self._new_inertia)
        self._kinetic = _balance(
            scheme.alpha,
            scheme.gamma,
            interval,
            self.velocity,
            self._new_inertia,
            self.equilibrium.imbalance,
            self._momentum,
            self._inertia,
            self._net,
        )
        if self._water:
            self._water.add_step(self.factors, change, movement, self.velocity)
        self._input += float((self.factors + change / 2) @ (self.forces @ movement))
        self._dissipate(interval, movement, share)

    def _dissipate(self, interval: float, movement: Floats, share: float) -> None:
        """Update the viscous forces, and add their work and that of the free field to the balance."""
        if not self._viscosity.is_empty:
            viscous = self._viscosity.times(movement) / interval
            if len(self.soil):
                viscous -= self.soil.viscous_relief_force()
            self._damped += float(viscous @ movement + self._viscous @ movement) / 2
            self._viscous = viscous
        if not self._dashpots.is_empty:
            drag = self._dashpots.times(self.velocity)
            self._damped += float(drag @ movement + self._drag @ movement) / 2
            self._drag = drag
        if self.free_field:
            change = share * self._outside_change
            self._input += float((self._outside + change / 2) @ (movement * self._moving))
            self._input -= float(
                (self._first_pressure + (self.movement - movement / 2) * (1 - self._moving)) @ change
            )
            self._outside = self._outside + change


@kernel
def _predict(
    alpha: float,
    beta: float,
    gamma: float,
    dt: float,
    velocity: Floats,
    acceleration: Floats,
    momentum: Floats,
    inertia: Floats,
    net: Floats,
    viscous: Floats,
    guess: Floats,
    load: Floats,
) -> None:
    """Find the acceleration that no movement would mean, and add the forces of the past to the load."""
    of_velocity, of_acceleration = -1 / (beta * dt), 1 - 0.5 / beta
    for i in range(len(load)):
        guess[i] = of_velocity * velocity[i] + of_acceleration * acceleration[i]
        load[i] += viscous[i] + (net[i] - of_velocity * momentum[i] - of_acceleration * inertia[i]) / (
            1 - alpha
        )


@kernel
def _move(
    beta: float,
    gamma: float,
    dt: float,
    step: Floats,
    moving: Floats,
    guess: Floats,
    total: Floats,
    velocity: Floats,
    acceleration: Floats,
) -> None:
    for i in range(len(step)):
        new = guess[i] + moving[i] * step[i] / (beta * dt * dt)
        velocity[i] += dt * ((1 - gamma) * acceleration[i] + gamma * new)
        acceleration[i] = new
        total[i] += step[i]


@kernel
def _balance(
    alpha: float,
    gamma: float,
    dt: float,
    velocity: Floats,
    new_inertia: Floats,
    imbalance: Floats,
    momentum: Floats,
    inertia: Floats,
    net: Floats,
) -> float:
    """Update the momentum and the net force, and give the kinetic energy."""
    kinetic = 0.0
    for i in range(len(net)):
        momentum[i] += dt * ((1 - gamma) * inertia[i] + gamma * new_inertia[i])
        inertia[i] = new_inertia[i]
        net[i] = (new_inertia[i] - alpha * net[i]) / (1 - alpha) + imbalance[i]
        kinetic += momentum[i] * velocity[i]
    return kinetic / 2
