"""Every value of a model, stated or left to its default, for a checker to read."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from fem.model.base import Table, plain
from fem.model.stages import ConsolidationStage, DynamicStage, HarmonicStage
from fem.model.units import Measure


def list_values(table: Table, place: str = "") -> Iterator[dict[str, Any]]:
    """One entry for each key that has a value: its `table`, `key`, SI `value` and `unit`, and if `stated`."""
    for key, field in type(table).model_fields.items():
        value = getattr(table, key)
        inner = f"{place}.{key}".removeprefix(".")
        if tables := _tables_in(value):
            for name, part in tables.items():
                entries = list_values(part, f"{inner}.{name}".removesuffix("."))
                yield from map(_ending_with_stage, entries) if _is_transient(table) else entries
        elif (data := plain(value)) not in (None, [], {}):
            unit = _unit([*field.metadata, field.annotation])
            stated = key in table.model_fields_set or key == "type"
            yield {"table": place, "key": key, "value": data, "unit": unit, "stated": stated}


def unit_of(key: str) -> str:
    """The SI unit that every table with this key gives it; `(SI)` where they differ."""
    fields = (table.model_fields[key] for table in _kinds_of(Table) if key in table.model_fields)
    units = {_unit([*field.metadata, field.annotation]) for field in fields}
    return units.pop() if len(units) == 1 else "(SI)" * bool(units)


def _kinds_of(table: type[Table]) -> Iterator[type[Table]]:
    for kind in table.__subclasses__():
        if kind.__module__.startswith("fem.model."):
            yield kind
            yield from _kinds_of(kind)


def _is_transient(table: Table) -> bool:
    return isinstance(table, DynamicStage | ConsolidationStage | HarmonicStage)


def _ending_with_stage(entry: dict[str, Any]) -> dict[str, Any]:
    """Only in a static stage does a load that says nothing stay on."""
    return entry | {"value": False} if entry["key"] == "keep" and not entry["stated"] else entry


def _tables_in(value: object) -> dict[str, Table]:
    if isinstance(value, tuple):
        value = {getattr(item, "name", None) or str(number): item for number, item in enumerate(value)}
    named = value if isinstance(value, Mapping) else {"": value}
    return {name: item for name, item in named.items() if isinstance(item, Table)}


def _unit(annotations: Any) -> str:
    for annotation in annotations:
        if unit := annotation.unit if isinstance(annotation, Measure) else _unit(get_args(annotation)):
            return unit
    return ""
