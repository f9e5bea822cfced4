"""Monte Carlo scatter of Bishop's safety factor from uncertain soil strength."""

import math
import warnings
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError, RangeWarning
from fem.rigid.bishop import Circle, Section, Soil, Toward, slices_on, slip_circle

MAX_SAMPLES = 100_000
_SLICES = 100
_BATCH = 1000


@dataclass(frozen=True, eq=False)
class FactorScatter:
    """The safety factor of each sample."""

    factors: Floats

    @property
    def mean(self) -> float:
        """Below the factor of the mean strengths where several circles compete."""
        return float(self.factors.mean())

    @property
    def deviation(self) -> float:
        """The standard deviation."""
        return float(self.factors.std(ddof=1))

    @property
    def failure_probability(self) -> float:
        """The share of samples below 1."""
        return float((self.factors < 1).mean())


def factor_scatter(
    section: Section,
    *,
    variation: float,
    samples: int = 1000,
    seed: int = 0,
    circle: Circle | None = None,
    toward: Toward | None = None,
    minimum_depth: float = 0.0,
) -> FactorScatter:
    """Draw c and tan phi of each soil independently, lognormal with the coefficient `variation`.

    Unless `circle` is given, a sample's factor is its lowest on a few circles: the weakest for the mean
    strengths, and the weakest with each soil in turn two deviations down.

    Args:
        section: the ground, its water and its loads.
        variation: the coefficient of variation of each strength.
        samples: how many to draw.
        seed: of the random numbers.
        circle: the only circle to try.
        toward: the only way in which the mass may slide.
        minimum_depth: of a circle below the surface, m.
    """
    if not 0 <= variation <= 1:
        raise InputError(f"variation should be from 0 to 1; got {variation:g}")
    if not 2 <= samples <= MAX_SAMPLES:
        raise InputError(f"samples should be from 2 to {MAX_SAMPLES}; got {samples}")
    if seed < 0:
        raise InputError(f"seed should be 0 or more; got {seed}")
    spread = math.sqrt(math.log(1 + variation**2))
    circles = [slip_circle(section, circle=circle, toward=toward, minimum_depth=minimum_depth).circle]
    if circle is None:
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            for weaker in _each_soil_weakened(section, math.exp(-2 * spread)):
                circles.append(slip_circle(weaker, toward=toward, minimum_depth=minimum_depth).circle)
    # The last column is for the slices that lie in no region.
    shape = (2, samples, len(section.regions) + 1)
    scales = np.random.default_rng(seed).lognormal(-(spread**2) / 2, spread, shape)
    factors = np.full(samples, np.inf)
    for candidate in circles:
        slices = slices_on(section, candidate, _SLICES)
        for start in range(0, samples, _BATCH):
            batch = slice(start, start + _BATCH)
            factors[batch] = np.minimum(factors[batch], slices.factors(*scales[:, batch, slices.region[0]]))
    return FactorScatter(factors)


def _each_soil_weakened(section: Section, scale: float) -> list[Section]:
    soils = {name: region for name, region in section.regions.items() if isinstance(region, Soil)}
    return [
        replace(section, regions={**section.regions, name: _weakened(soil, scale)})
        for name, soil in soils.items()
    ]


def _weakened(soil: Soil, scale: float) -> Soil:
    return replace(
        soil,
        cohesion=scale * soil.cohesion,
        cohesion_gradient=scale * soil.cohesion_gradient,
        friction_angle=math.degrees(math.atan(scale * math.tan(math.radians(soil.friction_angle)))),
    )
