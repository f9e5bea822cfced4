"""A breakwater's settlement when waves turn its mound on a slip circle (Tang and Tsuchida, 2000).

The mass turns one way only, by I theta'' = M0 (K w(t) - 1), where w is the wave force's shape and K the
wave's height over the critical height. `reference_acceleration` is a0 = M0 R / I.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from fem.arrays import Floats
from fem.errors import InputError, RangeWarning
from fem.waves.checks import require_not_negative, require_positive
from fem.waves.history import HIGHEST_OVER_SIGNIFICANT, SIGNIFICANT_OVER_MEAN

SETTLEMENT_OVER_SLIP = 0.8  # the sine of the angle, 45 to 60 degrees, at which the circle starts
_SINE_CONSTANT = 0.095
_TRIANGLE_CONSTANT = 0.097
# Above these K the mass is still turning when the trough arrives.
_SINE_LIMIT = 1.38
_TRIANGLE_LIMIT = 1.707

ByHeight = float | Callable[[float], float]


@dataclass(frozen=True)
class Settlement:
    """Metres, from the sine of a wave's force and from its triangular pulse."""

    sine: float
    triangle: float

    @property
    def total(self) -> float:
        """Their sum, which the paper takes for the combined shape."""
        return self.sine + self.triangle


@dataclass(frozen=True)
class WaveSettlement:
    """One wave's settlement by eq 8, and by its approximation, eq 10."""

    exact: Settlement
    approximate: Settlement


def wave_settlement(
    *,
    height: float,
    critical_height: float,
    period: float,
    reference_acceleration: float,
    sine_factor: float = 1.0,
    pulse_duration: float | None = None,
) -> WaveSettlement:
    """One wave, as a sine scaled by `sine_factor` and as a pulse (by default half a period long).

        sine:      0.8 a0 (T / 2 pi)^2 (K sin u1 - 1)^2 / 2  ~  0.095 a0 T^2 (K - 1)^2 / K,   K < 1.38
        triangle:  0.8 a0 (T / 4)^2 (1 + 2 sqrt(2) / 3) (K - 1)^3 / K^2,   T = 2 tau0,   K < 1.707

    u1 is the phase at which the mass stops.

    Args:
        height: H, of the wave, m.
        critical_height: of the wave at which the mound just fails, m.
        period: T, of the wave, s.
        reference_acceleration: a0, which `critical_wave` gives, m/s2.
        sine_factor: gamma_p, which scales the sine.
        pulse_duration: tau0, of the breaking wave's pulse, s.
    """
    require_positive(
        height=height, critical_height=critical_height, reference_acceleration=reference_acceleration
    )
    pulse = _checked_pulse(period, sine_factor, pulse_duration)
    _warn_beyond_limits(height / critical_height, sine_factor, "the wave")
    sine_ratio = max(sine_factor * height / critical_height, 1)
    ratio = max(height / critical_height, 1)
    sine = reference_acceleration * period**2
    triangle = reference_acceleration * (2 * pulse) ** 2 * (ratio - 1) ** 3 / ratio**2
    return WaveSettlement(
        exact=Settlement(
            SETTLEMENT_OVER_SLIP * sine * _sine_slip(sine_ratio) / (2 * math.pi) ** 2,
            SETTLEMENT_OVER_SLIP * triangle * (1 + 2 * math.sqrt(2) / 3) / 16,
        ),
        approximate=Settlement(
            _SINE_CONSTANT * sine * (sine_ratio - 1) ** 2 / sine_ratio, _TRIANGLE_CONSTANT * triangle
        ),
    )


def storm_settlement(
    *,
    height: float,
    critical_height: float,
    period: float,
    reference_acceleration: float,
    waves: float,
    sine_factor: float = 1.0,
    pulse_duration: float | None = None,
) -> Settlement:
    """The mean of eq 10 over Rayleigh waves, times their number (eq 17).

    `height` is Hmax, 2.88 mean heights. The few waves above it count too: heights are not capped.

    Args:
        height: Hmax, m.
        critical_height: of the wave at which the mound just fails, m.
        period: T, of the wave, s.
        reference_acceleration: a0, which `critical_wave` gives, m/s2.
        waves: the number of waves.
        sine_factor: gamma_p, which scales the sine.
        pulse_duration: tau0, of the breaking wave's pulse, s.
    """
    require_positive(
        height=height,
        critical_height=critical_height,
        reference_acceleration=reference_acceleration,
        waves=waves,
    )
    pulse = _checked_pulse(period, sine_factor, pulse_duration)
    _warn_beyond_limits(height / critical_height, sine_factor, "the storm's design wave")
    mean = _mean_per_wave(np.array([critical_height / height]), period, sine_factor, pulse)[:, 0]
    return Settlement(*(waves * reference_acceleration * mean).tolist())


def lifetime_settlement(
    *,
    critical_height: float,
    gumbel_scale: float,
    gumbel_location: float,
    years: float,
    period: float,
    reference_acceleration: float,
    waves: float,
    critical_height_deviation: float = 0.0,
    sine_factor: ByHeight = 1.0,
    pulse_duration: ByHeight | None = None,
) -> Settlement:
    """The expected settlement from one storm a year (eq 21), by quadrature.

    Each storm's Hmax follows Gumbel's distribution, and the critical height a normal one.
    `sine_factor` and `pulse_duration` are numbers, or functions of Hmax.

    Args:
        critical_height: of the wave at which the mound just fails, m.
        gumbel_scale: of the yearly Hmax, m.
        gumbel_location: its mode, m.
        years: the structure's life.
        period: T, of the wave, s.
        reference_acceleration: a0, which `critical_wave` gives, m/s2.
        waves: the number in a storm.
        critical_height_deviation: its standard deviation, m.
        sine_factor: gamma_p, which scales the sine.
        pulse_duration: tau0, of the breaking wave's pulse, s.
    """
    require_positive(
        critical_height=critical_height,
        gumbel_scale=gumbel_scale,
        gumbel_location=gumbel_location,
        years=years,
        reference_acceleration=reference_acceleration,
        waves=waves,
    )
    critical, chances = _critical_heights(critical_height, critical_height_deviation)
    reduced, weights = _gauss_points(max(-4, -gumbel_location / gumbel_scale), 40, 160)
    weights *= np.exp(-reduced - np.exp(-reduced))
    expected = np.zeros(2)
    # The quadrature visits heights that no sea reaches, of which a function of height might warn.
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        for height, weight in zip(gumbel_location + gumbel_scale * reduced, weights, strict=True):
            factor = _at(sine_factor, height)
            pulse = _checked_pulse(
                period, factor, None if pulse_duration is None else _at(pulse_duration, height)
            )
            expected += weight * _mean_per_wave(critical / height, period, factor, pulse) @ chances
    highest = gumbel_location + gumbel_scale * math.log(max(years, 1))
    _warn_beyond_limits(highest / critical_height, _at(sine_factor, highest), f"the {years:g}-year wave")
    return Settlement(*(years * waves * reference_acceleration * expected).tolist())


def _sine_slip(ratio: float) -> float:
    """The slip in units of a0 (T / 2 pi)^2."""
    if ratio < 1 + 1e-6:
        return 4.5 * (ratio - 1) ** 2  # the limit, where the root would be lost in rounding
    start = math.asin(1 / ratio)
    stop = optimize.brentq(
        lambda u: ratio * (math.cos(start) - math.cos(u)) - (u - start), math.pi - start, 2 * math.pi + start
    )
    return (ratio * math.sin(stop) - 1) ** 2 / 2


def _mean_per_wave(rho: Floats, period: float, sine_factor: float, pulse: float) -> Floats:
    """Eq 17 over N0 a0, (sine and triangle, len(rho)); rho is the critical height over Hmax."""
    eta = HIGHEST_OVER_SIGNIFICANT * SIGNIFICANT_OVER_MEAN * rho
    root = math.sqrt(math.pi) / 2 * eta / max(sine_factor, 1e-6)
    sine = (1 / (2 * root) + root) * math.sqrt(math.pi) * special.erfc(root) - np.exp(-(root**2))
    root = math.sqrt(math.pi) / 2 * eta
    triangle = (1 / (2 * root) + 3 * root) * math.sqrt(math.pi) * special.erfc(root)
    triangle -= 2 * np.exp(-(root**2)) + root**2 * special.exp1(root**2)
    means = [_SINE_CONSTANT * period**2 * sine, _TRIANGLE_CONSTANT * (2 * pulse) ** 2 * triangle]
    return np.asarray(np.maximum(means, 0))


def _critical_heights(mean: float, deviation: float) -> tuple[Floats, Floats]:
    """Quadrature points and weights for the normal distribution, cut off short of zero height."""
    require_not_negative(critical_height_deviation=deviation)
    if not deviation:
        return np.array([mean], dtype=float), np.ones(1)
    if deviation > mean / 4:
        raise InputError(
            f"critical_height_deviation should be at most a quarter of critical_height ({mean / 4:g} m), "
            f"or its normal distribution reaches heights below zero; got {deviation:g}"
        )
    scores, weights = _gauss_points(max(-9, -0.99 * mean / deviation), 7, 64)
    return mean + deviation * scores, weights * np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi)


def _gauss_points(low: float, high: float, count: int) -> tuple[Floats, Floats]:
    points, weights = special.roots_legendre(count)
    return low + (high - low) * (points + 1) / 2, (high - low) / 2 * weights


def _at(value: ByHeight, height: float) -> float:
    return value(height) if callable(value) else value


def _checked_pulse(period: float, sine_factor: float, pulse_duration: float | None) -> float:
    require_positive(period=period)
    if not 0 <= sine_factor <= 1:
        raise InputError(f"sine_factor should be from 0 to 1; got {sine_factor:g}")
    if pulse_duration is None:
        return period / 2
    if not 0 < pulse_duration <= period / 2:
        raise InputError(
            f"pulse_duration should be above 0 and at most half the period ({period / 2:g} s); "
            f"got {pulse_duration:g}"
        )
    return pulse_duration


def _warn_beyond_limits(ratio: float, sine_factor: float, wave: str) -> None:
    for shape, value, limit in (
        ("sine", sine_factor * ratio, _SINE_LIMIT),
        ("pulse", ratio, _TRIANGLE_LIMIT),
    ):
        if value > limit:
            message = (
                f"the {shape} of {wave} is {value:.3g} times the critical force; Tang and Tsuchida's "
                f"eqs 8 and 10 hold up to {limit}, above which the mass still turns in the trough"
            )
            warnings.warn(message, RangeWarning, stacklevel=3)
