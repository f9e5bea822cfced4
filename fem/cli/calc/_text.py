"""Calculations, their keys and their results, as tables for a person."""

import inspect
import json
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fem.cli.calc.calculation import Calculation, calculation_names, find_calculation

_WIDTH = 110
_MIN_LAST_COLUMN = 30


def catalogue() -> str:
    """Every calculation with its summary."""
    rows = [(name, _about(find_calculation(name)).partition("\n")[0]) for name in calculation_names()]
    return f"{_table(rows)}\n\n`quayfem calc NAME` lists the keys of one."


def key_table(calculation: type[Calculation]) -> str:
    """What a calculation does, and the unit, default and meaning of each key."""
    properties = calculation.model_json_schema()["properties"]
    rows = [("key", "unit", "default", "meaning")]
    for key, field in calculation.model_fields.items():
        schema = properties[key]
        default = "required" if field.is_required() else json.dumps(schema.get("default"))
        choices = f" One of: {', '.join(map(str, schema['enum']))}." if "enum" in schema else ""
        rows.append(
            (key, _input_unit(schema), default.replace("null", "-"), f"{field.description or ''}{choices}")
        )
    return f"{_about(calculation)}\n\n{_table(rows)}"


def result_table(results: Mapping[str, Any], units: Mapping[str, str]) -> str:
    """Single values with their units, then lists as columns: one table for each length of list."""
    singles = []
    columns: dict[int, list[list[str]]] = {}
    for path, value in _leaves({key: value for key, value in results.items() if key != "warnings"}):
        unit = next((units[key] for key in [path, *reversed(path.split("."))] if key in units), "")
        if isinstance(value, list):
            heading = f"{path} ({unit})" if unit else path
            columns.setdefault(len(value), []).append([heading, *map(_shown, value)])
        else:
            singles.append((path, _shown(value), "" if value is None else unit))
    tables = [singles, *(list(zip(*group, strict=True)) for group in columns.values())]
    return "\n\n".join(_table(rows) for rows in tables if rows)


def _about(calculation: type[Calculation]) -> str:
    return inspect.getdoc(calculation) or ""


def _input_unit(schema: Mapping[str, Any]) -> str:
    inner = [*schema.get("anyOf", []), *([schema["items"]] if "items" in schema else [])]
    return str(schema.get("unit") or next(filter(None, map(_input_unit, inner)), ""))


def _leaves(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        value = {key: [row[key] for row in value] for key in value[0]}
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _leaves(item, (*path, str(key)))
    else:
        yield ".".join(path), value


def _shown(value: Any) -> str:
    match value:
        case None:
            return "none"
        case bool():
            return "yes" if value else "no"
        case complex():
            return f"{value.real:.6g} {'-' if value.imag < 0 else '+'} {abs(value.imag):.6g}i"
        case float():
            return f"{value + 0.0:.6g}"  # adding zero clears the sign of -0.0
        case list():
            return f"[{', '.join(map(_shown, value))}]"
    return str(value)


def _table(rows: Sequence[Sequence[str]]) -> str:
    """Left-aligned columns, of which the last is wrapped."""
    widths = [max(map(len, column)) + 2 for column in list(zip(*rows, strict=True))[:-1]]
    indent = sum(widths)
    lines = []
    for *cells, last in rows:
        start = "".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True))
        wrapped = textwrap.wrap(last, max(_WIDTH - indent, _MIN_LAST_COLUMN))
        lines.append((start + f"\n{' ' * indent}".join(wrapped)).rstrip())
    return "\n".join(lines)
