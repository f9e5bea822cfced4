"""Earth pressure on a vertical wall from level, cohesionless fill. Angles are in degrees."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats
from fem.constants import GRAVITY, WATER_BULK_MODULUS, WATER_DENSITY
from fem.errors import InputError, RangeWarning
from fem.rigid.checks import require_at_most
from fem.waves.checks import require_finite, require_positive


@dataclass(frozen=True)
class EarthPressure:
    """The thrust is `coefficient` (1 - kv) gamma H^2 / 2, inclined at the wall friction angle."""

    coefficient: float
    plane_angle: float
    """Rise of the rupture plane from the horizontal."""
    thrust_height_ratio: float
    """Height of the thrust over that of the wall: 1/3 without shaking."""


def active_pressure(
    *,
    friction_angle: float,
    wall_friction_angle: float = 0.0,
    seismic_coefficient: float = 0.0,
    vertical_coefficient: float = 0.0,
) -> EarthPressure:
    """Active pressure by Mononobe-Okabe, which is Coulomb's without shaking.

        K = cos^2(phi - t) / (cos t [sqrt(cos(delta + t)) + sqrt(sin(phi + delta) sin(phi - t))]^2)

    with t = atan(kh / (1 - kv)). A positive kh pushes the fill toward the wall, and a positive kv lightens
    it. Under water, give the apparent kh. It holds while |t| is below phi and 90 - delta. The thrust
    acts at 1/2 - K_A / (6 K) of the height (Uwabe et al. 1988, eq 7).

    Args:
        friction_angle: phi of the fill, degrees.
        wall_friction_angle: delta, between fill and wall, degrees.
        seismic_coefficient: kh, the steady horizontal acceleration over g.
        vertical_coefficient: kv, the steady vertical acceleration over g.
    """
    phi, delta = fill_angles(friction_angle, wall_friction_angle)
    tilt = _tilt(phi, delta, seismic_coefficient, vertical_coefficient)
    static, shaken = active_coefficients(phi, delta, np.array([0.0, tilt])).tolist()
    root = math.sqrt(math.cos(delta + tilt) * math.sin(phi - tilt) / math.sin(phi + delta))
    plane = math.atan2(root + math.sin(phi - tilt), math.cos(phi - tilt))
    return EarthPressure(shaken, math.degrees(plane), 1 / 2 - static / (6 * shaken))


def passive_coefficient(
    *,
    friction_angle: float,
    wall_friction_angle: float = 0.0,
    seismic_coefficient: float = 0.0,
    vertical_coefficient: float = 0.0,
) -> float:
    """Mononobe-Okabe's passive K: the active formula with a minus between its roots.

    A positive kh pulls the fill away from the wall. It needs phi + delta below 90 degrees, and warns
    when delta passes phi / 2, where a plane wedge overstates the resistance.

    Args:
        friction_angle: phi of the fill, degrees.
        wall_friction_angle: delta, between fill and wall, degrees.
        seismic_coefficient: kh, the steady horizontal acceleration over g.
        vertical_coefficient: kv, the steady vertical acceleration over g.
    """
    phi, delta = fill_angles(friction_angle, wall_friction_angle)
    tilt = _tilt(phi, delta, seismic_coefficient, vertical_coefficient)
    if friction_angle + wall_friction_angle >= 90:
        raise InputError(
            "a plane passive wedge needs friction_angle + wall_friction_angle below 90 degrees; "
            f"got {friction_angle + wall_friction_angle:g}"
        )
    if wall_friction_angle > friction_angle / 2:
        warnings.warn(
            "a plane wedge overstates the passive coefficient when wall_friction_angle passes half of "
            f"friction_angle ({friction_angle / 2:g} degrees); got {wall_friction_angle:g}",
            RangeWarning,
            stacklevel=2,
        )
    roots = math.sqrt(math.cos(delta + tilt)) - math.sqrt(math.sin(phi + delta) * math.sin(phi - tilt))
    return math.cos(phi - tilt) ** 2 / (math.cos(tilt) * roots**2)


def apparent_seismic_ratio(
    *, specific_gravity: float, porosity: float, restrained_share: float = 1.0
) -> float:
    """The apparent seismic coefficient of submerged fill over the true one (Uwabe et al. 1988, eq 20).

    It is (Gs + m e) / (Gs - 1), with e the void ratio and m the share of the pore water that moves with
    the grains: 1 in tight soil (their eq 18), and 0 where the water is free (eq 19).

    Args:
        specific_gravity: Gs of the grains.
        porosity: n, the share of the volume that is pores.
        restrained_share: m, from 0 to 1.
    """
    _check_porosity(porosity)
    if not 1 < specific_gravity < math.inf:
        raise InputError(f"specific_gravity should be above 1; got {specific_gravity:g}")
    require_at_most("the whole", 1, restrained_share=restrained_share)
    return (specific_gravity + restrained_share * porosity / (1 - porosity)) / (specific_gravity - 1)


def restrained_water_share(
    *,
    porosity: float,
    permeability: float,
    depth: float,
    period: float,
    fluid_bulk_modulus: float = WATER_BULK_MODULUS,
    water_density: float = WATER_DENSITY,
) -> float:
    """The share of the pore water that moves with the grains (Uwabe et al. 1988, eq 21).

        m = 0.5 + 0.53 tanh(log10[2 pi n gamma_w H^2 / (7 K_f k T)]), kept within 0 and 1

    The paper prints no logarithm, and so could not reach the m near 0 that it reports: that is inferred.

    Args:
        porosity: n, the share of the volume that is pores.
        permeability: k, Darcy's conductivity, m/s.
        depth: H, of the saturated fill, m.
        period: T, of the shaking, s.
        fluid_bulk_modulus: of the pore water, Pa.
        water_density: rho, of the water, kg/m3.
    """
    _check_porosity(porosity)
    require_positive(permeability=permeability, depth=depth, period=period)
    require_positive(fluid_bulk_modulus=fluid_bulk_modulus, water_density=water_density)
    drainage_time = porosity * water_density * GRAVITY * depth**2 / (fluid_bulk_modulus * permeability)
    share = 0.5 + 0.53 * math.tanh(math.log10(2 * math.pi * drainage_time / (7 * period)))
    return min(max(share, 0.0), 1.0)


def fill_angles(friction_angle: float, wall_friction_angle: float) -> tuple[float, float]:
    """Both angles, checked, in radians."""
    if not 0 < friction_angle < 90:
        raise InputError(f"friction_angle should be between 0 and 90 degrees; got {friction_angle:g}")
    require_at_most("friction_angle", friction_angle, wall_friction_angle=wall_friction_angle)
    return math.radians(friction_angle), math.radians(wall_friction_angle)


def limiting_tilt(phi: float, delta: float) -> float:
    """The tilt of gravity, in radians, past which no wedge is in balance."""
    return min(phi, math.pi / 2 - delta)


def active_coefficients(phi: float, delta: float, tilts: Floats) -> Floats:
    """Mononobe-Okabe's K at each tilt of gravity up to the limiting one, all in radians."""
    roots = np.sqrt(np.abs(np.cos(delta + tilts))) + np.sqrt(math.sin(phi + delta) * np.sin(phi - tilts))
    return np.asarray(np.cos(phi - tilts) ** 2 / (np.cos(tilts) * roots**2))


def _tilt(phi: float, delta: float, horizontal: float, vertical: float) -> float:
    require_finite(seismic_coefficient=horizontal, vertical_coefficient=vertical)
    if vertical >= 1:
        raise InputError(
            f"vertical_coefficient should be below 1, or the fill has no weight; got {vertical:g}"
        )
    tilt = math.atan2(horizontal, 1 - vertical)
    limit = limiting_tilt(phi, delta)
    if abs(tilt) >= limit:
        bound = "the friction angle" if limit == phi else "90 degrees less the wall friction angle"
        raise InputError(
            f"Mononobe-Okabe has no answer once gravity tilts past {bound} "
            f"({math.degrees(limit):.4g} degrees): the seismic coefficient (the apparent one, under water) "
            f"should be below {(1 - vertical) * math.tan(limit):.4g} in size; got {horizontal:.4g}"
        )
    return tilt


def _check_porosity(porosity: float) -> None:
    if not 0 < porosity < 1:
        raise InputError(f"porosity should be between 0 and 1; got {porosity:g}")
