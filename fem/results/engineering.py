"""A model's values in the units that engineers write: 79 MPa for 7.9e+07 Pa."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fem.constants import GRAVITY
from fem.results.headlines import MOVEMENTS

_DIGITS = 6
_LENGTH_DIGITS = 10  # for a survey's coordinates
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PERCENTAGES = ("damping", "relative_density", "reference_strain")
_TIMES = (("days", 86400.0), ("h", 3600.0))
_LIMIT_TABLES = ("limits", "criteria")


class Unit(NamedTuple):
    """A unit on the page, and its size in SI."""

    label: str
    size: float = 1.0


def engineering_unit(table: str, key: str, si_unit: str, values: Sequence[Any]) -> Unit:
    """One unit that suits all these values of a key."""
    if table.partition(".")[0] in _LIMIT_TABLES and key in MOVEMENTS:
        _, scale, label = MOVEMENTS[key]
        return Unit(label, 1 / scale)
    if any(_has_columns(value) for value in values) and si_unit != "m":
        return Unit("(SI)" if si_unit else "")  # its columns may differ in kind, as time and factor do
    sizes = [abs(number) for number in _numbers(values) if number]
    least = min(sizes, default=0.0)
    if key in _PERCENTAGES and not si_unit:
        return Unit("%", 0.01)
    if si_unit == "m/s2":
        return Unit("g", GRAVITY)
    if si_unit == "s":
        return next((Unit(label, size) for label, size in _TIMES if least >= 2 * size), Unit("s"))
    if si_unit.startswith(("N", "Pa")):
        return _prefixed(key, si_unit, least)
    return Unit(_typeset(si_unit))


def written(value: Any, unit: Unit) -> str:
    """A value in a unit, without the unit's label."""
    if isinstance(value, list):
        items = (
            f"({written(item, unit)})" if isinstance(item, list) else written(item, unit) for item in value
        )
        return ", ".join(items)
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {written(item, unit)}" for key, item in value.items())
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return _number(
            value / unit.size, _LENGTH_DIGITS if unit.label == "m" and abs(value) > 1e3 else _DIGITS
        )
    return "-" if value is None else str(value)


def with_unit(table: str, key: str, value: Any, si_unit: str) -> str:
    """A value and its unit, such as `18 kN/m³`."""
    unit = engineering_unit(table, key, si_unit, [value])
    has_numbers = any(True for _ in _numbers(value))
    return f"{written(value, unit)} {unit.label if has_numbers else ''}".rstrip()


def _prefixed(key: str, si_unit: str, least: float) -> Unit:
    """Strengths and loads stay in kilo-units, as on a drawing; moduli and stiffnesses go by their size."""
    is_stiffness = key.endswith(("modulus", "stiffness"))
    if is_stiffness and least >= 1e10:
        return Unit("G" + _typeset(si_unit), 1e9)
    if least >= (1e6 if is_stiffness else 1e8):
        return Unit("M" + _typeset(si_unit), 1e6)
    return Unit("k" + _typeset(si_unit), 1e3)


def _typeset(unit: str) -> str:
    return re.sub(r"\^?(\d)", lambda power: power[1].translate(_RAISED), unit).replace("*", "·")


def _number(value: float, digits: int) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e9:
        return f"{float(f'{value:.{digits}g}') + 0.0:.12g}"
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    return f"{float(mantissa):g}×10{str(int(power or 0)).translate(_RAISED)}"


def _has_columns(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, list) for item in value)


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, float):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _numbers(item)
