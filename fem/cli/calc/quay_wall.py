"""`quayfem calc quay-wall`."""

from collections.abc import Mapping
from typing import Any, ClassVar

from pydantic import Field

from fem.cli.calc._sliding_body import SLIP_UNITS, base_motion, slip_results
from fem.cli.calc.calculation import Calculation
from fem.model.base import Flag
from fem.model.motions import Motion
from fem.model.units import Angle, ForcePerLength, Length, MassPerLength, Number, Pressure, Time, UnitWeight
from fem.rigid.wall_wedge import wall_and_wedge


class QuayWallCalculation(Calculation):
    """Uwabe's gravity wall, sliding seaward with a wedge of its backfill, dry or submerged.

    The sea is at -x, so a positive base acceleration drives the wall.
    """

    result_units: ClassVar[Mapping[str, str]] = SLIP_UNITS | {
        "yield_acceleration": "m/s2",
        "plane_angle": "deg",
    }

    motion: Motion
    """Horizontal acceleration of the base, as in a model file."""
    vertical_motion: Motion | None = None
    """The same, upward."""
    duration: Time | None = Field(default=None, gt=0)
    """When to stop; by default, once the motion is over and the wall is at rest."""
    height: Length
    """Of the wall and its level fill."""
    weight: ForcePerLength
    """Of the wall, in air."""
    buoyancy: ForcePerLength = 0.0
    """Of the wall."""
    added_mass: MassPerLength = 0.0
    """Of water: 7/12 rho h^2 for each wetted face that counts."""
    static_friction: Number
    """Coefficient of the base."""
    residual_friction: Number | None = None
    """Coefficient while it slides; by default the static one."""
    cohesion_force: ForcePerLength = 0.0
    """Cohesion of the base times its width."""
    residual_cohesion_force: ForcePerLength | None = None
    """The same while it slides; by default no less."""
    heals: Flag = True
    """Static strength returns at each stop."""
    soil_unit_weight: UnitWeight
    """Of the fill, less that of water where it is submerged."""
    apparent_ratio: Number = 1.0
    """Apparent over true seismic coefficient in submerged fill; `quayfem calc earth-pressure` gives it."""
    water_table: Length | None = None
    """Height above the base up to which soil_unit_weight and apparent_ratio hold; by default all of it."""
    upper_unit_weight: UnitWeight | None = None
    """Of the fill above the water table."""
    friction_angle: Angle
    """Of the fill."""
    wall_friction_angle: Angle = 0.0
    """Between fill and wall."""
    surcharge: Pressure = 0.0
    """On the fill."""
    surcharge_has_mass: Flag = True
    """The surcharge is shaken too."""
    at_rest_coefficient: Number | None = None
    """K0, for the thrust before shaking; by default that thrust is the active one."""
    at_rest_thrust: ForcePerLength | None = None
    """That thrust itself, inclined at the wall friction angle."""
    plane_angle: Angle | None = None
    """Rise of the wedge's plane; by default Mononobe-Okabe's at the first onset."""
    residual_water_force: ForcePerLength = 0.0
    """Net steady force of the water, seaward."""
    uplift: ForcePerLength = 0.0
    """Steady, beyond the buoyancy."""

    def run(self) -> dict[str, Any]:
        keys = self.model_dump(exclude={"motion", "vertical_motion", "duration"})
        keys |= base_motion(self.motion, self.vertical_motion, self.duration)
        wall = wall_and_wedge(**keys)
        return slip_results(wall, must_stop=self.duration is None) | {
            "yield_acceleration": wall.yield_acceleration,
            "onset_coefficient": wall.onset_coefficient,
            "later_onset_coefficient": wall.later_onset_coefficient,
            "sliding_coefficient": wall.sliding_coefficient,
            "plane_angle": wall.plane_angle,
        }
