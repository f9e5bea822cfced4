"""The pseudo-static checks of a wall, as a model file asks for them."""

from typing import Literal, Self

from pydantic import Field, model_validator

from fem.model.base import KeyFault, Table
from fem.model.spectra import GroundType, SpectrumType
from fem.model.units import Acceleration, Number, Pressure


class PartialFactors(Table):
    """The partial factors of a pseudo-static check. One that is left out is 1: no code's are built in."""

    friction: Number = Field(default=1.0, ge=1, le=10)
    """Divides tan(friction) of the soil, the wall's back and its base."""
    cohesion: Number = Field(default=1.0, ge=1, le=10)
    """Divides the cohesion and undrained strength of the soil and the base."""
    surcharge: Number = Field(default=1.0, ge=0, le=10)
    """Multiplies the loads on the ground."""
    load: Number = Field(default=1.0, ge=1, le=10)
    """Multiplies every seaward force on the wall."""
    sliding: Number = Field(default=1.0, ge=1, le=10)
    """Divides the resistance to sliding, so it is the safety factor that is required."""
    overturning: Number = Field(default=1.0, ge=1, le=10)
    """Divides the restoring moment."""
    bearing: Number = Field(default=1.0, ge=1, le=10)
    """The factor that the bearing circle must have."""


class EurocodeAction(Table):
    """Eurocode 8's seismic coefficient for a wall, kh = ag S / (g r)."""

    type: SpectrumType
    """The type of spectrum, which with `ground` gives the soil factor S."""
    ground: GroundType
    """The ground type of the site."""
    acceleration: Acceleration = Field(gt=0)
    """The design acceleration on ground of type A, ag."""
    reduction: Number = Field(default=1.0, ge=1, le=2)
    """r: 2 for a free gravity wall that may move 300 ag S / g mm, 1.5 for 200 ag S / g mm, and else 1."""
    vertical_ratio: Number | None = Field(default=None, ge=0, le=10)
    """avg / ag. Up to 0.6, kv is 0.33 kh. Above that, or left out, it is 0.5 kh."""


class PseudoStatic(Table):
    """A design situation, in which the finished wall is checked for sliding, overturning and bearing."""

    coefficient: Number | None = Field(default=None, ge=0, le=10)
    """The seismic coefficient kh, which pushes seaward; 0 for no earthquake. Give this or `eurocode_8`."""
    vertical_coefficient: Number | None = Field(default=None, ge=0, lt=1)
    """kv. It is tried upward and downward, and each check takes the worse."""
    eurocode_8: EurocodeAction | None = None
    """Gives both coefficients."""
    pore_water: Literal["restrained", "eurocode-8"] | None = None
    """In the fill it moves with the grains, or is free from 5e-4 m/s. Left out, it follows `eurocode_8`."""
    factors: PartialFactors = Field(default_factory=PartialFactors)
    """The partial factors."""
    allowable_pressure: Pressure | None = Field(default=None, gt=0)
    """The largest effective pressure that the base may put on the ground. Left out, it is only reported."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("coefficient", "eurocode_8")
        self.at_most_one("eurocode_8", "vertical_coefficient")
        if self.pore_water and self.coefficient == 0:
            raise KeyFault("pore_water", "says how the water is shaken, and the coefficient is 0; remove it")
        return self
