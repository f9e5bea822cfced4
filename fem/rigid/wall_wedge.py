"""A gravity wall that slides seaward with a wedge of its backfill (Uwabe, Moriya and Kudo 1988).

Inside this module forces are positive seaward, `k` is the base's acceleration toward +x over g, and
`gravity` is the apparent gravity over g, 1 + a_v/g.
"""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.errors import InputError, RangeWarning
from fem.rigid.backfill import Backfill, backfill
from fem.rigid.base_joint import BaseJoint
from fem.rigid.checks import checked_history, checked_times, submerged_weight
from fem.rigid.stick_slip import SlipHistory, Way, integrate_slip
from fem.waves.checks import require_finite, require_not_negative


@dataclass(frozen=True, eq=False)
class WallSliding(SlipHistory):
    """How a wall slid; its slip is seaward, and so negative. The coefficients are for no vertical motion."""

    onset_coefficient: float
    """The seismic coefficient at which the stuck wall first overcomes its static strength (eq 8)."""
    later_onset_coefficient: float
    """The same after a slip, when the fill is active."""
    sliding_coefficient: float
    """The seismic coefficient at which the sliding wall neither gains nor loses speed."""
    plane_angle: float
    """Rise of the wedge's plane from the horizontal, in degrees."""
    thrust: Floats
    """The earth thrust at each time, inclined at the wall friction angle."""

    @property
    def yield_acceleration(self) -> float:
        """The base acceleration at which the wall first moves."""
        return GRAVITY * max(self.onset_coefficient, self.sliding_coefficient)


def wall_and_wedge(
    *,
    times: ArrayLike,
    acceleration: ArrayLike,
    vertical_acceleration: ArrayLike = 0.0,
    height: float,
    weight: float,
    buoyancy: float = 0.0,
    added_mass: float = 0.0,
    static_friction: float,
    residual_friction: float | None = None,
    cohesion_force: float = 0.0,
    residual_cohesion_force: float | None = None,
    heals: bool = True,
    soil_unit_weight: float,
    apparent_ratio: float = 1.0,
    water_table: float | None = None,
    upper_unit_weight: float | None = None,
    friction_angle: float,
    wall_friction_angle: float = 0.0,
    surcharge: float = 0.0,
    surcharge_has_mass: bool = True,
    at_rest_coefficient: float | None = None,
    at_rest_thrust: float | None = None,
    plane_angle: float | None = None,
    residual_water_force: float = 0.0,
    uplift: float = 0.0,
) -> WallSliding:
    """Slide a wall with a vertical back, and level cohesionless fill, on a rigid base.

    While it is stuck the thrust is q [K_0 + K_AE(r k) - K_A], with q = gamma H^2 / 2 (eq 5); after a slip,
    K_A replaces K_0. While it slides, wall and wedge share their horizontal movement, and the wedge sinks
    along its plane (eqs 9, 13 and 14). It starts once its static strength is passed and sliding would gain
    speed. Histories, signs and the base joint are as in `sliding_block`.

    - Under water, `soil_unit_weight` is the submerged one, and `apparent_ratio` r comes from
      `apparent_seismic_ratio`. With a `water_table`, a height above the base, both hold below it and
      `upper_unit_weight` above it.
    - `surcharge` is a pressure on the fill, which is shaken too if `surcharge_has_mass`.
    - The thrust before shaking is `at_rest_thrust`, inclined at the wall friction angle, or else
      q `at_rest_coefficient`. With neither, it is the active one.
    - `plane_angle` is by default Mononobe-Okabe's at the first onset, and stays fixed.
    - `residual_water_force` (net, seaward) and `uplift` (beyond `buoyancy`) are steady water forces.

    Vertical motion scales every water pressure by 1 + a_v/g, and so the submerged weights of wall and fill
    alike; r acts only on the wedge's own sinking. It warns when r k passes tan(phi), where all the fill
    would slide, and when the wedge would have to pull on the wall.

    Args:
        times: of the samples, s.
        acceleration: of the base, m/s2.
        vertical_acceleration: a_v, upward, m/s2.
        height: H, of the wall's back, m.
        weight: W, in air, N/m.
        buoyancy: F_B, the lift of still water, N/m.
        added_mass: m_a, of the water that moves with it, kg/m.
        static_friction: the base's coefficient of friction at rest.
        residual_friction: the same while it slides; left out, it does not drop.
        cohesion_force: C, N/m.
        residual_cohesion_force: the same while it slides, N/m.
        heals: whether static strength returns at each stop.
        soil_unit_weight: gamma of the fill, N/m3.
        apparent_ratio: r, the apparent seismic coefficient over the true one.
        water_table: above the base, m.
        upper_unit_weight: of the fill above the water table, N/m3.
        friction_angle: phi of the fill, degrees.
        wall_friction_angle: delta, between fill and wall, degrees.
        surcharge: on the fill, Pa.
        surcharge_has_mass: whether it is shaken too.
        at_rest_coefficient: K_0.
        at_rest_thrust: before the shaking, N/m.
        plane_angle: of the wedge's plane to the horizontal, degrees.
        residual_water_force: net and seaward, N/m.
        uplift: U, beyond the buoyancy, N/m.
    """
    times = checked_times(times)
    k = checked_history("acceleration", acceleration, times) / GRAVITY
    gravity = _apparent_gravity(checked_history("vertical_acceleration", vertical_acceleration, times))
    require_not_negative(added_mass=added_mass)
    require_finite(residual_water_force=residual_water_force, uplift=uplift)
    fill = backfill(
        height=height,
        soil_unit_weight=soil_unit_weight,
        apparent_ratio=apparent_ratio,
        water_table=water_table,
        upper_unit_weight=upper_unit_weight,
        friction_angle=friction_angle,
        wall_friction_angle=wall_friction_angle,
        surcharge=surcharge,
        surcharge_has_mass=surcharge_has_mass,
    )
    joint = BaseJoint.checked(static_friction, residual_friction, cohesion_force, residual_cohesion_force)
    bearing = submerged_weight(weight, buoyancy) - uplift
    wall = _Wall(weight + added_mass * GRAVITY, bearing, residual_water_force, joint, fill)
    locked_in = fill.locked_in_thrust(at_rest_coefficient, at_rest_thrust)
    return _shake(wall, times, k, gravity, locked_in, plane_angle, heals)


@dataclass(frozen=True)
class _Wall:
    inertial_weight: float
    bearing_weight: float
    water_force: float
    joint: BaseJoint
    fill: Backfill

    def __post_init__(self) -> None:
        if self.bearing_weight <= 0:
            raise InputError("uplift should be below weight less buoyancy, or the wall floats")
        if self.joint.static_friction * math.tan(self.fill.delta) >= 1:
            raise InputError(
                "static_friction times tan(wall_friction_angle) should be below 1, or thrust holds the wall"
            )
        if (excess := self.excess(np.zeros(1), np.ones(1), 0.0)[0]) >= 0:
            raise InputError(
                f"the wall cannot stand: with no shaking and an active thrust, its load passes the static "
                f"strength of its base by {excess:.4g} N/m"
            )

    def excess(self, k: Floats, gravity: Floats, locked_in: float) -> Floats:
        """The load on the stuck wall's base over its static strength (eq 8)."""
        thrust = locked_in + self.fill.active_thrust(k, gravity)
        load, normal = self._base_forces(k, gravity, thrust)
        return load - self.joint.static_strength(normal)

    def onset(self, gravity: Floats, locked_in: float) -> Floats:
        """The k that breaks the wall loose, kept from 0 to where the fill itself gives way."""
        # Slow to import, and most rigid bodies do without it.
        from scipy.optimize.elementwise import find_root

        levels, level_of = np.unique(gravity, return_inverse=True)
        zero = np.zeros(levels.size)
        limit = self.fill.limiting_coefficient(levels)
        found = find_root(lambda k, level: self.excess(k, level, locked_in), (zero, limit), args=(levels,))
        bound = np.where(self.excess(zero, levels, locked_in) >= 0, zero, limit)
        return np.asarray(np.where(found.success, found.x, bound)[level_of])

    def sliding(self, k: Floats, gravity: Floats, plane: float) -> tuple[Floats, Floats]:
        """The sliding wall's acceleration on its base, and the thrust on it (eqs 9 and 14 together)."""
        thrust, relief = self.fill.wedge_thrust(k, gravity, plane)
        load, normal = self._base_forces(k, gravity, thrust)
        drive_per_thrust = math.cos(self.fill.delta) - self.joint.residual_friction * math.sin(
            self.fill.delta
        )
        gain = (load - self.joint.residual_strength(normal)) / (
            self.inertial_weight + drive_per_thrust * relief
        )
        return GRAVITY * gain, thrust - relief * gain

    def _base_forces(self, k: Floats, gravity: Floats, thrust: Floats) -> tuple[Floats, Floats]:
        load = self.inertial_weight * k + self.water_force * gravity + thrust * math.cos(self.fill.delta)
        return load, self.bearing_weight * gravity + thrust * math.sin(self.fill.delta)


def _shake(
    wall: _Wall,
    times: Floats,
    k: Floats,
    gravity: Floats,
    locked_in: float,
    plane_angle: float | None,
    heals: bool,
) -> WallSliding:
    onset = wall.onset(gravity, locked_in)
    if plane_angle is None:
        plane_angle = wall.fill.critical_plane(*_first_onset(wall, k, gravity, onset, locked_in))
    plane = wall.fill.checked_plane(plane_angle)
    acceleration, sliding_thrust = wall.sliding(k, gravity, plane)
    later_excess = k - wall.onset(gravity, 0.0) if heals else acceleration
    history = integrate_slip(times, [Way(-1, k - onset, acceleration)], [Way(-1, later_excess, acceleration)])

    stuck_thrust = wall.fill.active_thrust(k, gravity) + np.where(history.slip == 0, locked_in, 0.0)
    thrust = np.where(history.velocity == 0, stuck_thrust, sliding_thrust)
    level = np.ones(1)
    unshaken, at_one_g = wall.sliding(np.array([0.0, 1.0]), level, plane)[0]
    balance = float(unshaken / (unshaken - at_one_g))
    result = WallSliding(
        **vars(history),
        onset_coefficient=float(wall.onset(level, locked_in)[0]),
        later_onset_coefficient=float(wall.onset(level, 0.0)[0]) if heals else balance,
        sliding_coefficient=balance,
        plane_angle=plane_angle,
        thrust=thrust,
    )
    for message in _breaches(wall.fill, result, k, gravity):
        warnings.warn(message, RangeWarning, stacklevel=3)
    return result


def _first_onset(
    wall: _Wall, k: Floats, gravity: Floats, onset: Floats, locked_in: float
) -> tuple[float, float]:
    """k and gravity when eq 8 is first met; for a wall that it never meets, with no vertical motion."""
    excess = k - onset
    then = np.ones(1)
    if (excess > 0).any():
        after = int(np.argmax(excess > 0))
        pair = slice(max(after - 1, 0), after + 1)
        then = np.interp([0.0], excess[pair], gravity[pair])
    return float(wall.onset(then, locked_in)[0]), float(then[0])


def _apparent_gravity(vertical_acceleration: Floats) -> Floats:
    if (lowest := vertical_acceleration.min()) <= -GRAVITY:
        raise InputError(
            f"vertical_acceleration should stay above -1 g, or the fill has no weight; got {lowest:g} m/s2"
        )
    return 1 + vertical_acceleration / GRAVITY


def _breaches(fill: Backfill, result: WallSliding, k: Floats, gravity: Floats) -> list[str]:
    limit = float(fill.limiting_coefficient(np.ones(1))[0])
    past_limit = f"Mononobe-Okabe's limit for the fill's friction angle, a seismic coefficient of {limit:.3g}"
    tests = {
        f"the motion passes {past_limit}: all the fill would slide, which one wedge does not show": (
            k > fill.limiting_coefficient(gravity)
        ).any(),
        f"the base still holds at {past_limit}, which is taken as the onset": (
            max(result.onset_coefficient, result.later_onset_coefficient) == limit
        ),
        "the at-rest thrust alone passes the static strength of the base, so the onset is taken as 0": (
            result.onset_coefficient == 0
        ),
        "the thrust on the sliding wall falls below 0: it would part from the wedge, which is not followed": (
            result.thrust[result.velocity != 0] < 0
        ).any(),
    }
    return [message for message, breached in tests.items() if breached]
