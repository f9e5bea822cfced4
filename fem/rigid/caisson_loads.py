"""Ko's three loads on a caisson that rests on a spring, each with his formula for the slip.

Nothing here has a dimension. Time is u = sigma t, with sigma^2 = k/m. Lengths are in P0/k under a wave and
in z0 in an earthquake, and forces in k times that. The stuck spring's stretch y obeys y'' + y = d(u), where
d is the load. `ratio` is lambda = omega/sigma, `alpha` the weight over the limiting one, and `nu` residual
over static friction. Equation numbers are those of Ko's paper on the limiting stable weight of a caisson.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats


class SpringLoad(Protocol):
    """What the integration and the formulas need of a load."""

    @property
    def window(self) -> float:
        """The time within which the first slip starts, if there is one."""

    @property
    def nominal_peak(self) -> float:
        """Ko's peak force in the stuck spring, which sets alpha = 1."""

    def stuck(self, u: ArrayLike) -> tuple[Floats, Floats]:
        """The stretch and its rate, from rest."""

    def integrals(self, u: ArrayLike) -> tuple[Floats, Floats]:
        """The first and second integrals of the load over time."""

    def formula_slip(self, alpha: float, nu: float) -> float:
        """Ko's slip, for alpha up to 1."""

    def apparent_limit(self, nu: float) -> float:
        """The alpha at which the tangent to `formula_slip` at alpha = 1 reaches no slip (eq 54)."""


@dataclass(frozen=True)
class StandingWave:
    """Half a sine of force, and nothing after it."""

    ratio: float

    @property
    def window(self) -> float:
        return math.pi / self.ratio + 2 * math.pi

    @property
    def nominal_peak(self) -> float:
        return 1.0

    def stuck(self, u: ArrayLike) -> tuple[Floats, Floats]:
        # A second sine, half a period late, cancels the first.
        late = np.maximum(np.asarray(u) - math.pi / self.ratio, 0.0)
        first = _sine_response(self.ratio, u)
        second = _sine_response(self.ratio, late)
        return first[0] + second[0], first[1] + second[1]

    def integrals(self, u: ArrayLike) -> tuple[Floats, Floats]:
        phase = self.ratio * np.asarray(u, dtype=float)
        loaded = np.minimum(phase, math.pi)
        impulse = 1 - np.cos(loaded)
        return impulse / self.ratio, (loaded - np.sin(loaded) + impulse * (phase - loaded)) / self.ratio**2

    def formula_slip(self, alpha: float, nu: float) -> float:
        """Eq 12, which ends the slip when it is fastest, and so gives about half of it."""
        span = math.pi - math.asin(nu * alpha) - math.asin(alpha)
        gain = (1 + self.ratio**-2) * (alpha * (1 - nu) + math.sqrt(1 - alpha**2) * span)
        return gain - nu * alpha * span**2 / (2 * self.ratio**2)

    def apparent_limit(self, nu: float) -> float:
        """The curve of eq 12 ends upright, or at no slip when friction does not drop."""
        return 1.0


@dataclass(frozen=True)
class BreakingWave:
    """A triangular pulse of force, which rises for the time `rise` and falls for as long."""

    rise: float

    @property
    def window(self) -> float:
        return 2 * self.rise + 2 * math.pi

    @property
    def nominal_peak(self) -> float:
        """The swing that the pulse leaves behind (eq 26)."""
        return 4 / self.rise * math.sin(self.rise / 2) ** 2

    def stuck(self, u: ArrayLike) -> tuple[Floats, Floats]:
        return self._ramps(u, lambda age: age - np.sin(age)), self._ramps(u, lambda age: 1 - np.cos(age))

    def integrals(self, u: ArrayLike) -> tuple[Floats, Floats]:
        return self._ramps(u, lambda age: age**2 / 2), self._ramps(u, lambda age: age**3 / 6)

    def formula_slip(self, alpha: float, nu: float) -> float:
        """Eqs 33 and 52, which are exact if the slip starts after the pulse."""
        return (1 - (1 - 2 * nu + 2 * nu**2) * alpha**2) / (nu * alpha) * self.nominal_peak / 2

    def apparent_limit(self, nu: float) -> float:
        return _tangent_limit(nu, 1.0)

    def _ramps(self, u: ArrayLike, response: Callable[[Floats], Floats]) -> Floats:
        """The triangle is the sum of three ramps."""
        first, second, third = (response(np.maximum(np.asarray(u) - n * self.rise, 0.0)) for n in range(3))
        return (first - 2 * second + third) / self.rise


@dataclass(frozen=True)
class Earthquake:
    """A sine of ground displacement, which the caisson lags. Only the first peak of force counts."""

    ratio: float

    @property
    def window(self) -> float:
        """The time of that peak (eq 46)."""
        return find_root(lambda u: self.stuck(u)[1], 0.0, math.pi / (1 + self.ratio))

    @property
    def nominal_peak(self) -> float:
        return float(self.stuck(self.window)[0])

    def stuck(self, u: ArrayLike) -> tuple[Floats, Floats]:
        caisson, speed = _sine_response(self.ratio, u)
        ground_speed, ground = self.integrals(u)
        return ground - caisson, ground_speed - speed

    def integrals(self, u: ArrayLike) -> tuple[Floats, Floats]:
        phase = self.ratio * np.asarray(u, dtype=float)
        return self.ratio * np.cos(phase), np.sin(phase)

    def formula_slip(self, alpha: float, nu: float) -> float:
        """Eqs 43 to 51, which are exact."""
        peak_time = self.window
        static = alpha * self.nominal_peak
        start = find_root(lambda u: self.stuck(u)[0] - static, 0.0, peak_time)
        place, speed = map(float, _sine_response(self.ratio, start))
        friction = nu * static

        def lag_rate(u: float) -> float:
            return self.ratio * math.cos(self.ratio * u) - speed - friction * (u - start)

        stop = find_root(lag_rate, start, math.pi / self.ratio) if alpha < 1 else start
        span = stop - start
        return math.sin(self.ratio * stop) - place - speed * span - friction * span**2 / 2 - friction

    def apparent_limit(self, nu: float) -> float:
        ground_deceleration = self.ratio**2 * math.sin(self.ratio * self.window)
        return _tangent_limit(nu, self.nominal_peak / (self.nominal_peak + ground_deceleration))


def find_root(function: Callable[[float], ArrayLike], low: float, high: float) -> float:
    """The root between two times. One that rounding has put just outside them is the nearer of the two."""
    # Slow to import, and most rigid bodies do without it.
    from scipy.optimize import brentq

    at_low = np.asarray(function(low))
    at_high = np.asarray(function(high))
    if at_low * at_high >= 0:
        return low if abs(at_low) <= abs(at_high) else high
    return float(brentq(function, low, high, xtol=1e-14))


def _sine_response(ratio: float, u: ArrayLike) -> tuple[Floats, Floats]:
    """y and y' from rest under sin(ratio u): eq 36, rearranged so that it holds at resonance too."""
    u = np.asarray(u, dtype=float)
    beat = u * np.sinc((1 - ratio) * u / (2 * math.pi)) / (1 + ratio)
    mean = (1 + ratio) * u / 2
    return np.sin(u) / (1 + ratio) - beat * np.cos(mean), ratio * beat * np.sin(mean)


def _tangent_limit(nu: float, spring_share: float) -> float:
    """Eq 54 for any load; the spring gives `spring_share` of the stretch's deceleration at its peak."""
    drop = 1 - nu
    braking = 1 - drop * spring_share
    return 1 + drop * braking / (1 - drop * braking)
