"""Takes one point of sand along an increment of strain. With L the amount of flow, and Kv = K + G/3:

    ds = 2 G (de - L n)        dp = Kv dev - K D L        d alpha = L H (a_b n - alpha),    H = Kp/(p b)
    L  = (2 G n.de - n.r Kv dev) / (Kp + 2 G - K D n.r)

Each substep is as long as accuracy allows, and only the last is cut short. Equal substeps would make the
stress jump whenever their number changed, and the equilibrium iteration would stall on that.
"""

import math
from typing import NamedTuple

from materials.compiling import kernel
from materials.pm4sand import equations
from materials.pm4sand.constants import FABRIC_RATE, YIELD_RADIUS
from materials.pm4sand.equations import Surfaces, reach
from materials.pm4sand.point import Record, dot, positive, size

# The most that a substep may change the state. The error is in proportion to it.
_FINENESS = 0.05
# Only a wild trial of the iteration needs more. It gets no stress, and its step is cut.
_MOST_SUBSTEPS = 20_000
_TINY = 1e-300


class _Flow(NamedTuple):
    """The plastic flow that the whole increment would give, at the rates of a substep's start."""

    amount: float  # L
    dilatancy: float  # D
    hardening: float  # H
    longest_share: float


@kernel
def advance(sand: Record, point: Record, volume: float, distortion: complex) -> tuple[float, complex]:
    """Change the point by the strain (dev, de), and give the plastic part of each."""
    plastic_volume = 0.0
    plastic_distortion = 0j
    left = 1.0
    for _ in range(_MOST_SUBSTEPS):
        at = equations.surfaces_at(sand, point)
        shear = equations.shear_modulus(sand, point, at)
        stiffness = (sand.bulk_ratio + 1 / 3) * shear
        is_slack = point.gap > 0 or (point.pressure <= _floor(point) and volume < 0)
        push = 0.0 if is_slack else stiffness * volume
        twist = 2 * shear * distortion

        flow = _Flow(0.0, 0.0, 0.0, _elastic_share(point, push, twist))
        if flow.longest_share == 0:
            flow = _flow(sand, point, at, shear, push, twist, is_slack)
        share = min(left, flow.longest_share, 2 * _FINENESS * at.pressure / (abs(push) + _TINY))

        trial_pressure = point.pressure + share * stiffness * volume
        trial_deviator = point.pressure * point.ratio + share * twist
        point.volume += share * volume
        contraction = sand.bulk_ratio * shear * flow.dilatancy * share * flow.amount
        _set_pressure(point, trial_pressure, stiffness, contraction)
        _return_deviator(point, at, shear, trial_deviator, flow, share)

        plastic_volume += (trial_pressure - point.pressure) / stiffness
        plastic_distortion += (trial_deviator - point.pressure * point.ratio) * (0.5 / shear)
        if not share < left:
            return plastic_volume, plastic_distortion
        left -= share
    point.pressure = math.nan
    return plastic_volume, plastic_distortion


@kernel
def _floor(point: Record) -> float:
    """The pressure of sand whose grains have parted."""
    return float(point.least_pressure / 5)


@kernel
def _elastic_share(point: Record, push: float, twist: complex) -> float:
    """The share t of the increment at which the stress leaves the yield surface; 0 if it is leaving now.

    It is the root of |p (r - alpha) + t (ds - alpha dp)| = k (p + t dp), or of a t^2 + 2 b t + c = 0.
    """
    offset = point.pressure * (point.ratio - point.centre)
    drift = twist - push * point.centre
    radius = YIELD_RADIUS * point.pressure
    a = dot(drift, drift) - (YIELD_RADIUS * push) ** 2
    b = dot(offset, drift) - radius * YIELD_RADIUS * push
    c = min(dot(offset, offset) - radius**2, 0.0)
    rounding = 1e-6 * radius**2
    is_on_surface = c >= -rounding
    if is_on_surface and b > 0:
        return 0.0
    root = math.sqrt(positive(b * b - a * c))
    if b > 0:
        return float(-c / (b + root))
    if a <= 0:
        return 1.0
    share = (root - b) / a
    only_grazes = is_on_surface and a * share**2 < rounding
    return 0.0 if only_grazes else float(share)


@kernel
def _flow(
    sand: Record, point: Record, at: Surfaces, shear: float, push: float, twist: complex, is_slack: bool
) -> _Flow:
    """The flow of a point on its yield surface, under the elastic changes dp = `push` and ds = `twist`."""
    outward = point.ratio - point.centre
    normal = outward * (1 / size(outward))
    travel = dot(point.centre - point.true_turn, normal)
    if travel < 0:
        equations.reverse(point, normal, at.pressure)
        travel = 0.0
    room = max(reach(at.bounding) - dot(point.centre, normal), 1e-8)
    plastic = shear * equations.plastic_ratio(sand, point, normal, at.pressure, room)
    dilatancy = 0.0 if is_slack else equations.dilatancy(sand, point, normal, at)
    bulk = sand.bulk_ratio * shear
    along = dot(point.ratio, normal)
    # Contraction may not bring the denominator of L below G/2.
    if bulk * dilatancy * along > plastic + 1.5 * shear:
        dilatancy = (plastic + 1.5 * shear) / (bulk * along)
    amount = positive(dot(twist, normal) - along * push) / (plastic + 2 * shear - bulk * dilatancy * along)
    pace = max(
        amount * plastic / (at.pressure * (0.2 + travel)),  # of the centre
        amount * bulk * abs(dilatancy) / at.pressure,  # of the pressure
        amount * FABRIC_RATE if dilatancy < 0 else 0.0,  # of the fabric
        abs(dot(twist - push * point.ratio, 1j * normal)) / at.pressure,  # of the normal
    )
    return _Flow(amount, dilatancy, plastic / (at.pressure * room), _FINENESS / (pace + _TINY))


@kernel
def _set_pressure(point: Record, trial: float, stiffness: float, contraction: float) -> None:
    """The pressure is explicit. Were it found with the deviator, a turning normal could liquefy the point."""
    floor = _floor(point)
    borne = trial - stiffness * point.gap
    point.gap = positive(floor - borne) / stiffness
    point.pressure = max(max(borne, floor) - contraction, floor)


@kernel
def _return_deviator(
    point: Record, at: Surfaces, shear: float, trial: complex, flow: _Flow, share: float
) -> None:
    """Backward Euler at the new pressure. With m = 1/(1 + H L), Newton's method finds the one root L of

    |s_trial - p m alpha| = 2 G L + p ((1 - m) a_b + k)
    """
    pressure = point.pressure
    centre = point.centre
    bound = reach(at.bounding)
    ratio = trial * (1 / pressure)
    if dot(ratio - centre, ratio - centre) > YIELD_RADIUS**2:
        amount = share * flow.amount
        for _ in range(20):
            kept = 1 / (1 + flow.hardening * amount)
            outward = ratio - kept * centre
            length = size(outward)
            normal = outward * (1 / length)
            excess = length - 2 * shear * amount / pressure - (1 - kept) * bound - YIELD_RADIUS
            if abs(excess) < 1e-7:
                break
            slope = 2 * shear / pressure + flow.hardening * kept**2 * positive(bound - dot(centre, normal))
            amount = max(amount + excess / slope, amount / 10)
        centre = kept * centre + (1 - kept) * bound * normal
        ratio = centre + YIELD_RADIUS * normal
        if flow.dilatancy < 0 and dot(centre, normal) > reach(at.dilatancy):
            equations.grow_fabric(point, normal, amount)
    # The bounding surface shrinks as the sand dilates, and takes the stress back with it.
    beyond = 1 - bound / size(centre) if dot(centre, centre) > bound**2 else 0.0
    point.ratio = ratio - beyond * centre
    point.centre = centre - beyond * centre
