"""The velocity and momentum of the unknowns, and Newmark's rules for them."""

import numpy as np

from fem.arrays import Floats
from fem.mechanics.row_matrix import RowMatrix
from fem.solver.dynamics.scheme import Scheme
from fem.solver.response import Response
from materials.compiling import kernel


class Motion:
    """The response's motion. The net force g = loads - resistance is carried from step to step.

    The equation of motion gives g from M a, so no step multiplies by the stiffness.

    Args:
        kick: (vx, vy) added to every node's velocity at the start, m/s.

    Attributes:
        velocity: (unknowns,) relative to the base.
        inertia: M a.
        guess: the acceleration at the end of the step that is being tried, if nothing moved in it.
        kinetic_energy: J/m.
    """

    def __init__(self, response: Response, mass: RowMatrix, kick: tuple[float, float] | None) -> None:
        unknowns = response.unknowns
        self._response = response
        self._mass = mass
        self._is_moving = (~unknowns.is_pressure).astype(float)
        self.velocity = np.zeros(unknowns.size)
        if kinetics := response.start.kinetics:
            self.velocity = unknowns.nearest(kinetics.velocity)
            response.acceleration[:] = unknowns.nearest(kinetics.acceleration)
        if kick is not None:
            self.velocity += unknowns.nearest(response.system.layout.translation(np.array(kick)))
        self._momentum = mass.times(self.velocity)
        self.inertia = mass.times(response.acceleration)
        self._net_force = self.inertia.copy()
        self._new_inertia = np.zeros(unknowns.size)
        self.guess = np.zeros(unknowns.size)
        self.kinetic_energy = float(self._momentum @ self.velocity) / 2

    def drop_acceleration(self) -> None:
        """Forget the acceleration, for a step that must not use it."""
        self._response.acceleration[:] = 0
        self.inertia[:] = 0

    def add_load(self, scheme: Scheme, interval: float, viscous_force: Floats, load: Floats) -> None:
        """Find `guess`, and add the forces of the past to a step's load."""
        past = (self.velocity, self._response.acceleration, self._momentum, self.inertia, self._net_force)
        _predict(scheme.alpha, scheme.beta, interval, *past, viscous_force, self.guess, load)

    def commit(self, scheme: Scheme, interval: float, movement: Floats, imbalance: Floats) -> None:
        """Accept a step's movement, which left this force out of balance."""
        response = self._response
        now = (response.movement, self.velocity, response.acceleration)
        _move(scheme.beta, scheme.gamma, interval, movement, self._is_moving, self.guess, *now)
        self._mass.times(response.acceleration, self._new_inertia)
        forces = (self._new_inertia, imbalance, self._momentum, self.inertia, self._net_force)
        self.kinetic_energy = _balance(scheme.alpha, scheme.gamma, interval, self.velocity, *forces)


@kernel
def _predict(
    alpha: float,
    beta: float,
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
    of_velocity = -1 / (beta * dt)
    of_acceleration = 1 - 0.5 / beta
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
