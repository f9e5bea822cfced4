"""A load as the solvers see it, and a stage's loads gathered into arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fem.arrays import Bools, Floats
from fem.constants import GRAVITY
from fem.constants import STEPS_IN_A_PERIOD as STEPS_IN_A_PERIOD
from fem.mechanics.system import System


@dataclass(frozen=True)
class LoadPattern:
    """A pattern and its factor.

    Attributes:
        force: nodal forces.
        pressure: pore pressures, as a nodal vector; they count where the soil is drained.
        drains: the pore pressures that this load holds, beyond those that are drained anyway.
        acceleration: of the frame in which the section stands. Gravity is (0, g).
        history: the factor at given times; without it the factor is 1.
        amplitude: the factor in a harmonic stage.
        shakes: whether the acceleration is the ground's motion, and so part of absolute accelerations.
        time_step: the longest step that follows the history well.
        duration: when the history ends, if it does.
        is_self_weight: whether this is gravity.
        mass: what it brings to be shaken, kg/m, in both displacement slots of each node. Its weight is
            in `force`.
        spread: for a line load, shares that spread it over the faces that it stands on, as the hand methods
            take it. They are all zero if it stands on none.
    """

    force: Floats | None = None
    pressure: Floats | None = None
    drains: Bools | None = None
    acceleration: tuple[float, float] = (0.0, 0.0)
    history: Callable[[Floats], Floats] | None = None
    amplitude: complex = 1.0
    shakes: bool = False
    time_step: float | None = None
    duration: float | None = None
    is_self_weight: bool = False
    mass: Floats | None = None
    spread: Floats | None = None

    def held_at(self, factor: float) -> "LoadPattern":
        """The steady load that this one is at a factor. A load with no history is steady already."""
        if self.history is None:
            return self
        x, y = self.acceleration
        return LoadPattern(
            force=None if self.force is None else factor * self.force,
            pressure=None if self.pressure is None else factor * self.pressure,
            drains=self.drains,
            spread=self.spread,
            acceleration=(factor * x, factor * y),
        )


SELF_WEIGHT = LoadPattern(acceleration=(0.0, GRAVITY), is_self_weight=True)


def total_mass(system: System, loads: Sequence[LoadPattern]) -> Floats:
    """(slots,) the mass that these loads bring, kg/m."""
    return sum((load.mass for load in loads if load.mass is not None), np.zeros(system.layout.size))


class LoadSet:
    """Loads on one system. Row 0 of each array sums the steady loads; each other load has its own row.

    Attributes:
        forces: (rows, slots), with the inertia and the still water's pressure that an acceleration brings.
        pressures: (rows, slots) the prescribed pore pressures.
        accelerations, shaking: (rows, 2).
        drained: (slots,) where pore pressure is prescribed.
    """

    def __init__(self, system: System, loads: Sequence[LoadPattern]) -> None:
        water = system.water
        self.varying = [load for load in loads if load.history is not None]
        self.drained = np.logical_or.reduce(
            [water.drained, *(a.drains for a in loads if a.drains is not None)]
        )
        self.drained &= water.wet
        groups = [[load for load in loads if load.history is None], *([load] for load in self.varying)]
        self.forces, self.pressures = np.zeros((2, len(groups), len(water.wet)))
        self.accelerations, self.shaking = np.zeros((2, len(groups), 2))
        for row, group in enumerate(groups):
            for load in group:
                self.forces[row] += 0 if load.force is None else load.force
                self.pressures[row] += 0 if load.pressure is None else load.pressure
                self.accelerations[row] += load.acceleration
                self.shaking[row] += np.multiply(load.acceleration, load.shakes)
        self.translations = np.array([system.layout.translation(each) for each in self.accelerations])
        gravity_ratio = self.accelerations[:, 1:] / GRAVITY
        self.forces += gravity_ratio * water.hydrostatic_force - (system.mass @ self.translations.T).T
        if any(load.is_self_weight for load in loads):
            self.forces[0] += system.load_mass * system.layout.translation(np.array([0.0, GRAVITY]))
        self.pressures = (self.pressures + gravity_ratio * water.hydrostatic_pressure) * self.drained

    def factors(self, times: Floats) -> Floats:
        """(times, rows) what multiplies each row at these times, in seconds from the stage's start."""
        histories = [load.history(times) for load in self.varying if load.history is not None]
        return np.column_stack([np.ones(len(times)), *histories])
