"""Safety of a gravity structure against sliding and overturning, and the pressure under it."""

import warnings
from dataclasses import dataclass

from fem.errors import InputError, RangeWarning
from fem.rigid.checks import require_at_most, submerged_weight
from fem.waves.checks import require_finite, require_not_negative, require_positive


@dataclass(frozen=True)
class Stability:
    """The toe is the edge of the base toward which the load pushes, and the heel is the other.

    The pressures and the contact width are None when the resultant falls outside the base.
    """

    sliding_factor: float
    overturning_factor: float
    normal_force: float
    resultant_from_toe: float
    contact_width: float | None
    toe_pressure: float | None
    heel_pressure: float | None


def gravity_stability(
    *,
    weight: float,
    width: float,
    static_friction: float,
    horizontal_force: float,
    overturning_moment: float,
    buoyancy: float = 0.0,
    weight_arm: float | None = None,
    uplift_force: float = 0.0,
    uplift_moment: float | None = None,
) -> Stability:
    """The usual static checks of a caisson or wall, per metre of length, with moments about its toe.

        sliding = mu (W - F_B - U) / P,    overturning = ((W - F_B) t - M_U) / M_P

    `weight_arm` t, from the toe to the line of the submerged weight, is by default half the width.
    `uplift_moment` is by default that of a triangle with its peak at the heel, 2/3 U B. The base pressure is
    linear and takes no tension: a trapezoid while the resultant is in the middle third, else a triangle.

    Args:
        weight: W, in air, N/m.
        width: B, of the base, m.
        static_friction: the base's coefficient of friction at rest.
        horizontal_force: P, N/m.
        overturning_moment: M_P, of that force about the toe, N m/m.
        buoyancy: F_B, the lift of still water, N/m.
        weight_arm: t, m.
        uplift_force: U, beyond the buoyancy, N/m.
        uplift_moment: M_U, about the toe, N m/m.
    """
    resting = submerged_weight(weight, buoyancy)
    require_positive(width=width, horizontal_force=horizontal_force, overturning_moment=overturning_moment)
    require_not_negative(static_friction=static_friction)
    weight_arm = width / 2 if weight_arm is None else weight_arm
    uplift_moment = 2 / 3 * uplift_force * width if uplift_moment is None else uplift_moment
    require_at_most("width", width, weight_arm=weight_arm)
    require_finite(uplift_force=uplift_force, uplift_moment=uplift_moment)
    normal = resting - uplift_force
    if normal <= 0:
        raise InputError(
            f"uplift_force should be below the submerged weight ({resting:g}), or the structure lifts off; "
            f"got {uplift_force:g}"
        )
    restoring = resting * weight_arm - uplift_moment
    from_toe = (restoring - overturning_moment) / normal
    factors = static_friction * normal / horizontal_force, restoring / overturning_moment
    if 0 < from_toe < width:
        return Stability(*factors, normal, from_toe, *base_pressure(normal, from_toe, width))
    warnings.warn(
        f"the resultant falls outside the base, {from_toe:.3g} m from the toe where 0 to {width:g} m would "
        "hold: the structure overturns, and has no base pressure",
        RangeWarning,
        stacklevel=2,
    )
    return Stability(*factors, normal, from_toe, None, None, None)


def base_pressure(normal: float, from_toe: float, width: float) -> tuple[float, float, float]:
    """The width in contact, and the pressure at toe and heel."""
    nearest = min(from_toe, width - from_toe)
    contact = min(3 * nearest, width)
    peak = 2 * normal / contact * (2 - 3 * nearest / contact)
    least = 2 * normal / contact * (3 * nearest / contact - 1)
    return (contact, peak, least) if from_toe <= width / 2 else (contact, least, peak)
