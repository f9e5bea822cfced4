"""The keys of a section for slip circles, and the results of one."""

from typing import Any, Self

from pydantic import Field, model_validator

from fem.cli.calc._design_wave import DesignWave
from fem.constants import WATER_DENSITY
from fem.errors import InputError
from fem.model.base import KeyFault, Name, Table
from fem.model.units import Angle, Density, Length, Point, Pressure, Stiffness, UnitWeight
from fem.rigid import bishop
from fem.rigid.settlement_section import caisson_sizes
from fem.waves.goda import GodaWave

SLIP_UNITS = {
    **dict.fromkeys(("x", "y", "radius"), "m"),
    **dict.fromkeys(("driving_moment", "resisting_moment"), "N m/m"),
    "inertia": "kg m2/m",
}


class BodyKeys(Table):
    """A region that circles may not cut."""

    polygon: tuple[Point, ...] = Field(min_length=3, max_length=1000)
    """Corners, in either direction."""
    unit_weight: UnitWeight = Field(gt=0)
    """Above the water table, and below it unless saturated_unit_weight is given."""
    saturated_unit_weight: UnitWeight | None = Field(default=None, gt=0)
    """Total, below the water table."""

    def region(self) -> bishop.Body:
        """As the method takes it."""
        return bishop.Body(**dict(self))


class RegionKeys(BodyKeys):
    """A soil; or, with neither cohesion nor friction_angle, a body that circles may not cut."""

    cohesion: Pressure | None = Field(default=None, ge=0)
    """Effective, or the undrained strength."""
    friction_angle: Angle | None = Field(default=None, ge=0, lt=90)
    """Effective."""
    cohesion_gradient: Stiffness | None = Field(default=None, ge=0)
    """Growth of cohesion with depth below cohesion_level."""
    cohesion_level: Length | None = None
    """Left out, the polygon's top."""

    def region(self) -> bishop.Body:
        given = {key: value for key, value in self if value is not None}
        return (bishop.Body if given.keys() <= BodyKeys.model_fields.keys() else bishop.Soil)(**given)


class SurchargeKeys(Table):
    """A load on the ground."""

    left: Length
    """The x at which it starts."""
    right: Length
    """The x at which it ends."""
    pressure: Pressure
    """Downward, per horizontal metre."""
    shear: Pressure = 0.0
    """Toward +x."""


class SectionKeys(Table):
    """Ground, water, and a caisson under a wave."""

    regions: dict[Name, RegionKeys] = Field(min_length=1, max_length=100)
    """By name: { polygon, unit_weight, saturated_unit_weight, cohesion, friction_angle,
    cohesion_gradient, cohesion_level }. Circles may not cut one that has no strength."""
    water_level: Length | None = None
    """Of still water, in and over the ground."""
    water_table: tuple[Point, ...] | None = Field(default=None, min_length=2, max_length=1000)
    """Points from left to right, in place of water_level."""
    water_density: Density = WATER_DENSITY
    """Sea water is about 1030."""
    surcharges: tuple[SurchargeKeys, ...] = ()
    """Each { left, right, pressure, shear }."""
    caisson: BodyKeys | None = None
    """{ polygon, unit_weight, saturated_unit_weight }: it stands on the regions, and wave loads it."""
    wave: DesignWave | None = None
    """{ height, period, depth, berm_depth, berm_width, significant_height, seabed_slope, angle,
    impulsive }, as in `calc goda`."""

    @model_validator(mode="after")
    def _check_water(self) -> Self:
        self.at_most_one("water_level", "water_table")
        return self

    def ground(self) -> bishop.Section:
        """The section without its caisson."""
        return bishop.Section(
            regions={name: keys.region() for name, keys in self.regions.items()},
            water_table=self.water_table or self.water_level,
            water_density=self.water_density,
            surcharges=[bishop.Surcharge(**dict(keys)) for keys in self.surcharges],
        )

    def caisson_and_wave(self) -> tuple[bishop.Body, GodaWave]:
        """The wave takes the caisson's sizes from its polygon."""
        if self.caisson is None or self.wave is None or self.water_level is None:
            raise InputError("a caisson under a wave needs all of caisson, wave and water_level")
        caisson = self.caisson.region()
        sizes = caisson_sizes(caisson, self.water_level)
        if sizes["base_depth"] <= 0 or sizes["freeboard"] < 0:
            raise KeyFault("water_level", "should be between the caisson's base and its top")
        return caisson, self.wave.at_caisson(**sizes, water_density=self.water_density)


def slip_results(slip: bishop.SlipCircle) -> dict[str, Any]:
    """A slip circle, by name."""
    points = {"centre": slip.circle.centre, "entry": slip.entry, "exit": slip.exit}
    return {
        "factor": slip.factor,
        "toward": slip.toward,
        "radius": slip.circle.radius,
        **{name: {"x": x, "y": y} for name, (x, y) in points.items()},
        "driving_moment": slip.driving_moment,
        "resisting_moment": slip.resisting_moment,
    }
