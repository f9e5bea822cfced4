"""The model's input as the report's tables. They take whatever keys the model has."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fem.model.listing import unit_of
from fem.results.engineering import engineering_unit, with_unit, written
from fem.results.inputs import Entry, Inputs

_FAMILIES = {"materials": "Materials", "joints": "Joints", "plates": "Plates", "anchors": "Anchors"}
_MOST_COLUMNS = 6
# A checker wants to see these even where nobody stated them.
_ALWAYS_SHOWN = ("model", "poisson", "damping", "friction_angle", "cohesion", "dilation_angle")
_MATTERS_WITH = {
    "fluid_bulk_modulus": {"porosity"},
    "dilation_angle": {"friction_angle"},
    "cohesion": {"friction_angle", "static_friction"},
}
_LABELS = {"poisson": "Poisson's ratio", "young_modulus": "Young's modulus"}
_CHANGES = {"add": "adds", "remove": "removes"}
_STAGE_KEYS_TOLD_ELSEWHERE = ("name", "type", "construction", "duration", *_CHANGES)


class Cell(NamedTuple):
    """A value as printed. Its `source` is `stated`, `default`, or `chosen` by the program."""

    text: str
    source: str = "stated"


class Row(NamedTuple):
    """One key, across the columns of a table."""

    label: str
    unit: str
    cells: list[Cell]


class Properties(NamedTuple):
    """A table with a column for each material, joint, plate or anchor."""

    title: str
    names: list[str]
    rows: list[Row]


class StageRow(NamedTuple):
    """What one stage does."""

    name: str
    kind: str
    action: str


def property_tables(inputs: Inputs, chosen: Mapping[str, Any]) -> Iterator[Properties]:
    """A table for each family that the model has. `chosen` is the summary's `defaults`."""
    for kind, title in _FAMILIES.items():
        members = inputs.family(kind)
        names = list(members)
        for first in range(0, len(names), _MOST_COLUMNS):
            columns = {name: members[name] for name in names[first : first + _MOST_COLUMNS]}
            rows = list(_rows(kind, columns, chosen))
            yield Properties(title + ", continued" * bool(first), list(columns), rows)


def stage_rows(inputs: Inputs, summary: Mapping[str, Any]) -> Iterator[StageRow]:
    """Each stage that was run, in order."""
    stages = summary.get("stages", {})
    first_static = next((name for name, stage in stages.items() if stage.get("type") == "static"), None)
    for name, stage in stages.items():
        kind = stage.get("type", "") + ", construction" * (name in summary.get("construction", ()))
        yield StageRow(name, kind, "; ".join(_actions(inputs, name, stage, name == first_static)))


def appendix(inputs: Inputs, chosen: Mapping[str, Any]) -> dict[str, list[tuple[str, Cell]]]:
    """Every key of every table, with its value and unit. `chosen` is the summary's `defaults`."""
    tables = dict.fromkeys([*inputs.tables, *(place.rpartition(".")[0] for place in chosen)])
    return {
        table: [
            (key, Cell(with_unit(table, key, entry.value, entry.unit), source))
            for key, (entry, source) in _with_chosen(table, inputs.tables.get(table, {}), chosen).items()
        ]
        for table in tables
    }


def _rows(kind: str, columns: Mapping[str, Mapping[str, Entry]], chosen: Mapping[str, Any]) -> Iterator[Row]:
    found = [_with_chosen(f"{kind}.{name}", entries, chosen) for name, entries in columns.items()]
    for key in _merged_order([list(column) for column in found]):
        present = [column[key] for column in found if _applies(key, column)]
        if not any(source != "default" or key in _ALWAYS_SHOWN for _, source in present):
            continue
        unit = engineering_unit(kind, key, present[0][0].unit, [entry.value for entry, _ in present])
        cells = [
            Cell(written(column[key][0].value, unit), column[key][1]) if _applies(key, column) else Cell("")
            for column in found
        ]
        yield Row(_LABELS.get(key, key.replace("_", " ")), unit.label, cells)


def _with_chosen(
    table: str, entries: Mapping[str, Entry], chosen: Mapping[str, Any]
) -> dict[str, tuple[Entry, str]]:
    column = {key: (entry, _source(entry)) for key, entry in entries.items()}
    for place, value in chosen.items():
        owner, _, key = place.rpartition(".")
        if owner == table:
            column[key] = (Entry(value, unit_of(key), stated=False), "chosen")
    return column


def _applies(key: str, column: Mapping[str, tuple[Entry, str]]) -> bool:
    """A default that nothing reads, such as the dilation of concrete, is left blank."""
    return key in column and (
        column[key][1] != "default" or bool(_MATTERS_WITH.get(key, {key}) & set(column))
    )


def _merged_order(orders: Sequence[Sequence[str]]) -> list[str]:
    """Every key once. One that only a later column has goes after its neighbour there."""
    merged: list[str] = []
    for order in orders:
        place = 0
        for key in order:
            if key not in merged:
                merged.insert(place, key)
            place = merged.index(key) + 1
    return merged


def _source(entry: Entry) -> str:
    return "stated" if entry.stated else "default"


def _actions(inputs: Inputs, name: str, stage: Mapping[str, Any], is_first_static: bool) -> Iterator[str]:
    table = f"stages.{name}"
    entries = inputs.tables.get(table, {})
    if is_first_static and inputs.value("", "self_weight"):
        yield "applies self-weight"
    for key, verb in _CHANGES.items():
        if key in entries:
            yield f"{verb} {', '.join(entries[key].value)}"
    for key in ("motion", "vertical_motion"):
        if key in stage:
            yield "vertically, " * (key != "motion") + stage[key]["description"]
    for load in inputs.family(f"{table}.loads").values():
        if "type" in load:
            yield f"{load['type'].value} load ({_stated(table, load, ('type',))})"
    if water := inputs.tables.get(f"{table}.water"):
        yield f"water ({_stated(table, water, ())})"
    if "duration" in stage:
        yield f"lasts {with_unit(table, 'duration', float(stage['duration']), 's')}"
    if others := _stated(table, entries, _STAGE_KEYS_TOLD_ELSEWHERE):
        yield others
    if "criterion" in stage:
        yield f"lowers the strength until there is {stage['criterion']}"


def _stated(table: str, entries: Mapping[str, Entry], skipped: Sequence[str]) -> str:
    return ", ".join(
        f"{key.replace('_', ' ')} {with_unit(table, key, entry.value, entry.unit)}"
        for key, entry in entries.items()
        if entry.stated and key not in skipped
    )
