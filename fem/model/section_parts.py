"""The parts of a quay wall or breakwater. Levels are values of y, and slopes are run over rise."""

from typing import Self

from pydantic import Field, model_validator

from fem.model.base import KeyFault, Name, Table
from fem.model.units import Angle, Count, Length, Number


class Footing(Table):
    """A toe or a heel, which juts out from the foot of the caisson."""

    width: Length = Field(gt=0)
    """How far it juts out."""
    height: Length = Field(gt=0)
    """Its thickness at the tip."""
    root_height: Length | None = Field(default=None, gt=0)
    """Its thickness at the wall, where that is more."""


class Caisson(Table):
    """The caisson, as one solid block, or as a stack of `blocks`. Its seaward face is at x = 0."""

    material: Name
    """Its material, with the mean density of shell and filling."""
    width: Length = Field(gt=0)
    """Its width, without toe and heel."""
    base_level: Length
    """Level of the base. Below the seabed, it is buried."""
    crown_level: Length
    """Level of the top, under any cap."""
    toe: Footing | None = None
    """Juts out on the seaward side."""
    heel: Footing | None = None
    """Juts out on the landward side."""


class Block(Table):
    """A block that rests on the one below, and reaches up to the next one or to the caisson's crown_level."""

    base_level: Length
    """Level of the joint under it."""
    width: Length | None = Field(default=None, gt=0)
    """Left out, its back is flush with that of the block below."""
    setback: Length = 0.0
    """x of its seaward face."""
    material: Name | None = None
    """Left out, the caisson's."""


class Cap(Table):
    """A cap or a parapet, bonded to the top of the wall."""

    material: Name
    """The name of a material."""
    top_level: Length
    """Level of its top."""
    width: Length | None = Field(default=None, gt=0)
    """Left out, its back is flush with that of the wall."""
    setback: Length = 0.0
    """x of its seaward face; negative where it overhangs."""


class Mound(Table):
    """The rubble under the caisson: on the seabed, dug into it, or both."""

    material: Name
    """The name of a material."""
    front_berm: Length = Field(ge=0)
    """Width of its top in front of the base."""
    back_berm: Length = Field(ge=0)
    """Width of its top behind the base."""
    slope: Number = Field(default=2.0, ge=0, le=100)
    """Run over rise of its sides above the seabed."""
    back_slope: Number | None = Field(default=None, ge=0, le=100)
    """Of the landward side, where it differs."""
    bottom_level: Length | None = None
    """Floor of the trench, where it is dug into the seabed."""
    trench_slope: Number = Field(default=1.5, ge=0, le=100)
    """Run over rise of the trench's sides, which fall inward from the mound's toes."""
    lifts: Count = Field(default=1, ge=1, le=20)
    """Number of equal lifts in which it rises from the seabed."""


class Backing(Table):
    """Rubble against the back of the caisson."""

    material: Name
    """The name of a material."""
    top_level: Length | None = None
    """Left out, the level of the fill."""
    top_width: Length = Field(default=0.0, ge=0)
    """Width of its top."""
    slope: Number = Field(default=1.2, gt=0, le=100)
    """Run over rise of its landward side."""


class Fill(Table):
    """The fill behind the caisson, from the seabed up."""

    material: Name
    """The name of a material."""
    level: Length | None = None
    """Level of the apron. Left out, the top of the wall."""
    lifts: Count = Field(default=3, ge=1, le=20)
    """Number of stages in which backing and fill rise together."""
    lift_levels: tuple[Length, ...] = Field(default=(), max_length=19)
    """In place of `lifts`: the top of each lift but the last, from the bottom up."""

    @model_validator(mode="after")
    def _check_lifts(self) -> Self:
        if self.lift_levels and "lifts" in self.model_fields_set:
            raise KeyFault("lift_levels", "cannot be given together with lifts; keep one of them")
        return self


class GroundLayer(Table):
    """A layer of the natural ground."""

    material: Name
    """The name of a material."""
    bottom_level: Length
    """Level of its underside, at x = 0."""
    dip: Angle = Field(default=0.0, gt=-60, lt=60)
    """The angle at which its underside falls toward the land; negative toward the sea."""


class Replaced(Table):
    """A trench in the ground under the wall, filled with other soil before construction."""

    material: Name
    """The name of a material."""
    bottom_level: Length | None = None
    """Level of its floor. Give this or `down_to_layer`."""
    down_to_layer: Count | None = Field(default=None, ge=2)
    """The layer on whose top its floor lies, dip and all. The layer at the seabed is 1."""
    front_reach: Length = Field(ge=0)
    """How far its floor reaches in front of the caisson's face."""
    back_reach: Length = Field(ge=0)
    """How far its floor reaches behind the caisson's back."""
    slope: Number = Field(default=1.5, ge=0, le=100)
    """Run over rise of its sides, which rise outward from the floor."""
    back_slope: Number | None = Field(default=None, ge=0, le=100)
    """Of the landward side, where it differs."""

    @model_validator(mode="after")
    def _check_floor(self) -> Self:
        self.exactly_one("bottom_level", "down_to_layer")
        return self


class ImprovedZone(Table):
    """A rectangle in which layers, replaced soil and fill become another material. Rubble stays."""

    material: Name
    """The name of a material."""
    from_x: Length
    """Its seaward side. The caisson's face is at x = 0."""
    to_x: Length
    """Its landward side."""
    bottom_level: Length
    """Level of its underside."""
    top_level: Length | None = None
    """Left out, the seabed. Above that it improves the fill."""


class Dredging(Table):
    """A cut in front of the finished wall, out to the side of the model."""

    level: Length
    """The new level of the bed."""
    berm: Length = Field(default=0.0, ge=0)
    """Width of the ground that is left in front of the base."""
    slope: Number = Field(default=2.0, ge=0, le=100)
    """Run over rise of the cut, from the berm down."""
