"""`quayfem calc block`."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from fem.cli.calc._sliding_body import SLIP_UNITS, base_motion, slip_results
from fem.cli.calc.calculation import Calculation
from fem.constants import GRAVITY
from fem.model.base import Flag, KeyFault
from fem.model.motions import Motion
from fem.model.units import Acceleration, ForcePerLength, MassPerLength, Number, Time, Velocity
from fem.rigid.block import Direction, sliding_block

_FORCES = (
    "buoyancy",
    "added_mass",
    "cohesion_force",
    "residual_cohesion_force",
    "horizontal_force",
    "uplift",
)


class BlockCalculation(Calculation):
    """The rigid sliding block (Newmark), one-way or two-way, with static and residual friction.

    Give either its yield acceleration or its friction. The sea is at -x, so a positive base acceleration
    drives the block seaward.
    """

    result_units: ClassVar[Mapping[str, str]] = SLIP_UNITS | {"yield_acceleration": "m/s2"}

    motion: Motion | None = None
    """Horizontal acceleration of the base, as in a model file."""
    vertical_motion: Motion | None = None
    """The same, upward."""
    duration: Time | None = Field(default=None, gt=0)
    """When to stop; by default, once the motion is over and the block is at rest."""
    yield_acceleration: Acceleration | None = Field(default=None, gt=0)
    """The base acceleration that starts it, in place of friction and forces."""
    residual_yield_acceleration: Acceleration | None = Field(default=None, gt=0)
    """The same while it slides; by default no less."""
    static_friction: Number | None = None
    """Coefficient of the base."""
    residual_friction: Number | None = None
    """Coefficient while it slides; by default the static one."""
    direction: Direction | None = None
    """Where it can slide: both, seaward or landward. By default seaward with a yield acceleration, as in
    Newmark's method, and both with friction."""
    heals: Flag = True
    """Static strength returns at each stop."""
    weight: ForcePerLength | None = None
    """In air; needed with any force or added mass."""
    buoyancy: ForcePerLength = 0.0
    """In still water."""
    added_mass: MassPerLength = 0.0
    """Of the water that moves with it."""
    cohesion_force: ForcePerLength = 0.0
    """Cohesion times the width of the base."""
    residual_cohesion_force: ForcePerLength | None = None
    """The same while it slides; by default no less."""
    horizontal_force: ForcePerLength = 0.0
    """Steady, positive landward."""
    uplift: ForcePerLength = 0.0
    """Steady, beyond the buoyancy."""
    seismic_coefficient: Number = 0.0
    """A steady base acceleration in g; positive pushes seaward."""
    initial_velocity: Velocity = 0.0
    """On the base, positive landward."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("yield_acceleration", "static_friction")
        if self.motion is None and not self.initial_velocity and self.duration is None:
            raise KeyFault("motion", "is missing; without one, give an initial_velocity or a duration")
        forces = [key for key in _FORCES if getattr(self, key)]
        if self.yield_acceleration is None:
            self.at_most_one("static_friction", "residual_yield_acceleration")
            if forces and self.weight is None:
                raise KeyFault("weight", f"is missing; it is needed with {forces[0]}")
            return self
        for key in (*forces, "weight", "residual_friction", "vertical_motion", "seismic_coefficient"):
            if getattr(self, key):
                raise KeyFault(key, "needs static_friction in place of yield_acceleration, which includes it")
        if (residual := self.residual_yield_acceleration or 0) > self.yield_acceleration:
            raise KeyFault(
                "residual_yield_acceleration",
                f"should be at most yield_acceleration ({self.yield_acceleration:g} m/s2); got {residual:g}",
            )
        return self

    def run(self) -> dict[str, Any]:
        keys = self.model_dump(include={*_FORCES, "heals", "seismic_coefficient", "initial_velocity"})
        keys |= base_motion(self.motion, self.vertical_motion, self.duration)
        if self.yield_acceleration is None:
            keys |= self.model_dump(include={"static_friction", "residual_friction"})
        else:
            keys["static_friction"] = self.yield_acceleration / GRAVITY
            keys["residual_friction"] = (
                self.residual_yield_acceleration or self.yield_acceleration
            ) / GRAVITY
        direction = self.direction or ("both" if self.yield_acceleration is None else "seaward")
        # With no other force the weight cancels.
        block = sliding_block(weight=1.0 if self.weight is None else self.weight, direction=direction, **keys)
        results = slip_results(block, must_stop=self.duration is None)
        return results | {"yield_acceleration": block.yield_acceleration, "direction": direction}
