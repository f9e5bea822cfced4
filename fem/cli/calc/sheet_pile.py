"""`quayfem calc sheet-pile`."""

import math
import warnings
from collections.abc import Mapping
from typing import Any, ClassVar

from pydantic import Field

from fem.cli.calc.calculation import Calculation
from fem.constants import WATER_DENSITY
from fem.errors import RangeWarning
from fem.model.base import Table
from fem.model.units import Angle, Density, Length, Number, Pressure, UnitWeight
from fem.rigid.sheet_pile import (
    SheetPile,
    WallLayer,
    critical_coefficient,
    free_earth_support,
    strength_factor,
)


class Soil(Table):
    """The soil of one layer."""

    soil_unit_weight: UnitWeight = Field(gt=0)
    """Above water."""
    saturated_unit_weight: UnitWeight | None = Field(default=None, gt=0)
    """Under water, where it differs; not the buoyant one."""
    friction_angle: Angle = Field(ge=0, lt=90)
    """Of the soil."""
    wall_friction_angle: Angle = Field(default=0.0, ge=0)
    """Between soil and wall, on both faces."""
    cohesion: Pressure = Field(default=0.0, ge=0)
    """Or the undrained strength, with a friction_angle of 0."""

    def down_to(self, depth: float) -> WallLayer:
        """The layer of it that ends at this depth."""
        if self.wall_friction_angle > self.friction_angle / 2:
            warnings.warn(
                "a plane wedge overstates the passive pressure when wall_friction_angle passes half of "
                f"friction_angle ({self.friction_angle / 2:g} degrees); got {self.wall_friction_angle:g}",
                RangeWarning,
                stacklevel=2,
            )
        wet = self.saturated_unit_weight or self.soil_unit_weight
        return WallLayer(
            depth, self.soil_unit_weight, wet, self.friction_angle, self.wall_friction_angle, self.cohesion
        )


class LowerLayer(Soil):
    """A layer under the first."""

    top_depth: Length = Field(gt=0)
    """Of its top."""


class SheetPileCalculation(Calculation, Soil):
    """Embedment, anchor force and moment of a sheet pile: free earth support, or a cantilever.

    Depths count from the ground behind the wall. No result holds a safety factor, or Rowe's reduction.
    """

    result_units: ClassVar[Mapping[str, str]] = {
        "embedment": "m",
        "anchor_force": "N/m",
        "peak_moment": "N m/m",
        "moment_depth": "m",
    }

    height: Length = Field(gt=0)
    """From the ground behind the wall down to that in front."""
    anchor_depth: Length | None = None
    """Left out, the wall is a cantilever."""
    surcharge: Pressure = Field(default=0.0, ge=0)
    """On the ground behind. It is shaken with the soil."""
    water_depth: Length | None = Field(default=None, ge=0)
    """Of the sea's surface. Left out, the wall is dry."""
    residual_depth: Length | None = Field(default=None, ge=0)
    """Of the water table behind the wall, where it differs."""
    water_density: Density = Field(default=WATER_DENSITY, gt=0)
    """Of the sea and the pore water."""
    seismic_coefficient: Number = Field(default=0.0, ge=0)
    """Horizontal. Pore water moves with the soil, and the sea adds Westergaard's suction."""
    layers: tuple[LowerLayer, ...] = Field(default=(), max_length=100)
    """Deeper soils, from the top down: { top_depth }, with the five keys of the first soil."""
    actual_embedment: Length | None = Field(default=None, gt=0)
    """Gives the factor on the soil's strength, and the critical seismic coefficient, of this wall."""

    def run(self) -> dict[str, Any]:
        bottoms = [*(layer.top_depth for layer in self.layers), math.inf]
        wall = SheetPile(
            height=self.height,
            layers=[soil.down_to(depth) for soil, depth in zip((self, *self.layers), bottoms, strict=True)],
            anchor_depth=self.anchor_depth,
            water_depth=self.water_depth,
            residual_depth=self.residual_depth,
            surcharge=self.surcharge,
            seismic_coefficient=self.seismic_coefficient,
            water_density=self.water_density,
        )
        design = free_earth_support(wall)
        results: dict[str, Any] = {
            "embedment": design.embedment,
            "anchor_force": None if self.anchor_depth is None else design.anchor_force,
            "peak_moment": design.peak_moment,
            "moment_depth": design.moment_depth,
        }
        if self.actual_embedment:
            results["safety_factor"] = strength_factor(wall, self.actual_embedment)
            results["critical_coefficient"] = critical_coefficient(wall, self.actual_embedment)
        return results
