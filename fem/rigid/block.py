"""The rigid sliding block, under base motion, applied forces, or both."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fem.constants import GRAVITY
from fem.errors import InputError
from fem.rigid.base_joint import BaseJoint, warn_of_lift_off
from fem.rigid.checks import checked_history, checked_times, submerged_weight
from fem.rigid.stick_slip import SlipHistory, Way, integrate_slip
from fem.waves.checks import require_finite, require_not_negative

Direction = Literal["both", "seaward", "landward"]


@dataclass(frozen=True, eq=False)
class BlockSliding(SlipHistory):
    """How a block slid."""

    yield_acceleration: float
    """The least size of horizontal base acceleration that starts it, under the forces of the first time.
    It is zero or less if those forces alone do."""


def sliding_block(
    *,
    times: ArrayLike,
    weight: float,
    static_friction: float,
    residual_friction: float | None = None,
    cohesion_force: float = 0.0,
    residual_cohesion_force: float | None = None,
    heals: bool = True,
    buoyancy: float = 0.0,
    added_mass: float = 0.0,
    acceleration: ArrayLike = 0.0,
    vertical_acceleration: ArrayLike = 0.0,
    seismic_coefficient: float = 0.0,
    horizontal_force: ArrayLike = 0.0,
    uplift: ArrayLike = 0.0,
    initial_velocity: float = 0.0,
    direction: Direction = "both",
) -> BlockSliding:
    """Slide a block on a level base: Newmark's method for earthquakes, and Shimosako's for waves.

        (W/g + m_a) (s'' + a + k g) = P - sign(s') (C + mu N),    N = (W - F_B) (1 + a_v/g) - U

    `weight` W is in air. The base's `acceleration` a and `horizontal_force` P are positive toward +x, so a
    positive a or `seismic_coefficient` k drives the block seaward (-x); a_v and `uplift` U are positive
    upward. Each history is one number, or one for each of `times`, and is linear between them; a time given
    twice marks a jump. C is cohesion times the base's width.

    Static strength holds the block until it breaks loose, and again after each stop if the joint `heals`.
    Residual strength, by default the same, acts while it slides. `initial_velocity` is relative to the base.
    The block neither rocks nor leaves its base: where N is negative it warns, and takes zero.

    Args:
        times: of the samples, s.
        weight: W, in air, N/m.
        static_friction: the base's coefficient of friction at rest.
        residual_friction: the same while it slides; left out, it does not drop.
        cohesion_force: C, N/m.
        residual_cohesion_force: the same while it slides, N/m.
        heals: whether static strength returns at each stop.
        buoyancy: F_B, the lift of still water, N/m.
        added_mass: m_a, of the water that moves with it, kg/m.
        acceleration: a, of the base, m/s2.
        vertical_acceleration: a_v, upward, m/s2.
        seismic_coefficient: kh, the steady horizontal acceleration over g.
        horizontal_force: P, N/m.
        uplift: U, beyond the buoyancy, N/m.
        initial_velocity: toward +x, m/s.
        direction: the ways in which it may slide.
    """
    times = checked_times(times)
    joint = BaseJoint.checked(static_friction, residual_friction, cohesion_force, residual_cohesion_force)
    require_not_negative(added_mass=added_mass)
    require_finite(seismic_coefficient=seismic_coefficient, initial_velocity=initial_velocity)
    signs = _signs(direction, initial_velocity)
    resting = submerged_weight(weight, buoyancy)
    mass = weight / GRAVITY + added_mass

    lift = checked_history("uplift", uplift, times)
    heave = checked_history("vertical_acceleration", vertical_acceleration, times)
    normal = resting * (1 + heave / GRAVITY) - lift
    warn_of_lift_off(times, normal)
    normal = np.maximum(normal, 0.0)
    push = checked_history("horizontal_force", horizontal_force, times) - mass * seismic_coefficient * GRAVITY
    drive = push - mass * checked_history("acceleration", acceleration, times)

    sliding = {sign: (sign * drive - joint.residual_strength(normal)) / mass for sign in signs}
    intact = [Way(sign, sign * drive - joint.static_strength(normal), sliding[sign]) for sign in signs]
    later = intact if heals else [Way(sign, sliding[sign], sliding[sign]) for sign in signs]
    history = integrate_slip(times, intact, later, initial_velocity)
    strength = joint.static_strength(np.maximum(resting - lift[:1], 0.0))[0]
    reserve = min(strength - sign * push[0] for sign in signs)
    return BlockSliding(**vars(history), yield_acceleration=float(reserve / mass))


def _signs(direction: str, initial_velocity: float) -> tuple[int, ...]:
    signs = {"both": (-1, 1), "seaward": (-1,), "landward": (1,)}.get(direction)
    if signs is None:
        raise InputError(f"direction should be both, seaward or landward; got {direction!r}")
    if all(sign * initial_velocity < 0 for sign in signs):
        raise InputError(
            f"initial_velocity ({initial_velocity:g} m/s, positive landward) goes against the only direction "
            f"in which the block slides, {direction}"
        )
    return signs
