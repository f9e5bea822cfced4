"""Ko's caisson: a rigid body that slides on a mound spring, with static and residual friction."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.errors import InputError, RangeWarning
from fem.rigid.caisson_loads import BreakingWave, Earthquake, SpringLoad, StandingWave, find_root
from fem.rigid.checks import require_at_most
from fem.waves.checks import require_positive

CaissonLoad = Literal["standing-wave", "breaking-wave", "earthquake"]

_SAMPLES_PER_SWING = 32
_SAMPLES_PER_SLIP = 4096
# Loads further than this factor from the spring's own pace need too many swings, or lose their digits.
_WIDEST_PACE = 1e4


@dataclass(frozen=True, eq=False)
class SlipCurve:
    """The first slip against the weight over the limiting weight, at constant mass."""

    weight_ratio: Floats
    slip: Floats
    formula_slip: Floats


@dataclass(frozen=True, eq=False)
class CaissonSlip:
    """The first slip of a caisson, as a magnitude, and the weights that would prevent it."""

    slip: float
    """By exact integration from rest to the first stop."""
    formula_slip: float
    """By Ko's formula."""
    weight_ratio: float
    """The weight over `limiting_weight`."""
    limiting_weight: float
    """Ko's true limit: the weight at which static friction just holds his peak spring force."""
    apparent_limiting_weight: float
    """Where the tangent to his curve of slip against weight, at the true limit, reaches no slip."""
    integrated_limiting_weight: float
    """The weight that holds the peak spring force of the integration."""
    natural_period: float
    curve: SlipCurve


def caisson_on_spring(
    *,
    load: CaissonLoad,
    mass: float,
    stiffness: float,
    weight: float,
    static_friction: float,
    residual_friction: float | None = None,
    force: float | None = None,
    displacement: float | None = None,
    period: float | None = None,
    rise_time: float | None = None,
    weight_ratios: Sequence[float] = (),
) -> CaissonSlip:
    """The first slip of a caisson on an undamped mound spring, by Ko's formulas and by integration.

    `mass` includes the added water, and `weight` is the submerged one. When the spring's force reaches
    static friction it drops at once to residual friction, so the slip jumps from zero at the limiting weight.

    - "standing-wave" is half a sine of `force` and `period`. Eq 12 leaves out inertia before the slip, and
      ends the slip when it is fastest: it gives about half the integrated value.
    - "breaking-wave" is a triangle that reaches `force` after `rise_time` tau, and falls as fast. Eq 33
      holds for sigma tau < pi/2 and a weight ratio of sin(sigma tau) or more, and warns outside that.
    - "earthquake" is a sine of ground `displacement` and `period`. Only the first peak of force counts, so
      it warns when the caisson holds that one.

    The result's curve has a point at each of `weight_ratios`.

    Args:
        load: the kind of load.
        mass: with the added water, kg/m.
        stiffness: of the mound's spring, N/m for each metre.
        weight: submerged, N/m.
        static_friction: the base's coefficient of friction at rest.
        residual_friction: the same while it slides; left out, it does not drop.
        force: the wave's peak, N/m.
        displacement: the amplitude of the ground, m.
        period: of the wave or the earthquake, s.
        rise_time: tau, s.
        weight_ratios: weights over the limiting one, for the curve.
    """
    residual_friction = static_friction if residual_friction is None else residual_friction
    require_positive(mass=mass, stiffness=stiffness, weight=weight, static_friction=static_friction)
    require_positive(residual_friction=residual_friction)
    require_at_most("static_friction", static_friction, residual_friction=residual_friction)
    for ratio in weight_ratios:
        require_positive(weight_ratios=ratio)
    sigma = math.sqrt(stiffness / mass)
    nu = residual_friction / static_friction
    keys = {"force": force, "displacement": displacement, "period": period, "rise_time": rise_time}
    shape, length = _scaled_load(load, keys, sigma, stiffness)
    weight_scale = stiffness * length / static_friction
    limit = weight_scale * shape.nominal_peak

    response = _StuckResponse.of(shape)
    alphas = [weight / limit, *weight_ratios]
    slips, stops = zip(
        *(response.first_slip(alpha * shape.nominal_peak, nu) for alpha in alphas), strict=True
    )
    formula = [shape.formula_slip(alpha, nu) if alpha <= 1 else 0.0 for alpha in alphas]
    if message := _breach(shape, alphas, stops):
        warnings.warn(message, RangeWarning, stacklevel=2)
    return CaissonSlip(
        slip=length * slips[0],
        formula_slip=length * formula[0],
        weight_ratio=alphas[0],
        limiting_weight=limit,
        apparent_limiting_weight=limit * shape.apparent_limit(nu),
        integrated_limiting_weight=weight_scale * float(response.stretch.max()),
        natural_period=2 * math.pi / sigma,
        curve=SlipCurve(np.array(alphas[1:]), length * np.array(slips[1:]), length * np.array(formula[1:])),
    )


def _scaled_load(
    load: str, keys: dict[str, float | None], sigma: float, stiffness: float
) -> tuple[SpringLoad, float]:
    """The load without dimensions, and its scale of length."""
    needed = {
        "standing-wave": ("force", "period"),
        "breaking-wave": ("force", "rise_time"),
        "earthquake": ("displacement", "period"),
    }
    if load not in needed:
        raise InputError(f"load should be one of {', '.join(needed)}; got {load!r}")
    given = {key: value for key, value in keys.items() if value is not None}
    size_key, time_key = needed[load]
    if given.keys() != {size_key, time_key}:
        raise InputError(
            f"the {load} load takes {size_key} and {time_key}; got {', '.join(given) or 'neither'}"
        )
    require_positive(**given)
    size = given[size_key]
    pace = sigma * given[time_key]
    if not 1 / _WIDEST_PACE <= pace / (2 * math.pi) <= _WIDEST_PACE:
        raise InputError(
            f"{time_key} should be within a factor of {_WIDEST_PACE:g} of the natural period on the spring "
            f"({2 * math.pi / sigma:.3g} s); got {given[time_key]:g}"
        )
    if load == "earthquake":
        return Earthquake(2 * math.pi / pace), size
    return (
        BreakingWave(pace) if load == "breaking-wave" else StandingWave(2 * math.pi / pace)
    ), size / stiffness


@dataclass(frozen=True, eq=False)
class _StuckResponse:
    """The stuck spring's stretch, at times that include its every peak, so that no onset is stepped over."""

    load: SpringLoad
    times: Floats
    stretch: Floats

    @classmethod
    def of(cls, load: SpringLoad) -> "_StuckResponse":
        swings = math.ceil(load.window / (2 * math.pi))
        times = np.linspace(0.0, load.window, swings * _SAMPLES_PER_SWING + 1)
        rate = load.stuck(times)[1]
        turns = np.flatnonzero((rate[:-1] > 0) & (rate[1:] <= 0))
        peaks = [find_root(lambda u: load.stuck(u)[1], times[turn], times[turn + 1]) for turn in turns]
        times = np.union1d(times, peaks)
        return cls(load, times, load.stuck(times)[0])

    def first_slip(self, static: float, nu: float) -> tuple[float, float]:
        """The slip under a static friction force, and the time of its stop; infinite if it never starts."""
        load = self.load
        friction = nu * static
        # The margin lets a caisson of exactly the limiting weight slip, as it does in Ko's tables.
        reached = np.flatnonzero(self.stretch[1:] >= static * (1 - 1e-12))
        if not reached.size:
            return 0.0, math.inf
        start = find_root(lambda u: load.stuck(u)[0] - static, *self.times[reached[0] : reached[0] + 2])
        impulse, drift = load.integrals(start)
        coasting = load.stuck(start)[1] - impulse

        def speed(span: ArrayLike) -> Floats:
            return np.asarray(coasting + load.integrals(np.add(start, span))[0] - np.multiply(friction, span))

        spans = np.linspace(0.0, load.window, max(_SAMPLES_PER_SLIP, self.times.size))
        while not (stopped := np.flatnonzero(speed(spans[1:]) <= 0)).size:
            spans = spans[-1] + 2 * (spans - spans[0])
        span = find_root(speed, *spans[stopped[0] : stopped[0] + 2])
        travel = coasting * span + load.integrals(start + span)[1] - drift - friction * span**2 / 2
        return float(static - friction + travel), start + span


def _breach(load: SpringLoad, alphas: Sequence[float], stops: Sequence[float]) -> str | None:
    match load:
        case BreakingWave(rise) if rise >= math.pi / 2:
            return (
                "Ko's eq 33 and limiting weights need sigma x rise_time below pi/2, and it is "
                f"{rise:.3g}: use the integrated slip and limiting weight"
            )
        case BreakingWave(rise) if min(alphas) < math.sin(rise):
            return (
                f"Ko's eq 33 needs a weight ratio of at least sin(sigma x rise_time) = {math.sin(rise):.3g}, "
                f"so that the slip follows the pulse, and it is {min(alphas):.3g}: use the integrated slip"
            )
        case StandingWave(ratio) if ratio * min(stops) < math.pi / 2:
            return "the first slip stops before the wave's crest, so more may follow, which are not counted"
        case Earthquake() if alphas[0] > 1:
            return (
                f"at a weight ratio above 1 ({alphas[0]:.3g}) the caisson holds the first peak of force, "
                "which is all that Ko's model counts; later peaks are larger, and may move it"
            )
    return None
