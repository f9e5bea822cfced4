"""Design spectra, as a model file describes them. `fem.motions.spectra` gives their values."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fem.model.base import KeyFault, Table
from fem.model.units import Acceleration, Count, Time

# A synthetic motion is matched over these periods, in s. A record is scaled over them unless it names others.
MATCHED_PERIODS = (0.1, 3.0)

_KEYS_OF_CODE = {
    "eurocode-8": ("type", "ground", "acceleration"),
    "asce-7": ("short", "one_second"),
    None: ("points",),
}

GroundType = Literal["A", "B", "C", "D", "E"]
SpectrumType = Annotated[Count, Field(ge=1, le=2)]


class Spectrum(Table):
    """A response spectrum at 5 % damping: that of a code, or a list `[[period, acceleration], ...]`."""

    code: Literal["eurocode-8", "asce-7"] | None = None
    """Eurocode 8 (2004) takes `type`, `ground` and `acceleration`; ASCE 7 takes `short` and `one_second`."""
    type: SpectrumType | None = None
    """Eurocode 8's type of spectrum."""
    ground: GroundType | None = None
    """Eurocode 8's ground type, for the ground at which the motion is put in."""
    acceleration: Acceleration | None = Field(default=None, gt=0)
    """Eurocode 8's design acceleration on ground of type A, ag."""
    short: Acceleration | None = Field(default=None, gt=0)
    """ASCE 7's spectral acceleration at short periods, SDS."""
    one_second: Acceleration | None = Field(default=None, gt=0)
    """ASCE 7's spectral acceleration at 1 s, SD1."""
    long_period: Time | None = Field(default=None, gt=0)
    """ASCE 7's TL. Left out, the spectrum goes on falling as 1/T, which errs on the safe side."""
    points: tuple[tuple[Time, Acceleration], ...] | None = Field(
        default=None, min_length=2, max_length=10_000
    )
    """Your own spectrum, straight between its points. A bare list stands for this key."""

    @model_validator(mode="after")
    def _check_keys_of_code(self) -> Self:
        needed = _KEYS_OF_CODE[self.code]
        allowed = ("code", *needed, "long_period") if self.code == "asce-7" else ("code", *needed)
        takes = f"{self.code or 'a spectrum with no code'} takes {', '.join(needed)}"
        for key, value in self:
            if value is None and key in needed:
                raise KeyFault(key if self.code else "code", f"is missing; {takes}")
            if value is not None and key not in allowed:
                raise KeyFault(key, f"does not apply; {takes}")
        return self

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        for (earlier, _), (later, _) in pairwise(self.points or ()):
            if not 0 <= earlier < later:
                raise ValueError(f"its periods should rise from 0 or more; got {later:g} after {earlier:g}")
        if any(acceleration <= 0 for _, acceleration in self.points or ()):
            raise ValueError("its accelerations should be above 0")
        if self.short and self.one_second and self.long_period:
            corner = self.one_second / self.short
            if self.long_period <= corner:
                raise KeyFault("long_period", f"should be past the end of the plateau, {corner:.3g} s")
        return self

    def require_periods(self, key: str, periods: tuple[float, float]) -> None:
        """Refuse a list that does not reach over these periods. `key` is the spectrum's own."""
        if self.points and (self.points[0][0] > periods[0] or self.points[-1][0] < periods[1]):
            raise KeyFault(
                key,
                f"should reach from {periods[0]:g} to {periods[1]:g} s; "
                f"got {self.points[0][0]:g} to {self.points[-1][0]:g} s",
            )


def _list_as_points(value: object) -> object:
    return {"points": value} if isinstance(value, list | tuple) else value


AnySpectrum = Annotated[
    Spectrum,
    BeforeValidator(_list_as_points, json_schema_input_type=Spectrum | tuple[tuple[Time, Acceleration], ...]),
]
