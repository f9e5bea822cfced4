"""`quayfem calc cell`."""

from collections.abc import Mapping
from typing import Any, ClassVar, get_args

import numpy as np
from pydantic import Field

from fem.analytic.cell import Side, wall_pressure
from fem.cli.calc.calculation import Calculation
from fem.constants import WATER_BULK_MODULUS, WATER_DENSITY
from fem.model.units import Acceleration, Density, Frequency, Length, Number, Pressure, Velocity


class CellCalculation(Calculation):
    """Nagao and Kuroda's pore-water force on a shaken cylindrical cell, and on a plane wall.

    Forces act toward +x. Pressures are on the cell's +x side, and on a wall with soil at +x.
    """

    result_units: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("inside_pressure", "outside_pressure", "plane_pressure"), "Pa"),
        "inside_force": "N",
        "outside_force": "N",
        "plane_force": "N/m",
        "z": "m",
    }

    depth: Length
    """Of the water in the soil."""
    radius: Length | None = None
    """Of the cell. Left out, only the plane wall is given."""
    porosity: Number
    """Volume of the pores over the whole."""
    permeability: Velocity
    """Darcy's coefficient."""
    frequency: Frequency
    """Of the shaking."""
    acceleration: Acceleration
    """Amplitude of the ground's acceleration toward +x."""
    fluid_bulk_modulus: Pressure = WATER_BULK_MODULUS
    """Of the pore water."""
    water_density: Density = WATER_DENSITY
    """Sea water is about 1030."""
    z: tuple[Length, ...] | None = Field(default=None, min_length=1, max_length=1000)
    """Heights above the base. Left out, 11 from base to surface."""

    def run(self) -> dict[str, Any]:
        keys = {key: value for key, value in self if key != "z"}
        sides = ("plane",) if self.radius is None else get_args(Side)
        walls = {side: wall_pressure(side=side, **keys) for side in sides}
        z = self.z or np.linspace(0, self.depth, 11)
        return {
            **{f"{side}_force": wall.force for side, wall in walls.items()},
            "z": z,
            **{f"{side}_pressure": wall.pressure(z) for side, wall in walls.items()},
        }
