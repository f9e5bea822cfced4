"""A study's table: one row for each case."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from fem.results.grid import Array
from fem.studies.cases import Case
from fem.studies.rows import Row
from fem.studies.task import Summary

_JUDGED = ("crown_slide", "crown_settlement", "crown_over_height", "apron_step", "apron_settlement")
_OF_RIGID_BODY = (
    "yield_acceleration",
    "critical_wave_height",
    "sliding_factor",
    "overturning_factor",
    "bearing_factor",
)


def tabulate(rows: Sequence[Row], to_the_end: bool) -> dict[str, Array]:
    """Columns by name. A number that a case lacks is NaN.

    Args:
        to_the_end: judge each limit over the whole run, and not only as far as the tabulated stage.
    """
    pairs = [(row.case, row.summary) for row in rows]
    groups = (
        [{"case": row.number, **row.case.labels} for row in rows],
        [
            {"status": row.status, "verdict": row.summary.get("verdict", ""), "accuracy": row.accuracy}
            for row in rows
        ],
        [dict(_judgement(row)) for row in rows],
        [dict(_movement(*pair)) for pair in pairs],
        [dict(_estimates(*pair)) for pair in pairs],
        [dict(_results(*pair, to_the_end)) for pair in pairs],
        [{"warnings": _warnings(*pair), "error": pair[1].get("error", "")} for pair in pairs],
    )
    return {
        name: _column([cells.get(name) for cells in group])
        for group in groups
        for name in dict.fromkeys(name for cells in group for name in cells)
    }


def _column(values: Sequence[Any]) -> Array:
    if any(isinstance(value, str | bool) for value in values):
        return np.array(["" if value is None else str(value) for value in values])
    return np.array(values, dtype=float)


def _warnings(case: Case, summary: Summary) -> str:
    return " | ".join([*(case.stated.notes if case.stated else ()), *summary.get("warnings", [])])


def _judgement(row: Row) -> Iterator[tuple[str, float | str]]:
    """What governs, and the damage: of the tabulated stage, and of each other that is allowed a degree."""
    if row.governing:
        yield "usage", row.usage
        yield "governed_by", row.governing.name
    for name, stage in row.summary["stages"].items() if row.status == "ok" else ():
        if "damage" in stage and name == row.case.stage:
            yield "damage", stage["damage"]
        elif "allowed" in stage.get("criteria", {}):
            yield f"{name}.damage", stage["damage"]


def _movement(case: Case, summary: Summary) -> Iterator[tuple[str, float | None]]:
    """Where standards judge a wall, counted since construction."""
    movement = {} if "error" in summary else summary["stages"][case.stage].get("movement", {})
    yield from ((key, movement[key]) for key in _JUDGED if key in movement)


def _estimates(case: Case, summary: Summary) -> Iterator[tuple[str, float | None]]:
    """Of a case that ran on several meshes."""
    stages = {} if "error" in summary else summary["stages"]
    movement = stages.get(case.stage, {}).get("estimate", {}).get("movement", {})
    yield from ((f"estimate.{key}", movement[key]) for key in _JUDGED if key in movement)
    for stage in stages.values():
        if "safety_factor" in stage.get("estimate", {}):
            yield "estimate.safety_factor", stage["estimate"]["safety_factor"]


def _results(case: Case, summary: Summary, to_the_end: bool) -> Iterator[tuple[str, float | None]]:
    stages = summary.get("stages", {})
    for stage in stages.values():
        yield from ((key, stage[key]) for key in ("safety_factor", "bishop_factor") if key in stage)
    if summary.get("verdict") == "collapsed" and case.stated and case.stated.limits:
        yield from ((f"{name}_limit_met", 0) for name in case.stated.limits.bounds)
    # The numbers of a stage that stopped half way would pass for results.
    if "error" in summary:
        return
    stage = stages[case.stage]
    counted = _JUDGED if "movement" in stage else ()
    yield from _numbers(
        "", {key: value for key, value in stage.get("structure", {}).items() if key not in counted}
    )
    yield from ((key, stage["rigid"][key]) for key in _OF_RIGID_BODY if key in stage.get("rigid", {}))
    limits = (summary if to_the_end else stage).get("limits", {})
    yield from ((f"{name}_limit_met", int(limit["met"])) for name, limit in limits.items())
    yield from _numbers(
        "", {key: stage[key] for key in ("joints", "probes", "seabed", "site") if key in stage}
    )
    yield from ((f"frequency_{n}", hertz) for n, hertz in enumerate(stage.get("frequencies", ()), start=1))
    yield from ((key, stage[key]) for key in ("energy_error", "cut_steps") if key in stage)


def _numbers(prefix: str, table: Mapping[str, Any]) -> Iterator[tuple[str, float | None]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _numbers(f"{prefix}{key}.", value)
        elif isinstance(value, list):
            yield f"{prefix}{key}.amplitude", abs(complex(*value))
            yield f"{prefix}{key}.phase", math.degrees(cmath.phase(complex(*value)))
        else:
            yield f"{prefix}{key}", value
