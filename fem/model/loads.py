"""Loads, as a model file describes them."""

from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from fem.constants import GRAVITY
from fem.model.base import Flag, KeyFault, Name, Table
from fem.model.units import Angle, Count, ForcePerLength, Length, MassPerLength, Number, Point, Pressure, Time


def _in_order(history: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if history[0][0] < 0:
        raise ValueError(f"times count from the start of the stage, so from 0; got {history[0][0]:g}")
    for (earlier, _), (later, _) in pairwise(history):
        if later <= earlier:
            raise ValueError(f"times should increase; got {later:g} after {earlier:g}")
    return history


History = Annotated[
    tuple[tuple[Time, Number], ...], Field(min_length=2, max_length=1_000_000), AfterValidator(_in_order)
]


class _Load(Table):
    keep: Flag = Field(
        default=True,
        description="Whether the load stays on after its stage. Left out, the load of a static stage does, "
        "and any other ends with its stage. Stated in a consolidation or dynamic stage, true keeps a "
        "pressure, line or seismic load on at its last value.",
    )

    @property
    def asks_to_stay(self) -> bool:
        """Whether `keep = true` is stated, and not merely the default of a static stage."""
        return self.keep and "keep" in self.model_fields_set

    def factor_at(self, time: float) -> float:
        """What its history multiplies it by, this many seconds into its stage."""
        return 1.0


class PlacedLoad(_Load):
    """What a pressure and a line load share."""

    history: History | None = None
    """`[[time, factor], ...]` in a dynamic or consolidation stage. Left out, the load comes at once."""

    @model_validator(mode="after")
    def _check_mass(self) -> Self:
        if getattr(self, "mass", None) and self.history:
            raise KeyFault(
                "mass", "cannot follow a history; place the load in a stage of its own, and keep it"
            )
        return self

    def factor_at(self, time: float) -> float:
        """Before and after its history, it keeps the first and the last factor."""
        if self.history is None:
            return 1.0
        times, factors = zip(*self.history, strict=True)
        return float(np.interp(time, times, factors))


class PressureLoad(PlacedLoad):
    """A uniform pressure on an edge."""

    type: Literal["pressure"] = "pressure"
    on: Name
    """The name of an edge."""
    value: Pressure
    """Positive when it pushes on the edge."""
    mass: Flag = False
    """The pressure is the weight of cargo, whose mass of `value`/g is shaken with the edge."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.mass and self.value < 0:
            raise KeyFault(
                "mass", f"needs a pressure that is a weight, and so not negative; got {self.value:g}"
            )
        return self


class LineLoad(PlacedLoad):
    """A force and a mass for each metre of length, such as a crane rail's or a bollard's."""

    type: Literal["line"] = "line"
    at: Point
    """Its place, `[x, y]`."""
    force: tuple[ForcePerLength, ForcePerLength] | None = None
    """`[x, y]`, with y upward and any weight included. Left out, the weight of `mass`."""
    mass: MassPerLength | None = Field(default=None, ge=0)
    """Shaken with that place. It adds no weight to a stated `force`."""
    region: Name | None = None
    """Picks the side of a joint."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.force is None and self.mass is None:
            raise KeyFault("force", "is missing; give it as [x, y], or give a mass")
        return self

    @property
    def whole_force(self) -> tuple[float, float]:
        """The force toward +x and upward, N/m."""
        return self.force or (0.0, -GRAVITY * (self.mass or 0.0))


class SeismicLoad(_Load):
    """A pseudo-static load, which acts as a steady base acceleration."""

    type: Literal["seismic"] = "seismic"
    coefficient: Number = Field(ge=-10, le=10)
    """Horizontal base acceleration over g; a positive one pushes toward -x."""
    vertical_coefficient: Number = Field(default=0.0, gt=-1, le=10)
    """Upward base acceleration over g; a positive one adds to the weight."""


class LinearWave(Table):
    """A linear wave over a flat bed."""

    height: Length = Field(gt=0)
    """Wave height, crest to trough."""
    period: Time = Field(gt=0)
    """Wave period."""
    depth: Length = Field(gt=0)
    """Water depth."""
    shear_ratio: Number = 0.0
    """Bottom shear over bottom pressure; the shear points toward +x under the crest."""
    standing: Flag = False
    """A standing wave, in place of one that travels toward +x."""


class WaveLoad(LinearWave, _Load):
    """A linear wave's pressure on the bed, both as load and as pore pressure."""

    type: Literal["wave"] = "wave"
    on: Name
    """The name of an edge."""


class GodaWave(Table):
    """A design wave for Goda's formula, and its shape in time."""

    height: Length = Field(gt=0)
    """Height of the design wave, the highest of the storm."""
    period: Time = Field(gt=0)
    """Wave period."""
    significant_height: Length | None = Field(default=None, gt=0)
    """Needed on a sloping seabed."""
    seabed_slope: Number = Field(default=0.0, ge=0, le=1)
    """Rise over run of the seabed in front."""
    angle: Angle = Field(default=0.0, ge=-90, le=90)
    """Between the wave's direction and the normal to the wall."""
    impulsive: Flag = True
    """Include Takahashi's impulsive pressure."""
    phase: Literal["crest", "trough"] = "crest"
    """Which peak acts in a static stage."""
    shape: Literal["sine", "triangle", "combined", "history", "storm"] = "sine"
    """How the load varies in time."""
    history: History | None = None
    """`[[time, factor], ...]`, for the shape `history`."""
    waves: Count = Field(default=1, ge=1, le=100_000)
    """Number of waves."""
    seed: Count = Field(default=0, ge=0)
    """The same seed gives the same storm."""
    pulse_duration: Time | None = Field(default=None, gt=0)
    """Length of the triangular pulse. Left out, it follows from the wave."""
    uplift: Literal["goda", "seepage"] | None = None
    """The source of uplift on a porous mound: Goda's triangle, or flow from the bed. Left out, `goda`."""

    @model_validator(mode="after")
    def _check_wave(self) -> Self:
        if self.seabed_slope and self.significant_height is None:
            raise KeyFault("significant_height", "is missing; it is needed where seabed_slope is not 0")
        if (self.shape == "history") != (self.history is not None):
            raise KeyFault("history", 'goes with shape = "history"; give both or neither')
        if self.pulse_duration and self.pulse_duration > self.period:
            raise KeyFault("pulse_duration", f"should be at most the period ({self.period:g} s)")
        return self


class GodaLoad(GodaWave, _Load):
    """Goda's pressures on the structure's face and base, and the standing wave's on the ground in front."""

    type: Literal["goda"] = "goda"
    depth: Length = Field(gt=0)
    """Water depth in front of the mound."""
    berm_depth: Length = Field(gt=0)
    """Water depth over the berm."""
    berm_width: Length = Field(ge=0)
    """Width of the berm in front of the wall."""

    @model_validator(mode="after")
    def _check_berm(self) -> Self:
        if self.berm_depth > self.depth:
            raise KeyFault(
                "berm_depth", f"should be at most the depth ({self.depth:g} m); got {self.berm_depth:g}"
            )
        return self


Load = Annotated[PressureLoad | LineLoad | SeismicLoad | WaveLoad | GodaLoad, Field(discriminator="type")]
