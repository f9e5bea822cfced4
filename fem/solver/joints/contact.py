"""The joints during a stage: their forces, gaps and strength from step to step."""

import numpy as np

from fem.arrays import Bools, Floats
from fem.constants import CAVITATION_PRESSURE
from fem.mechanics.state import JointState, State
from fem.mechanics.system import System
from fem.mechanics.unknowns import Unknowns
from fem.solver.joints.friction import FrictionProblem
from fem.solver.joints.springs import JointSprings
from fem.solver.joints.weakening import Weakening
from materials.goodman import STUCK, return_traction

_LAW_TOLERANCE = 1e-6
# A step may make the energy that would lift the joints' load by this share of their length.
_THROW = 3e-7
# A piece's friction jumps if it changes by this share in a step. It counts above a share of the whole load.
_JUMP = 0.25
_LEAST_FRICTION = 0.02


class Contact:
    """Trial and committed state of every joint point that is in place, and of the cavities in its water.

    Its arrays have the rows of `JointSprings`.

    Attributes:
        force, trial: (rows,) committed, and at the last trial, N/m.
        release: (rows,) the slip and opening of the last trial, m.
        slip: (points,) since the joint was made, m.
        dissipated, impact: the energy lost to friction and to closing gaps since the start, J/m.
    """

    def __init__(self, system: System, unknowns: Unknowns, state: State) -> None:
        joints = system.section.joints
        start = state.joints
        self.springs = springs = JointSprings(system, unknowns)
        self.live = live = springs.live
        self.points = len(live)
        self._start = start
        self._extent = system.section.extent
        self._least_throw = _THROW * system.joint_lengths.sum()
        self.shear_completion, self.normal_completion = (
            joints.completion(abs(across @ unknowns.spread).sum(axis=1) < 1e-9, system.joint_lengths)
            for across in (joints.slip, joints.opening)
        )
        self._cavity_nodes = system.layout.pressure_nodes(springs.cavities)
        margin = springs.cavity_lengths * (CAVITATION_PRESSURE - state.field[springs.cavities])
        self.force = np.concatenate([start.shear[live], start.normal[live], margin])
        self._gap = np.concatenate([np.zeros(self.points), start.gap[live], start.cavity[self._cavity_nodes]])
        self.slip = start.slip[live].copy()
        self._guess = (self._gap > 0).astype(float)
        self._status = self._trial_status = start.status[live].astype(float)
        self.trial = self.force.copy()
        self.release = np.zeros(len(self.force))
        self._solid = np.ones(len(self.force))
        self._weakening = Weakening(system, live, springs.can_slide, start.weakened[live], start.travel[live])
        self.dissipated = self.impact = 0.0
        self._piece = np.unique(joints.piece[live], return_inverse=True)[1]
        self._lengths = system.joint_lengths[live]
        self._first_stored = self._stored()
        self.begin()

    def reduce_strength(self, factor: float) -> None:
        """Divide the original strength by a safety factor."""
        self._weakening.reduce(factor)

    def stick_to(self, movement: Floats) -> None:
        """Take the forces that a movement gives to joints that stay stuck."""
        self.force = self.springs.forces.times(movement)

    def begin(self) -> None:
        """Start an attempt at a step from the committed state."""
        if self.points:
            self._weakening.begin(self._open(self._gap))

    def settle(self, problem: FrictionProblem, change: Floats) -> bool:
        """Find the trial state, given the change in force that the joints would see if stuck."""
        strength = self._weakening
        if not problem.solve(
            self.force + change, self._gap, strength.friction, strength.cohesion, self._guess
        ):
            return False
        self.trial = problem.force
        self.release = problem.release
        self._solid = problem.solid
        # A body that slides freely in a static step shows up as an absurd slip.
        return bool(np.abs(self.release).max() < self._extent)

    def weaken(self) -> bool:
        """Lower the strength where the trial slid or parted. If so, the step must be solved again."""
        return self.points > 0 and self._weakening.weaken(self.trial, self._open(self._guess))

    def obeys_law(self) -> bool:
        """Check the trial against the joint law itself, which also gives each point's status."""
        if not self.points:
            return True
        pairs = 2 * self.points
        force = (self.trial + self._solid * (self.release + self._gap))[:pairs]
        self._trial_status = np.empty(self.points)
        strength = self._weakening
        return_traction(
            force[: self.points],
            force[self.points :],
            strength.friction,
            strength.cohesion,
            self._trial_status,
        )
        scale = np.abs(self.trial).max() + (np.abs(self.release) * self._solid).max()
        return bool(np.abs(force - self.trial[:pairs]).max() <= _LAW_TOLERANCE * scale)

    @property
    def stored(self) -> float:
        """The energy that the springs and the cavities have gained since the start."""
        return self._stored() - self._first_stored

    def is_thrown(self) -> bool:
        """Whether the trial opens the joints so fast that their old forces would do work across the gap.

        The trapezoidal rule lets a force fade over the whole step. A real one ends as the gap opens.
        """
        if not self.points:
            return False
        pressing = -self.force[self.points :]
        opening = self.release[self.points :]
        made = pressing @ np.maximum(opening, 0) / 2
        return bool(made > self._least_throw * max(pressing[: self.points].sum(), 1.0))

    def turns_round(self, interval: float, velocity: Floats) -> bool:
        """Whether a whole piece stops sliding within the trial step, so that its friction jumps.

        Args:
            velocity: of the unknowns, at the step's start.
        """
        points = self.points
        if not points:
            return False
        old = self._sum(self.force[:points])
        new = self._sum(self.trial[:points])
        first_rate = self._sum(
            self.springs.forces.times(velocity)[:points] / self.springs.stiffness[:points] * self._lengths
        )
        last_rate = 2 * self._sum(self.release[:points] * self._lengths) / interval - first_rate
        was_sliding = self._sum(self._status == STUCK) == 0
        stops = (last_rate * old < 0) | (np.abs(new - old) > _JUMP * np.abs(old))
        matters = np.abs(old) > -_LEAST_FRICTION * self.force[points : 2 * points].sum()
        return bool((was_sliding & stops & matters).any())

    def commit(self) -> None:
        """Accept the trial."""
        if not self.points:
            return
        points = self.points
        slip = self.release[: self.points]
        self.impact += float(self.trial[points:] @ np.minimum(self.release[points:], 0)) / 2
        self.dissipated += float((self.force[:points] + self.trial[:points]) @ slip) / 2
        self.force[:] = self.trial
        self.slip += slip
        self._gap[points:] = np.maximum(self._gap[points:] + self.release[points:], 0) * self._guess[points:]
        self._status = self._trial_status
        self._weakening.commit(slip)

    def state(self, at_rest: bool = False) -> JointState:
        """The committed state of all joint points. At rest, the joints that can heal have done so."""
        live = self.live
        points = self.points
        state = self._start.copy()
        state.shear[live] = self.force[:points]
        state.normal[live] = self.force[points : 2 * points]
        state.gap[live], state.cavity[self._cavity_nodes] = np.split(self._gap[points:], [points])
        state.slip[live] = self.slip
        state.status[live] = self._status
        state.weakened[live] = self._weakening.lasting if at_rest else self._weakening.weakened
        state.travel[live] = 0 if at_rest else self._weakening.travel
        return state

    def _sum(self, values: Floats | Bools) -> Floats:
        """(pieces,) the sum over each straight piece of joint."""
        return np.asarray(np.bincount(self._piece, values), dtype=float)

    def _stored(self) -> float:
        pairs = 2 * self.points
        in_springs = self.force[:pairs] @ (self.force[:pairs] / self.springs.stiffness[:pairs]) / 2
        return float(in_springs - CAVITATION_PRESSURE * self.springs.cavity_lengths @ self._gap[pairs:])

    def _open(self, rows: Floats) -> Bools:
        return rows[self.points : 2 * self.points] > 0
