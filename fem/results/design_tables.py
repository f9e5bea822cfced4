"""A run's damage degrees and pseudo-static checks as tables of text, for the terminal and the report."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from fem.results.headlines import MOVEMENTS, printed

Summary = Mapping[str, Any]

# The checks: label, and the unit of their action and resistance, which is a thousand of SI's.
CHECKS = {
    "sliding": ("sliding", "kN/m"),
    "overturning": ("overturning", "kN·m/m"),
    "toe_pressure": ("toe pressure", "kPa"),
    "bearing": ("bearing circle", ""),
}
_OUTCOMES = {True: "met", False: "NOT MET", None: "not judged"}


@dataclass(frozen=True)
class TextTable:
    """Plain text, in the units that engineers use.

    Attributes:
        failing: the numbers of the rows that do not meet what is asked of them.
        is_verdict: whether it judges the design, and does not only support another table.
    """

    title: str
    headings: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    failing: set[int] = field(default_factory=set)
    is_verdict: bool = True


def design_tables(summary: Summary) -> Iterator[TextTable]:
    """Those of a run's summary; none if its model has no `[[criteria]]` and no `[pseudo_static]`."""
    stages = summary.get("stages", {})
    if graded := {name: stage for name, stage in stages.items() if "criteria" in stage}:
        yield _damage_table(graded)
    for stage in stages.values():
        for name, situation in stage.get("pseudo_static", {}).get("situations", {}).items():
            yield _check_table(name, situation)
            yield from _force_tables(name, situation)


def _damage_table(stages: Mapping[str, Summary]) -> TextTable:
    """The degrees, and under them each stage's movement in the same columns."""
    degrees = next(iter(stages.values()))["criteria"]["degrees"]
    keys = list(degrees[0]["bounds"])

    def cells(values: Summary) -> list[str]:
        return [
            printed(None if values.get(key) is None else abs(values[key]), MOVEMENTS[key][1]) for key in keys
        ]

    rows = []
    for degree in degrees:
        bounds = degree["bounds"]
        shown = [f"up to {bounds[key] * MOVEMENTS[key][1]:g}" if key in bounds else "any" for key in keys]
        rows.append([f"degree {degree['name']}", *shown, "", "", ""])
    failing = set()
    for name, stage in stages.items():
        allowed = stage["criteria"].get("allowed", "")
        verdict = next(
            (each["verdict"] for each in stage["criteria"]["degrees"] if each["name"] == allowed), ""
        )
        outcome = verdict if verdict == "met" else verdict.upper()
        if outcome.isupper():
            failing.add(len(rows))
        rows.append([f"after {name}", *cells(stage["movement"]), stage["damage"], allowed, outcome])
        if estimate := stage.get("estimate", {}).get("movement"):
            rows.append(["its mesh estimate", *cells(estimate), "", "", ""])
    headings = [f"{MOVEMENTS[key][0].partition(' (')[0]} ({MOVEMENTS[key][2]})" for key in keys]
    sources = dict.fromkeys(degree["source"] for degree in degrees if degree["source"])
    notes = [f"Source of the bounds: {source}" for source in sources]
    return TextTable(
        "Damage degree, by the bounds that the model's author set",
        ["", *headings, "damage", "allowed", ""],
        rows,
        notes,
        failing,
    )


def _check_table(name: str, situation: Summary) -> TextTable:
    checks = {kind: situation["checks"][kind] for kind in CHECKS if kind in situation["checks"]}
    rows = []
    for kind, check in checks.items():
        label, unit = CHECKS[kind]
        forces = [printed(check.get(key), 1e-3) for key in ("action", "resistance")]
        factors = ["-" if check.get(key) is None else f"{check[key]:.3f}" for key in ("factor", "required")]
        rows.append([label, *forces, unit, *factors, _OUTCOMES[check["met"]]])
    stated = [f"{key} {value:g}" for key, value in situation["factors"].items() if value != 1]
    notes = [
        f"Partial factors: {', '.join(stated)}; any other is 1." if stated else "Every partial factor is 1."
    ]
    notes += dict.fromkeys(check["reason"] for check in checks.values() if "reason" in check)
    title = f"Pseudo-static checks, {name}: kh = {situation['coefficient']:.3g}"
    if situation["vertical_coefficient"]:
        title += f", kv = ±{situation['vertical_coefficient']:.3g}"
    failing = {row for row, check in enumerate(checks.values()) if check["met"] is False}
    return TextTable(
        title, ["check", "action", "resistance", "", "factor", "required", ""], rows, notes, failing
    )


def _force_tables(name: str, situation: Summary) -> Iterator[TextTable]:
    headings = ["force", "seaward (kN/m)", "downward (kN/m)", "tipping (kN·m/m)", "restoring (kN·m/m)"]
    keys = ("seaward", "downward", "tipping", "restoring")
    for case in situation["cases"]:
        rows = [[force["name"], *(f"{force[key] / 1e3:z.1f}" for key in keys)] for force in case["forces"]]
        notes = [f"Moments are about the toe. The wedge's plane rises at {case['plane_angle']:.3g} degrees."]
        if "toe_pressure" in case:
            notes.append(
                f"The resultant is {case['resultant_from_toe']:.2f} m from the toe. "
                f"Over {case['contact_width']:.2f} m, "
                f"the pressure runs from {case['toe_pressure'] / 1e3:.0f} kPa on the seaward side to "
                f"{case['heel_pressure'] / 1e3:.0f} kPa."
            )
        if case is situation["cases"][-1]:
            notes += situation["assumptions"]
        weights = f", with weights × {case['gravity']:.3g}" if case["gravity"] != 1 else ""
        yield TextTable(
            f"Factored forces on the wall, {name}{weights}", headings, rows, notes, is_verdict=False
        )
