"""Base motions, as a model file describes them. `fem.motions` turns them into samples."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from fem.errors import InputError
from fem.model.base import FilePath, Flag, KeyFault, Name, Table
from fem.model.record_units import ACCELERATION_UNITS, acceleration_unit
from fem.model.spectra import MATCHED_PERIODS, AnySpectrum
from fem.model.units import Acceleration, Count, Frequency, Number, Time

_MATCHED_DURATIONS = (2.0, 300.0)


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
    spectrum: AnySpectrum | None = None
    """Scale the record to fit this spectrum, in place of `scale`. Its shape does not change."""
    periods: tuple[Time, Time] | None = None
    """The shortest and the longest period of that fit. Left out, 0.1 and 3 s."""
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
    tail: Time = Field(default=0.0, ge=0, le=3600)
    """Quiet time after the record, in which the section comes to rest."""
    vertical: VerticalComponent | None = None
    """Shake vertically too, at the same scale: `{}`, `{ component = "UD" }` or `{ file = "..." }`."""

    @field_validator("unit")
    @classmethod
    def _is_acceleration(cls, unit: str | None) -> str | None:
        if unit is not None and acceleration_unit(unit) is None:
            raise InputError(f"{unit!r} is not a unit of acceleration; use {ACCELERATION_UNITS}")
        return unit

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("scale", "peak", "spectrum")
        if self.periods and not self.spectrum:
            raise KeyFault("periods", "are those of the fit to a spectrum, and there is none")
        if self.periods and not 0 < self.periods[0] <= self.periods[1]:
            raise KeyFault("periods", "should be the shortest and then the longest, both above 0")
        if self.spectrum:
            self.spectrum.require_periods("spectrum", self.periods or MATCHED_PERIODS)
        if self.highpass and self.lowpass and self.lowpass <= self.highpass:
            raise KeyFault(
                "lowpass", f"should be above highpass ({self.highpass:g} Hz); got {self.lowpass:g}"
            )
        if self.start and self.end and self.end <= self.start:
            raise KeyFault("end", f"should be after start ({self.start:g} s); got {self.end:g}")
        return self


class SyntheticVertical(Table):
    """The vertical component of a synthetic motion. It has its own phases, and scales with the horizontal."""

    ratio: Number | None = Field(default=None, gt=0, le=10)
    """Its peak, or its spectrum, over the horizontal one."""
    spectrum: AnySpectrum | None = None
    """Its own spectrum, in place of `ratio`, where the horizontal motion has one."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("ratio", "spectrum")
        if self.spectrum:
            self.spectrum.require_periods("spectrum", MATCHED_PERIODS)
        return self


class SyntheticMotion(Table):
    """A seeded artificial earthquake, which needs no file."""

    type: Literal["synthetic"] = "synthetic"
    peak: Acceleration | None = Field(default=None, gt=0)
    """Absolute peak acceleration. Give this or `spectrum`."""
    spectrum: AnySpectrum | None = None
    """Match this spectrum, within 10 % from 0.1 to 3 s."""
    scale: Number | None = Field(default=None, gt=0)
    """Factor on a motion that matches a `spectrum`, and on its vertical component."""
    duration: Time = Field(default=20.0, gt=0, le=3600)
    """Length of the motion."""
    seed: Count = Field(default=0, ge=0)
    """The same seed gives the same motion."""
    predominant_frequency: Frequency = Field(default=2.5, gt=0)
    """Where its spectrum peaks, if it matches none."""
    polarity: Polarity = 1
    """-1 turns the motion round."""
    tail: Time = Field(default=0.0, ge=0, le=3600)
    """Quiet time after the motion, in which the section comes to rest."""
    vertical: SyntheticVertical | None = None
    """Shake vertically too: `{ ratio = 0.5 }` or `{ spectrum = ... }`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("peak", "spectrum")
        if self.spectrum is None:
            if self.scale:
                raise KeyFault("scale", "needs a spectrum; without one, change the peak")
            if self.vertical and self.vertical.spectrum:
                raise KeyFault("vertical.spectrum", "needs a horizontal spectrum; without one, give a ratio")
            return self
        self.spectrum.require_periods("spectrum", MATCHED_PERIODS)
        if "predominant_frequency" in self.model_fields_set:
            raise KeyFault("predominant_frequency", "cannot be given together with spectrum, which sets it")
        shortest, longest = _MATCHED_DURATIONS
        if not shortest <= self.duration <= longest:
            raise KeyFault(
                "duration",
                f"should be from {shortest:g} to {longest:g} s to match a spectrum; got {self.duration:g}",
            )
        return self


Motion = Annotated[SineMotion | RecordMotion | SyntheticMotion, Field(discriminator="type")]


def is_paired(motion: Motion | None) -> bool:
    """Whether the motion brings its own vertical component."""
    return isinstance(motion, RecordMotion | SyntheticMotion) and motion.vertical is not None
