"""Stages, as a model file describes them. They run in order, each from the state that the last one left."""

import math
import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from fem.model.base import Flag, KeyFault, Name, Table
from fem.model.loads import GodaLoad, LineLoad, Load, PlacedLoad, PressureLoad, WaveLoad
from fem.model.motions import Motion, SineMotion, is_paired
from fem.model.storms import fewest_steps
from fem.model.units import Count, Frequency, Length, Number, Time, Velocity

MAX_STEPS = 10_000_000
MAX_FRAMES = 100_000
_MAX_NAME_BYTES = 200
_UNSAFE_FOLDER = re.compile(
    r'[<>:"/\\|?*\x00-\x1f\x7f]|^[ .]|[ .]$|^(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\.|$)', re.IGNORECASE
)

Drainage = Literal["drained", "undrained"]
Tolerance = Annotated[Number, Field(gt=0, lt=1)]
_TOLERANCE = "Scales the force that may stay out of balance in yielding soil. Left out, 0.001."
_ALLOWED_DAMAGE = "The name of the worst degree of `criteria` that the stage may leave."


class _Stage(Table):
    name: Name
    """Names the stage's results, and their folder."""

    @field_validator("name")
    @classmethod
    def _is_folder_name(cls, name: str) -> str:
        if _UNSAFE_FOLDER.search(name) or len(name.encode()) > _MAX_NAME_BYTES:
            raise ValueError(
                f'{name!r} cannot name a folder; use none of < > : " / \\ | ? *, no dot or space at either '
                f"end, no name that Windows reserves (such as CON), and at most {_MAX_NAME_BYTES} bytes"
            )
        return name


class _LoadedStage(_Stage):
    loads: tuple[Load, ...] = ()
    """The loads that this stage applies."""

    def _refuse_histories(self) -> None:
        for number, load in enumerate(self.loads):
            if isinstance(load, PlacedLoad) and load.history:
                raise KeyFault(f"loads.{number}.history", "needs a dynamic or a consolidation stage")


class _UnloadedStage(_Stage):
    @property
    def loads(self) -> tuple[Load, ...]:
        """Always empty: this stage applies no load of its own."""
        return ()


class _TimeStage(_LoadedStage):
    time_step: Time | None = Field(default=None, gt=0)
    """Left out, an accurate one is chosen and reported."""
    frame_interval: Time | None = Field(default=None, gt=0)
    """Time between saved fields. Left out, it is chosen."""
    tolerance: Tolerance | None = Field(default=None, description=_TOLERANCE)
    allowed_damage: Name | None = Field(default=None, description=_ALLOWED_DAMAGE)

    @model_validator(mode="after")
    def _refuse_kept_waves(self) -> Self:
        for number, load in enumerate(self.loads):
            if isinstance(load, WaveLoad | GodaLoad) and load.asks_to_stay:
                raise KeyFault(
                    f"loads.{number}.keep",
                    "a wave in time ends with its stage; remove keep, or hold its peak in a static stage",
                )
        return self

    def _check_counts(self, duration: float) -> None:
        for key, things, most in (
            ("time_step", "steps", MAX_STEPS),
            ("frame_interval", "frames", MAX_FRAMES),
        ):
            interval = getattr(self, key)
            if interval and duration / interval > most:
                raise KeyFault(key, f"gives {duration / interval:.3g} {things}; the limit is {most:,}")
        if self.time_step and self.time_step > duration:
            raise KeyFault(
                "time_step", f"should be at most the duration ({duration:g} s); got {self.time_step:g}"
            )


class WaterLevels(Table):
    """The water from a stage on. A level that is left out stays as it was."""

    level: Length | None = None
    """Sea level."""
    residual_level: Length | None = None
    """Water table behind the structure."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.level is None and self.residual_level is None:
            raise KeyFault("level", "is missing; give it, or residual_level")
        return self


class BuildingStage(_LoadedStage):
    """A stage that may change what stands."""

    add: tuple[Name, ...] = ()
    """Regions, plates and anchors that are absent until this stage."""
    remove: tuple[Name, ...] = ()
    """Regions, plates and anchors that are dug out or taken away in this stage."""
    water: WaterLevels | None = None
    """New water levels."""
    construction: Flag = False
    """Count this stage as construction, although it builds nothing. Limits count from the end of that."""


class StaticStage(BuildingStage):
    """Equilibrium without time. The first static stage applies self-weight."""

    type: Literal["static"] = "static"
    drainage: Drainage = "drained"
    """`undrained` lets no water flow, but in regions that it adds and in `free_draining` materials."""
    initial_stress: Literal["gravity", "k0"] = "gravity"
    """How the first static stage finds the stress in the ground."""
    increments: Count | None = Field(default=None, ge=1, le=10_000)
    """Number of load steps. Left out, it is chosen."""
    allowed_damage: Name | None = Field(default=None, description=_ALLOWED_DAMAGE)
    tolerance: Tolerance | None = Field(default=None, description=_TOLERANCE)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._refuse_histories()
        return self


class DynamicStage(_TimeStage):
    """A time history with inertia."""

    type: Literal["dynamic"] = "dynamic"
    duration: Time | None = Field(default=None, gt=0)
    """Left out, the length of the motion or of the Goda load."""
    motion: Motion | None = None
    """Horizontal base acceleration; under an absorbing bottom, that of an outcrop."""
    vertical_motion: Motion | None = None
    """Upward base acceleration."""
    magnitude: Number = Field(default=7.5, ge=5, le=9.5)
    """Of the earthquake, for the hand check of liquefaction alone."""
    initial_velocity: tuple[Velocity, Velocity] | None = None
    """Velocity at the start: `[vx, vy]`, or one horizontal value."""
    damping_frequency: Frequency | None = Field(default=None, gt=0)
    """Where the materials' damping ratios hold. Left out, the first natural frequency."""
    alpha: Number | None = Field(default=None, ge=0, le=1 / 3)
    """Numerical damping of the Hilber-Hughes-Taylor method, from 0 to 1/3."""
    beta: Number | None = Field(default=None, gt=0, le=1)
    """Newmark's beta, at least `gamma`/2; with `gamma`, in place of `alpha`."""
    gamma: Number | None = Field(default=None, ge=0.5, le=1)
    """Newmark's gamma, at least 0.5."""
    site_response: Flag = False
    """Report the surface's motion and spectrum, and peaks against depth, between periodic sides."""

    @field_validator(
        "initial_velocity", mode="before", json_schema_input_type=Velocity | tuple[Velocity, Velocity]
    )
    @classmethod
    def _as_pair(cls, value: object) -> object:
        return (value, 0.0) if isinstance(value, int | float | str) else value

    @property
    def vertical_source(self) -> Motion | None:
        """The motion that gives the vertical shaking: `vertical_motion`, or a motion with its `vertical`."""
        if is_paired(self.motion):
            return self.motion
        return self.vertical_motion

    @model_validator(mode="after")
    def _check_vertical(self) -> Self:
        if is_paired(self.vertical_motion):
            raise KeyFault("vertical_motion.vertical", "belongs to the horizontal motion")
        if is_paired(self.motion) and self.vertical_motion:
            raise KeyFault(
                "vertical_motion", "cannot be given together with motion.vertical; keep one of them"
            )
        return self

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("alpha", "beta")
        self.both_or_neither("beta", "gamma")
        if self.beta and self.gamma and self.beta < self.gamma / 2:
            raise KeyFault(
                "beta", f"should be at least gamma/2 = {self.gamma / 2:g} to be stable; got {self.beta:g}"
            )
        for key, motion in (("motion", self.motion), ("vertical_motion", self.vertical_motion)):
            if isinstance(motion, SineMotion) and motion.frequency is None:
                raise KeyFault(f"{key}.frequency", "is missing; a sine in a dynamic stage needs it")
            if isinstance(motion, SineMotion) and motion.cycles is None and self.duration is None:
                raise KeyFault(f"{key}.cycles", "is missing; give it, or the stage's duration")
        if self.duration is not None:
            self._check_counts(self.duration)
        elif not (
            self.motion or self.vertical_motion or any(isinstance(one, GodaLoad) for one in self.loads)
        ):
            raise KeyFault("duration", "is missing; only a motion or a goda load has a length of its own")
        else:
            self._check_wave_counts()
        return self

    def _check_wave_counts(self) -> None:
        for number, load in enumerate(self.loads):
            if isinstance(load, GodaLoad) and (steps := fewest_steps(load, self.time_step)) > MAX_STEPS:
                raise KeyFault(
                    f"loads.{number}.waves", f"take at least {steps:.3g} steps; the limit is {MAX_STEPS:,}"
                )


class ConsolidationStage(_TimeStage, BuildingStage):
    """Flow of pore water in time, without inertia."""

    type: Literal["consolidation"] = "consolidation"
    duration: Time = Field(gt=0)
    """Length of the stage."""
    ramp: Time | None = Field(default=None, gt=0)
    """The time over which its changes, and its loads without a history, come on. Left out, at once."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_counts(self.duration)
        if self.ramp and self.ramp > self.duration:
            raise KeyFault("ramp", f"should be at most the duration ({self.duration:g} s); got {self.ramp:g}")
        return self


class HarmonicStage(_LoadedStage):
    """Steady response at one frequency, with joints stuck and soil elastic."""

    type: Literal["harmonic"] = "harmonic"
    frequency: Frequency | None = Field(default=None, gt=0)
    """Give this or `period`."""
    period: Time | None = Field(default=None, gt=0)
    """One over the frequency."""
    motion: Motion | None = None
    """Horizontal base acceleration: a sine with only an `amplitude`."""
    vertical_motion: Motion | None = None
    """Upward base acceleration, in the same form."""

    @property
    def hertz(self) -> float:
        """The frequency, from whichever key gives it."""
        return 1 / self.period if self.period else self.frequency or 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("frequency", "period")
        self._refuse_histories()
        for key, motion in (("motion", self.motion), ("vertical_motion", self.vertical_motion)):
            if motion and (not isinstance(motion, SineMotion) or motion.frequency or motion.cycles):
                raise KeyFault(
                    key, 'in a harmonic stage should be { type = "sine", amplitude = ... } and no more'
                )
        for number, load in enumerate(self.loads):
            if not isinstance(load, PressureLoad | LineLoad | WaveLoad):
                raise KeyFault(
                    f"loads.{number}.type", f"a harmonic stage takes pressure, line and wave; got {load.type}"
                )
            if load.asks_to_stay:
                raise KeyFault(
                    f"loads.{number}.keep",
                    "a harmonic stage leaves no load behind; remove keep, or apply it in a static stage",
                )
            if isinstance(load, WaveLoad) and not math.isclose(load.period * self.hertz, 1, rel_tol=1e-3):
                raise KeyFault(
                    f"loads.{number}.period",
                    f"should be the stage's {1 / self.hertz:g} s; got {load.period:g}",
                )
        if not (self.motion or self.vertical_motion or self.loads):
            raise KeyFault("motion", "is missing; a harmonic stage needs a motion or a load")
        return self


class ModalStage(_UnloadedStage):
    """Natural frequencies and shapes."""

    type: Literal["modal"] = "modal"
    modes: Count = Field(default=5, ge=1, le=500)
    """Number of modes, from the lowest."""


class SafetyStage(_UnloadedStage):
    """The safety factor by strength reduction. It leaves the state as it found it."""

    type: Literal["safety"] = "safety"
    drainage: Drainage = "drained"
    """`drained` holds the pore pressure. `undrained` lets no water flow, but in `free_draining` materials."""
    tolerance: Tolerance | None = Field(default=None, description=_TOLERANCE)


Stage = Annotated[
    StaticStage | DynamicStage | ConsolidationStage | HarmonicStage | ModalStage | SafetyStage,
    Field(discriminator="type"),
]
