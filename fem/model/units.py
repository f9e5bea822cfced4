"""Quantities: a bare number is SI (degrees for an angle), and a string carries its unit."""

import functools
import math
import re
import unicodedata
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import BeforeValidator, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from fem.constants import GRAVITY
from fem.errors import InputError

if TYPE_CHECKING:
    import pint

# Spelt out, with no prefixes, so that a slip such as "mPa" is refused and not read as millipascals.
# The angle has a dimension, so that "rad/s" cannot pass for hertz.
_DEFINITIONS = f"""
m = [length] = _ = metre = meter
s = [time] = _ = sec = second
kg = [mass]
deg = [angle] = _ = degree
rad = {180 / math.pi} * deg = _ = radian
percent = 0.01
km = 1e3 * m
cm = 1e-2 * m
mm = 1e-3 * m
ft = 0.3048 * m
inch = 0.0254 * m = in
ms = 1e-3 * s
minute = 60 * s = min
hour = 3600 * s = h = hr
day = 86400 * s = d
year = 365.25 * day = yr
Hz = 1 / s
g = 1e-3 * kg
t = 1e3 * kg = _ = tonne = Mg
gravity = {GRAVITY} * m / s ** 2
gal = cm / s ** 2 = Gal
kine = cm / s
N = kg * m / s ** 2
kN = 1e3 * N
MN = 1e6 * N
GN = 1e9 * N
gf = g * gravity
kgf = kg * gravity
tf = t * gravity
lbf = 0.45359237 * kgf
kip = 1e3 * lbf
Pa = N / m ** 2
kPa = 1e3 * Pa
MPa = 1e6 * Pa
GPa = 1e9 * Pa
bar = 1e5 * Pa
psi = lbf / inch ** 2
psf = lbf / ft ** 2
pcf = lbf / ft ** 3
"""
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.ASCII)
_FACTOR = r"[A-Za-z]+(?:\*\*-?[1-9])?"
_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:[*/ ]{_FACTOR})*")
# pint drops a last "s" as a plural. That suits "days", but "kPas" and "Ns" hold a second.
_FALSE_PLURAL = re.compile(r"\b(?:[kMG]?(?:Pa|N)|[kcm]m|k?gf?|tf?|[sdh]|Hz|Mg|ft|ms)s\b")
_WHOLE_UNITS = {"g": "gravity", "G": "gravity", "%": "percent", "°": "deg"}
_MAX_LENGTH = 80
_REAL = (int, float, np.integer, np.floating)


@functools.cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.splitlines())
    return registry


def _pint_spelling(unit: str) -> str:
    unit = re.sub(r"\s*([*/])\s*", r"\1", re.sub("[·⋅・]", "*", unit)).replace("Nm", "N*m")
    return _WHOLE_UNITS.get(unit) or re.sub(r"(?<=[A-Za-z])\^?(-?\d)", r"**\1", unit)


@functools.lru_cache(maxsize=256)
def _factor(given: str, wanted: str) -> float:
    import pint

    spelling = _pint_spelling(given)
    try:
        if _UNIT.fullmatch(spelling) and not _FALSE_PLURAL.search(spelling):
            return float(_registry().Quantity(1.0, spelling).to(_pint_spelling(wanted)).magnitude)
    except pint.DimensionalityError:
        raise InputError(f"'{given}' does not convert to {wanted or 'a plain number'}") from None
    except (pint.PintError, ValueError):
        pass
    raise InputError(f"'{given}' is not a known unit (case matters, and the decimal mark is a point)")


def to_si(text: str, unit: str) -> float:
    """The value of text such as "405 gal" in `unit`, such as "m/s2". Alone, "g" is standard gravity."""
    plain = unicodedata.normalize("NFKC", text).replace("\u2212", "-").strip()
    parts = _NUMBER_AND_UNIT.fullmatch(plain) if len(plain) <= _MAX_LENGTH else None
    if parts is None:
        raise InputError(f"{text[:_MAX_LENGTH]!r} is not a number followed by a unit")
    if not parts[2]:
        raise InputError(f"{text!r} has no unit; add one, or write the number without quotes")
    value = float(parts[1]) * _factor(parts[2], unit)
    if not math.isfinite(value):
        raise InputError(f"{text!r} is not a finite number")
    return value


@dataclass(frozen=True)
class Measure:
    """Marks a float as a physical quantity, held in `unit`."""

    kind: str
    unit: str
    example: str

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self._convert, handler(source))

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        quantity = {"type": ["number", "string"], "pattern": r"^\s*[-+]?\.?\d", "unit": self.unit}
        return {**handler(schema), **quantity}

    def _convert(self, value: object) -> float:
        bare = f"a number in {self.unit}" if self.unit else "a plain number"
        valid = f'give {self.kind}: {bare}, or text such as "{self.example}"'
        if isinstance(value, str):
            try:
                return to_si(value, self.unit)
            except InputError as error:
                raise InputError(f"{error}; {valid}") from None
        # Comparing, unlike float(), also copes with an integer too large for a float.
        if isinstance(value, bool) or not isinstance(value, _REAL) or not -1e100 < value < 1e100:
            raise InputError(f"{str(value)[:60].lower()} is not a finite number; {valid}")
        return float(value)


def _whole(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, _REAL) or value % 1 != 0:
        raise InputError(f"should be a whole number; got {value!r:.60}")
    return int(value)


Count = Annotated[int, BeforeValidator(_whole)]
Number = Annotated[float, Measure("a ratio", "", "5 %")]
Length = Annotated[float, Measure("a length", "m", "50 cm")]
Time = Annotated[float, Measure("a time", "s", "5 ms")]
Frequency = Annotated[float, Measure("a frequency", "Hz", "2 Hz")]
Angle = Annotated[float, Measure("an angle", "deg", "0.5 rad")]
Velocity = Annotated[float, Measure("a velocity", "m/s", "0.1 cm/s")]
Acceleration = Annotated[float, Measure("an acceleration", "m/s2", "0.4 g")]
Mass = Annotated[float, Measure("a mass", "kg", "600 t")]
MassPerLength = Annotated[float, Measure("a mass per length", "kg/m", "600 t/m")]
Density = Annotated[float, Measure("a density", "kg/m3", "1.8 t/m3")]
Force = Annotated[float, Measure("a force", "N", "300 kN")]
ForcePerLength = Annotated[float, Measure("a force per length", "N/m", "300 kN/m")]
Pressure = Annotated[float, Measure("a pressure", "Pa", "100 MPa")]
UnitWeight = Annotated[float, Measure("a unit weight", "N/m3", "18 kN/m3")]
Stiffness = Annotated[float, Measure("a pressure per length", "Pa/m", "10 MPa/m")]
Point = tuple[Length, Length]
