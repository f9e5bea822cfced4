"""Base motions, as a model file describes them. `fem.motions` turns them into samples."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from fem.model.base import FilePath, Flag, KeyFault, Name, Table
from fem.model.units import Acceleration, Count, Frequency, Number, Time, to_si


def _not_a_flag(value: object) -> object:
    return str(value).lower() if isinstance(value, bool) else value


def _number_as_name(value: object) -> object:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


Polarity = Annotated[Literal[1, -1], BeforeValidator(_not_a_flag)]
ComponentName = Annotated[Name, BeforeValidator(_number_as_name)]


class SineMotion(Table):
    """A sine that starts upward from zero."""

    type: Literal["sine"] = "sine"
    amplitude: Acceleration
    """Amplitude of the base acceleration; a negative one starts downward."""
    frequency: Frequency | None = Field(default=None, gt=0)
    """Needed in a dynamic stage; a harmonic stage has its own."""
    cycles: Number | None = Field(default=None, gt=0, le=1e6)
    """Number of cycles, which may be a fraction. Left out, the sine lasts as long as the stage."""


class VerticalComponent(Table):
    """The vertical component of a record. It is trimmed, filtered and scaled as the horizontal one is."""

    component: ComponentName | None = None
    """Which component. Left out, the one whose name says that it is vertical."""
    file: FilePath | None = None
    """Its file, where each component has its own."""


class RecordMotion(Table):
    """A recorded acceleration, read from a file."""

    type: Literal["record"] = "record"
    file: FilePath
    """The record; its format is recognised by content."""
    component: ComponentName | None = None
    """Which component, where the file holds several horizontal ones."""
    unit: Name | None = None
    """Unit of the samples, such as `g` or `gal`, where the file states none."""
    time_step: Time | None = Field(default=None, gt=0)
    """Interval of the samples, where the file states none."""
    scale: Number | None = None
    """Factor on the samples."""
    peak: Acceleration | None = Field(default=None, gt=0)
    """Scale the record to this absolute peak, in place of `scale`."""
    polarity: Polarity = 1
    """-1 turns the record round."""
    baseline: Flag = False
    """Correct the baseline."""
    highpass: Frequency | None = Field(default=None, gt=0)
    """Remove frequencies below this."""
    lowpass: Frequency | None = Field(default=None, gt=0)
    """Remove frequencies above this."""
    start: Time | None = Field(default=None, ge=0)
    """Leave out the record before this time."""
    end: Time | None = Field(default=None, gt=0)
    """Leave out the record after this time."""
    vertical: VerticalComponent | None = None
    """Shake vertically too, at the same scale: `{}`, `{ component = "UD" }` or `{ file = "..." }`."""

    @field_validator("unit")
    @classmethod
    def _is_acceleration(cls, unit: str | None) -> str | None:
        if unit is not None:
            to_si(f"1 {unit}", "m/s2")
        return unit

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("scale", "peak")
        if self.highpass and self.lowpass and self.lowpass <= self.highpass:
            raise KeyFault(
                "lowpass", f"should be above highpass ({self.highpass:g} Hz); got {self.lowpass:g}"
            )
        if self.start and self.end and self.end <= self.start:
            raise KeyFault("end", f"should be after start ({self.start:g} s); got {self.end:g}")
        return self


class SyntheticMotion(Table):
    """A seeded artificial earthquake, which needs no file."""

    type: Literal["synthetic"] = "synthetic"
    peak: Acceleration = Field(gt=0)
    """Absolute peak acceleration."""
    duration: Time = Field(default=20.0, gt=0, le=3600)
    """Length of the motion."""
    seed: Count = Field(default=0, ge=0)
    """The same seed gives the same motion."""
    predominant_frequency: Frequency = Field(default=2.5, gt=0)
    """Where its spectrum peaks."""
    polarity: Polarity = 1
    """-1 turns the motion round."""


Motion = Annotated[SineMotion | RecordMotion | SyntheticMotion, Field(discriminator="type")]
