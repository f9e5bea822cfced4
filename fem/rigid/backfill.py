"""Level fill behind a vertical wall, as the wall-and-wedge model sees it.

Every part of a wedge's load is proportional to 1 / tan(plane), be it soil above or below a level water table
or a surcharge. So three numbers stand for all of it, and Mononobe-Okabe still finds the worst plane.
`k` is the seismic coefficient, and `gravity` the apparent gravity over g.
"""

import math
from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.rigid.checks import require_at_most
from fem.rigid.earth_pressure import active_coefficients, active_pressure, fill_angles, limiting_tilt
from fem.waves.checks import require_not_negative, require_positive


@dataclass(frozen=True)
class Backfill:
    """The loads are those on a wedge at 45 degrees; `phi` and `delta` are in radians."""

    effective_weight: float
    inertial_weight: float
    massless_load: float
    phi: float
    delta: float

    def limiting_coefficient(self, gravity: Floats) -> Floats:
        """The k at which the fill gives way with no help from the wall."""
        return math.tan(limiting_tilt(self.phi, self.delta)) * self._load(gravity) / self.inertial_weight

    def active_thrust(self, k: Floats, gravity: Floats) -> Floats:
        """Mononobe-Okabe's thrust, held at its last value past the limiting k."""
        load = self._load(gravity)
        tilts = np.arctan2(self.inertial_weight * k, load)
        tilts = np.clip(tilts, self.phi - math.pi / 2, limiting_tilt(self.phi, self.delta))
        return load * active_coefficients(self.phi, self.delta, tilts)

    def locked_in_thrust(self, at_rest_coefficient: float | None, at_rest_thrust: float | None) -> float:
        """What the thrust at rest has over the active one. The first slip releases it."""
        if at_rest_coefficient is not None:
            if at_rest_thrust is not None:
                raise InputError("give at_rest_coefficient or at_rest_thrust, not both")
            require_not_negative(at_rest_coefficient=at_rest_coefficient)
            at_rest_thrust = at_rest_coefficient * (self.effective_weight + self.massless_load)
        if at_rest_thrust is None:
            return 0.0
        require_not_negative(at_rest_thrust=at_rest_thrust)
        return at_rest_thrust - float(self.active_thrust(np.zeros(1), np.ones(1))[0])

    def critical_plane(self, k: float, gravity: float) -> float:
        """The angle, in degrees, of the plane that gives the largest thrust."""
        level = np.array([gravity])
        if k >= (limit := self.limiting_coefficient(level)[0]):
            raise InputError(
                f"the fill gives way before the wall does, at a seismic coefficient of {limit:.3g}, where "
                "Mononobe-Okabe's wedge reaches the limit that friction_angle sets and has no plane; "
                "to go on, give a plane_angle"
            )
        return active_pressure(
            friction_angle=math.degrees(self.phi),
            wall_friction_angle=math.degrees(self.delta),
            seismic_coefficient=float(k * self.inertial_weight / self._load(level)[0]),
        ).plane_angle

    def checked_plane(self, plane_angle: float) -> float:
        """The angle in radians, if a wedge on that plane can push the wall."""
        lowest = max(math.degrees(self.phi + self.delta) - 90, 0.0)
        if not lowest < plane_angle < 90:
            raise InputError(f"plane_angle should be between {lowest:g} and 90 degrees; got {plane_angle:g}")
        return math.radians(plane_angle)

    def wedge_thrust(self, k: Floats, gravity: Floats, plane: float) -> tuple[Floats, float]:
        """The thrust of a wedge in steady slip, and its fall for each g of the wall's own acceleration.

        This is eq 14 of Uwabe et al. (1988), with the wedge's sinking from their eq 13.
        """
        sine = math.sin(plane - self.phi)
        cosine = math.cos(plane - self.phi)
        divisor = math.tan(plane) * math.cos(plane - self.phi - self.delta)
        steady = (self._load(gravity) * sine + self.inertial_weight * k * cosine) / divisor
        return steady, self.inertial_weight * (cosine + sine * math.tan(plane)) / divisor

    def _load(self, gravity: Floats) -> Floats:
        return self.effective_weight * gravity + self.massless_load


def backfill(
    *,
    height: float,
    soil_unit_weight: float,
    apparent_ratio: float,
    water_table: float | None,
    upper_unit_weight: float | None,
    friction_angle: float,
    wall_friction_angle: float,
    surcharge: float,
    surcharge_has_mass: bool,
) -> Backfill:
    """Sum the loads on the wedge. The arguments are those of `wall_and_wedge`."""
    require_positive(height=height, soil_unit_weight=soil_unit_weight)
    require_not_negative(surcharge=surcharge)
    if not 1 <= apparent_ratio < math.inf:
        raise InputError(f"apparent_ratio should be 1 (dry fill) or more; got {apparent_ratio:g}")
    if water_table is None and upper_unit_weight is None:
        water_table = height
        upper_unit_weight = soil_unit_weight
    if water_table is None or upper_unit_weight is None:
        raise InputError("give both water_table and upper_unit_weight, or neither")
    require_at_most("height", height, water_table=water_table)
    require_positive(upper_unit_weight=upper_unit_weight)
    lower = soil_unit_weight * water_table**2 / 2
    upper = upper_unit_weight * (height**2 - water_table**2) / 2
    carried, massless = (surcharge * height, 0.0) if surcharge_has_mass else (0.0, surcharge * height)
    angles = fill_angles(friction_angle, wall_friction_angle)
    return Backfill(lower + upper + carried, apparent_ratio * lower + upper + carried, massless, *angles)
