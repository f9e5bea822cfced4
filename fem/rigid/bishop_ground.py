"""A section cut into vertical strips, so that many slices can be looked up at once."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from fem.arrays import Floats, Ints
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.rigid.bishop_section import Section, Soil, Surcharge


class Ground:
    """Between neighbouring `corners` the section is a stack of bands with straight tops and bottoms.

    Properties are arrays by region. One more entry, `void`, stands for a gap or a missing band.

    Args:
        water_forces: rows of (x, y, force toward +x, force upward) in N/m, from water that is not still.
            They turn a mass that lies under their x, but add nothing to its effective stress.
    """

    def __init__(self, section: Section, water_forces: Floats | None = None) -> None:
        self.section = section
        self.water_forces: Floats = np.empty((0, 4)) if water_forces is None else water_forces
        outlines = [region.outline(name) for name, region in section.regions.items()]
        edges = [_edges(outline) for outline in outlines]
        self.edges: Floats = np.unique(np.vstack(edges), axis=0)
        self.corners: Floats = np.unique(self.edges[:, 0])
        self.size = float(max(np.ptp(self.edges[:, 0]), np.ptp(self.edges[:, 1])))
        self.void = len(edges)
        self._stack([_bands(edges, left, right) for left, right in pairwise(self.corners)])
        self._tabulate([outline.bounds[3] for outline in outlines])
        self.water = section.water_points
        self.water_weight = section.water_density * GRAVITY
        strips = [section.base_load.strip] if section.base_load else []
        self.loads: list[Surcharge] = [*section.surcharges, *strips]
        self._check_loads()
        self.load_ends = np.array([x for load in self.loads for x in (load.left, load.right)])
        self.breaks: Floats = np.unique([*self.corners, *self.water[:, 0], *self.load_ends])

    def _stack(self, strips: list[Floats]) -> None:
        """Lines are (height at the strip's left, slope); `_lines` is (bands, 4, strips), bottom then top."""
        height = max(len(bands) for bands in strips)
        self._lines = np.zeros((height, 4, len(strips)))
        self._regions = np.full((height, len(strips)), self.void)
        for strip, bands in enumerate(strips):
            self._lines[:, :, strip] = np.tile(bands[-1, 2:4], 2)
            self._lines[: len(bands), :, strip] = bands[:, :4]
            self._regions[: len(bands), strip] = bands[:, 4]
        top, slope = self._lines[-1, 2:]
        ends = np.column_stack(
            [self.corners[:-1], top, self.corners[1:], top + slope * np.diff(self.corners)]
        )
        points = ends.reshape(-1, 2)
        steps = np.hypot(*np.diff(points, axis=0).T)
        distinct = np.r_[True, steps > 1e-9 * self.size]
        self.surface: Floats = points[distinct]
        self.stations: Floats = np.r_[0, np.cumsum(steps)][distinct]

    def _tabulate(self, tops: list[float]) -> None:
        regions = list(self.section.regions.values())
        self.dry_weight = np.array([*(region.unit_weight for region in regions), 0], dtype=float)
        self.wet_weight = np.array([*(region.wet_unit_weight for region in regions), 0], dtype=float)
        self.is_body = np.array([*(not isinstance(region, Soil) for region in regions), False])
        strengths = np.zeros((self.void + 1, 4))
        for index, (soil, top) in enumerate(zip(regions, tops, strict=True)):
            if isinstance(soil, Soil):
                level = top if soil.cohesion_level is None else soil.cohesion_level
                friction = math.tan(math.radians(soil.friction_angle))
                strengths[index] = friction, soil.cohesion, soil.cohesion_gradient, level
        self.friction, self._cohesion, self._gradient, self._level = strengths.T

    def _check_loads(self) -> None:
        first, last = self.corners[[0, -1]]
        for load in self.loads:
            if load.right <= first or load.left >= last:
                raise InputError(
                    f"the load from x = {load.left:g} to {load.right:g} m misses the section, "
                    f"which runs from {first:g} to {last:g} m"
                )
        if base := self.section.base_load:
            if base.left < first or base.right > last:
                raise InputError(f"base_load should lie within the section, from x = {first:g} to {last:g} m")
            x = np.linspace(base.left, base.right, 41)[1:-1]
            top = self.top(x)
            if np.ptp(top) > 0.02 * (base.right - base.left):
                raise InputError("base_load should stand on level ground that is as wide as the base")
            if self.is_body[self.region_at(x, top - 1e-6 * self.size)].any():
                raise InputError("base_load should stand on soil: leave the caisson out of the regions")

    def bands(self, x: Floats) -> Iterator[tuple[Floats, Floats, Ints]]:
        """The bottom, top and region of each band at `x`, from the lowest up."""
        strip, offset = self._locate(x)
        for (bottom, bottom_slope, top, top_slope), regions in zip(self._lines, self._regions, strict=True):
            yield (
                bottom[strip] + bottom_slope[strip] * offset,
                top[strip] + top_slope[strip] * offset,
                regions[strip],
            )

    def top(self, x: Floats) -> Floats:
        """The height of the ground's surface."""
        strip, offset = self._locate(x)
        return np.asarray(self._lines[-1, 2, strip] + self._lines[-1, 3, strip] * offset)

    def bottom(self, x: Floats) -> Floats:
        """The height of the firm base."""
        return next(self.bands(x))[0]

    def region_at(self, x: Floats, y: Floats) -> Ints:
        """The index of the region that holds each point."""
        found = np.full(x.shape, self.void)
        for bottom, top, region in self.bands(x):
            found = np.where((bottom <= y) & (y < top), region, found)
        return found

    def cohesion(self, region: Ints, y: Floats) -> Floats:
        """Pa, at heights `y`."""
        return self._cohesion[region] + self._gradient[region] * np.maximum(self._level[region] - y, 0)

    def water_level(self, x: Floats) -> Floats:
        """The height of the water table; minus infinity in a dry section."""
        if not len(self.water):
            return np.full(x.shape, -np.inf)
        return np.asarray(np.interp(x, *self.water.T))

    def point_at(self, station: Floats) -> tuple[Floats, Floats]:
        """The points at distances along the surface from its left end."""
        x, y = (np.interp(station, self.stations, along) for along in self.surface.T)
        return x, y

    def station_at(self, x: float, side: int) -> float:
        """The distance along the surface to `x`; at a step, to its end on that `side` (-1 or 1)."""
        return float(np.interp(x + side * 1e-8 * self.size, self.surface[:, 0], self.stations))

    def _locate(self, x: Floats) -> tuple[Ints, Floats]:
        strip = np.searchsorted(self.corners[1:-1], x, side="right")
        return strip, x - self.corners[strip]


def _edges(outline: shapely.Polygon) -> Floats:
    """Rows of (x0, y0, x1, y1), with the pieces of a straight side joined."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(outline.simplify(1e-9))]
    return np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in rings])


def _bands(edges: list[Floats], left: float, right: float) -> Floats:
    """Rows of (bottom, its slope, top, its slope, region) between two corners, from the lowest up."""
    middle = (left + right) / 2
    rows = []
    for region, sides in enumerate(edges):
        x0, y0, x1, y1 = sides[(sides[:, 0] < middle) != (sides[:, 2] < middle)].T
        slope = (y1 - y0) / (x1 - x0)
        lines = np.column_stack([y0 + slope * (left - x0), slope])[np.argsort(y0 + slope * (middle - x0))]
        rows += [(*band, region) for band in lines.reshape(-1, 4)]
    if not rows:
        raise InputError(f"the section has no region between x = {left:g} and {right:g} m")
    return np.array(sorted(rows, key=lambda row: row[0] + row[2] + (row[1] + row[3]) * (middle - left)))
