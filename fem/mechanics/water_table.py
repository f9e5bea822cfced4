"""The level at which water has zero pressure."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem.arrays import Floats
from fem.model.plan import Configuration


@dataclass(frozen=True)
class WaterTable:
    """At `level` seaward of `front`, at `residual_level` landward of `back`, and straight between."""

    level: float
    residual_level: float
    front: float = 0.0
    back: float = 1.0

    @classmethod
    def across(cls, structure: BaseGeometry, level: float, residual_level: float) -> "WaterTable":
        """The table that changes level within a structure, between the places where it meets its faces."""
        left, _, right, _ = structure.bounds
        sea, land = (structure & shapely.LineString([(left, y), (right, y)]) for y in (level, residual_level))
        front = left if sea.is_empty else sea.bounds[0]
        back = right if land.is_empty else land.bounds[2]
        return cls(level, residual_level, *((front, back) if front < back else (left, right)))

    def at(self, configuration: Configuration) -> "WaterTable":
        """The table of one stage. It is level until the structure holds the water back."""
        level = self.level if configuration.level is None else configuration.level
        residual_level = level if configuration.residual_level is None else configuration.residual_level
        return WaterTable(level, residual_level, self.front, self.back)

    def depth(self, positions: Floats) -> Floats:
        """How far (n, 2) positions lie below the table; negative above it."""
        x, y = positions.T
        return np.asarray(np.interp(x, [self.front, self.back], [self.level, self.residual_level]) - y)

    def line(self, left: float, right: float) -> list[tuple[float, float]]:
        """The table as a polyline from left to right."""
        bends = [(self.front, self.level), (self.back, self.residual_level)]
        inner = [bend for bend in bends if left < bend[0] < right and self.level != self.residual_level]
        return [(left, self.level), *inner, (right, self.residual_level)]
