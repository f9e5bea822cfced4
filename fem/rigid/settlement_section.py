"""The constants of Tang and Tsuchida's settlement, from a caisson on its mound under Goda's forces."""

import math
import warnings
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import optimize

from fem.constants import GRAVITY
from fem.errors import InputError, RangeWarning
from fem.rigid.bishop import BaseLoad, Body, Circle, Section, SlipCircle, slip_circle
from fem.rigid.bishop_ground import Ground
from fem.rigid.bishop_scatter import factor_scatter
from fem.waves.goda import GodaWave, goda_pressures

_HEIGHT_STEP = 0.01  # of the critical height, for slopes


@dataclass(frozen=True, kw_only=True)
class CriticalWave:
    """The wave `height` at which Bishop's factor is 1, the loaded `section` then, and its `slip` circle.

    `inertia` is that of soil and caisson about the centre (kg m2/m). `moment` is M0 (N m/m): the height
    times the slope of driving less resisting moment against height, on the fixed circle. That slope has a
    kink at the critical height, below which the loaded strip overhangs the circle. The paper varies the
    height both ways, so this is the mean of the two sides.
    `factor_slope` (1/m) is the fall of the lowest factor for each metre of height.
    """

    height: float
    section: Section
    slip: SlipCircle
    inertia: float
    moment: float
    factor_slope: float

    @property
    def reference_acceleration(self) -> float:
        """a0 = M0 R / I (m/s2)."""
        return self.moment * self.slip.circle.radius / self.inertia

    @property
    def entry_angle(self) -> float:
        """The circle's slope (degrees) where it starts; the settlement formulas assume 45 to 60."""
        circle = self.slip.circle
        return math.degrees(math.asin(min((circle.centre[0] - self.slip.entry[0]) / circle.radius, 1)))

    def height_scatter(self, *, variation: float, samples: int = 1000, seed: int = 0) -> tuple[float, float]:
        """The critical height's mean and deviation, from the factor's scatter as in the paper's Table 3."""
        scatter = factor_scatter(self.section, variation=variation, samples=samples, seed=seed, toward="land")
        return self.height * scatter.mean, scatter.deviation / self.factor_slope


def caisson_sizes(caisson: Body, water_level: float) -> dict[str, float]:
    """The `base_depth`, `freeboard` and `width` of a caisson, for a `GodaWave`."""
    outline = caisson.outline("caisson")
    _, base, _, top = outline.bounds
    left, right = _base_edges(outline)
    return {"base_depth": water_level - base, "freeboard": top - water_level, "width": right - left}


def loaded_section(*, section: Section, caisson: Body, wave: GodaWave) -> Section:
    """`section`, which leaves the caisson out, with the caisson's base load under the wave's crest.

    Args:
        section: the ground, its water and its loads.
        caisson: its place, size and weight.
        wave: the design wave, with the caisson's dimensions.
    """
    return _Breakwater(section, caisson, wave).loaded(wave.height)


def critical_wave(*, section: Section, caisson: Body, wave: GodaWave) -> CriticalWave:
    """Vary the wave's height, at its period, until the mound fails toward the land.

    `section` holds mound, seabed and still water, without the caisson. Sliding on the base is not checked.

    Args:
        section: the ground, its water and its loads.
        caisson: its place, size and weight.
        wave: the design wave, with the caisson's dimensions.
    """
    breakwater = _Breakwater(section, caisson, wave)
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        height = breakwater.critical_height()
    slip = breakwater.slip(height)
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        either_side = (height * (1 - _HEIGHT_STEP), height * (1 + _HEIGHT_STEP))
        fixed = [breakwater.slip(other, slip.circle) for other in either_side]
        lower, higher = (breakwater.slip(other).factor for other in either_side)
    below, above = (found.driving_moment - found.resisting_moment for found in fixed)
    return CriticalWave(
        height=height,
        section=breakwater.loaded(height),
        slip=slip,
        inertia=slip.inertia + breakwater.caisson_inertia(slip.circle.centre),
        moment=(above - below) / (2 * _HEIGHT_STEP),
        factor_slope=(lower - higher) / (2 * _HEIGHT_STEP * height),
    )


def _base_edges(outline: shapely.Polygon) -> tuple[float, float]:
    x, y = shapely.get_coordinates(outline).T
    base = x[y == y.min()]
    if not np.ptp(base):
        raise InputError("the caisson's polygon should have a level base")
    return float(base.min()), float(base.max())


class _Breakwater:
    """A caisson, split at still water into a wet and a dry part, on a section."""

    def __init__(self, section: Section, caisson: Body, wave: GodaWave) -> None:
        self._section = section
        self._wave = wave
        outline = caisson.outline("caisson")
        left, base, right, _ = outline.bounds
        self._left, self._right = _base_edges(outline)
        levels = section.water_points[:, 1]
        if section.base_load or section.seismic_coefficient or not len(levels) or np.ptp(levels):
            raise InputError("the section should have level water, and no base_load or seismic_coefficient")
        level = float(levels[0])
        ground = Ground(section).top(np.array([(self._left + self._right) / 2]))[0]
        if abs(base - ground) > 1e-3 * wave.width:
            raise InputError(f"the caisson's base is at y = {base:g} m, but the ground is at {ground:g} m")
        for name, drawn in (caisson_sizes(caisson, level) | {"water_density": section.water_density}).items():
            if not math.isclose(getattr(wave, name), drawn, rel_tol=1e-3, abs_tol=1e-6):
                raise InputError(f"the wave's {name} is {getattr(wave, name):g}, but the section's {drawn:g}")
        wet = outline.intersection(shapely.box(left, base, right, level))
        parts = ((wet, caisson.wet_unit_weight), (outline.difference(wet), caisson.unit_weight))
        self._parts = [(part, weight) for part, weight in parts if part.area]
        effective = [*self._parts, (wet, -section.water_density * GRAVITY)]
        self._weight = sum(part.area * weight for part, weight in effective)
        self._moment = sum(part.area * weight * (self._right - part.centroid.x) for part, weight in effective)

    def base_load(self, height: float) -> BaseLoad | None:
        """None if the wave lifts or overturns the caisson."""
        crest = goda_pressures(self._wave, height).crest
        vertical = self._weight - crest.uplift_force
        moment = self._moment - crest.uplift_moment - crest.horizontal_moment
        if vertical <= 0 or moment <= 0.01 * vertical * (self._right - self._left):
            return None
        return BaseLoad(
            left=self._left,
            right=self._right,
            vertical=vertical,
            position=self._right - moment / vertical,
            horizontal=crest.horizontal_force,
        )

    def loaded(self, height: float) -> Section:
        load = self.base_load(height)
        if load is None:
            raise InputError(f"a wave {height:.3g} m high lifts or overturns the caisson, whatever its mound")
        return replace(self._section, base_load=load)

    def slip(self, height: float, circle: Circle | None = None) -> SlipCircle:
        return slip_circle(self.loaded(height), circle=circle, toward="land")

    def critical_height(self) -> float:
        def margin(height: float) -> float:
            return (self.slip(height).factor if self.base_load(height) else 0) - 1

        low = 0.01 * self._wave.height
        high = self._wave.height
        if margin(low) <= 0:
            raise InputError("the caisson floats, tips or breaks its mound with no wave at all")
        while margin(high) > 0:
            low = high
            high = 1.5 * high
        return float(optimize.brentq(margin, low, high, rtol=1e-4))

    def caisson_inertia(self, centre: tuple[float, float]) -> float:
        """The polar moment about `centre`, by triangles from it to each side."""
        total = 0.0
        for part, weight in self._parts:
            pieces = shapely.get_parts(shapely.orient_polygons(part))
            for ring in shapely.get_rings(pieces):
                points = shapely.get_coordinates(ring) - centre
                a = points[:-1]
                b = points[1:]
                twice_area = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
                total += weight / GRAVITY * float(twice_area @ (a * a + a * b + b * b).sum(axis=1)) / 12
        return total
