"""`quayfem calc earth-pressure`."""

import math
import warnings
from collections.abc import Mapping
from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from fem.cli.calc.calculation import Calculation
from fem.constants import WATER_BULK_MODULUS
from fem.errors import InputError, RangeWarning
from fem.model.base import KeyFault, Table
from fem.model.units import Angle, Length, Number, Pressure, Time, UnitWeight, Velocity
from fem.rigid import earth_pressure


class SubmergedFill(Table):
    """What sets the apparent seismic coefficient. Without a permeability, water and grains move as one."""

    specific_gravity: Number
    """Of the grains."""
    porosity: Number
    """Volume of the pores over the whole."""
    restrained_share: Number | None = None
    """Share of the pore water that moves with the grains."""
    permeability: Velocity | None = None
    """Sets `restrained_share`, with `depth` and `period`."""
    depth: Length | None = None
    """Depth of water in the fill."""
    period: Time | None = None
    """Period of the shaking."""
    fluid_bulk_modulus: Pressure = WATER_BULK_MODULUS
    """Of the pore water."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("restrained_share", "permeability")
        self.share()
        return self

    def share(self) -> float:
        """The share of the pore water that moves with the grains."""
        if self.permeability is None and self.depth is None and self.period is None:
            return 1.0 if self.restrained_share is None else self.restrained_share
        if self.permeability is None or self.depth is None or self.period is None:
            raise InputError("give all of permeability, depth and period, or none of them")
        return earth_pressure.restrained_water_share(
            porosity=self.porosity,
            permeability=self.permeability,
            depth=self.depth,
            period=self.period,
            fluid_bulk_modulus=self.fluid_bulk_modulus,
        )


class EarthPressureCalculation(Calculation):
    """Coulomb and Mononobe-Okabe pressure on a vertical wall from level fill, dry or submerged."""

    result_units: ClassVar[Mapping[str, str]] = {
        "plane_angle": "deg",
        "active_thrust": "N/m",
        "horizontal_thrust": "N/m",
        "thrust_height": "m",
    }

    friction_angle: Angle
    """Of the fill."""
    wall_friction_angle: Angle = 0.0
    """Between fill and wall."""
    seismic_coefficient: Number = Field(default=0.0, ge=0)
    """Horizontal, in the direction that raises the active pressure and lowers the passive."""
    vertical_coefficient: Number = 0.0
    """Positive lightens the fill. The coefficients leave out the factor 1 - kv; the thrust has it."""
    submerged: SubmergedFill | None = None
    """For fill under water: { specific_gravity, porosity }, with restrained_share (default 1) or else
    permeability, depth and period."""
    height: Length | None = Field(default=None, gt=0)
    """Of the wall; with soil_unit_weight it gives the thrust."""
    soil_unit_weight: UnitWeight | None = Field(default=None, gt=0)
    """Of the fill, less that of water where it is submerged."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.height is None) != (self.soil_unit_weight is None):
            missing = "height" if self.height is None else "soil_unit_weight"
            raise KeyFault(missing, "is missing; the thrust needs both height and soil_unit_weight")
        return self

    def run(self) -> dict[str, Any]:
        apparent = self._apparent()
        angles = {"friction_angle": self.friction_angle, "wall_friction_angle": self.wall_friction_angle}
        shaken = angles | {
            "seismic_coefficient": apparent.get("apparent_coefficient", self.seismic_coefficient),
            "vertical_coefficient": self.vertical_coefficient,
        }
        active = earth_pressure.active_pressure(**shaken)
        try:
            passive = earth_pressure.passive_coefficient(**shaken)
        except InputError as error:
            warnings.warn(str(error), RangeWarning, stacklevel=2)
            passive = None
        return {
            "active_coefficient": active.coefficient,
            "plane_angle": active.plane_angle,
            "static_active_coefficient": earth_pressure.active_pressure(**angles).coefficient,
            "passive_coefficient": passive,
            "thrust_height_ratio": active.thrust_height_ratio,
            **apparent,
            **self._thrust(active),
        }

    def _apparent(self) -> dict[str, float]:
        if (fill := self.submerged) is None:
            return {}
        ratio = earth_pressure.apparent_seismic_ratio(
            specific_gravity=fill.specific_gravity, porosity=fill.porosity, restrained_share=fill.share()
        )
        return {
            "restrained_share": fill.share(),
            "apparent_ratio": ratio,
            "apparent_coefficient": ratio * self.seismic_coefficient,
        }

    def _thrust(self, active: earth_pressure.EarthPressure) -> dict[str, float]:
        if self.height is None or self.soil_unit_weight is None:
            return {}
        unit_weight = (1 - self.vertical_coefficient) * self.soil_unit_weight
        thrust = active.coefficient * unit_weight * self.height**2 / 2
        return {
            "active_thrust": thrust,
            "horizontal_thrust": thrust * math.cos(math.radians(self.wall_friction_angle)),
            "thrust_height": active.thrust_height_ratio * self.height,
        }
