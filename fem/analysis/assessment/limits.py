"""The structure's movement since construction, and the verdict on the limits that the model sets."""

from collections.abc import Mapping
from typing import Any

from fem.analysis.stages.stage_run import StageRun
from fem.arrays import Floats, Ints
from fem.mechanics.elements.layout import displacements
from fem.mechanics.state import State
from fem.model import Model, Stage
from fem.model.plan import construction_stages, datum_stage, moves, stages_after

_SUMMED = ("crown_slide", "crown_settlement", "apron_step", "slide", "settlement", "tilt")


def start_verdict(summary: dict[str, Any], model: Model) -> None:
    """Note in a run's summary which stages are construction, and from where movement counts."""
    since = datum_stage(model.stages, model.limits.since if model.limits else None)
    built = construction_stages(model.stages)
    summary.update(construction=[stage.name for stage in built], since=since)
    if model.limits and model.limits.bounds and built and since is None:
        summary["warnings"].append(
            "limits: no stage moves the section after construction, so they judge the construction itself"
        )


def judge_stage(run: StageRun, model: Model, stage: Stage, before: State, after: State) -> None:
    """Add to a finished stage its movement since the datum, and each limit's verdict on that."""
    body, own = after.system.structure, run.summary.get("structure")
    if body is None or own is None or not moves(stage):
        return
    own["slide_over_height"] = own["slide"] / body.height
    own["crown_over_height"] = own["crown_slide"] / body.height
    whole = run.writer.summary
    counted = [each.name for each in stages_after(model.stages, whole["since"]) if moves(each)]
    earlier = [whole["stages"][name].get("structure", {}) for name in counted if name in whole["stages"]]
    movement = {key: sum(each.get(key, 0.0) for each in earlier) for key in _SUMMED if key in own}
    movement["crown_over_height"] = movement["crown_slide"] / body.height
    if len(apron := body.apron()):
        own["apron_settlement"] = _largest_settlement(after.field - before.field, apron)
        movement["apron_settlement"] = (
            _largest_settlement(after.field - after.datum, apron) if earlier else 0.0
        )
    run.summary["movement"] = movement
    if model.limits and model.limits.bounds:
        run.summary["limits"] = {
            key: _judged(limit, movement[key])
            for key, limit in model.limits.bounds.items()
            if key in movement
        }


def conclude(summary: dict[str, Any], model: Model) -> None:
    """Give the verdict of the whole run: each limit at the stage where its value is largest."""
    counted = [stage.name for stage in stages_after(model.stages, summary["since"])]
    stages: Mapping[str, Mapping[str, Any]] = summary["stages"]
    worst: dict[str, dict[str, Any]] = {}
    for name in counted:
        if "movement" in stages.get(name, {}):
            summary["movement"] = stages[name]["movement"]
        for key, found in stages.get(name, {}).get("limits", {}).items():
            if key not in worst or abs(found["value"]) >= abs(worst[key]["value"]):
                worst[key] = {**found, "stage": name}
    if worst:
        summary["limits"] = worst
    if "error" in summary:
        summary["verdict"] = "failed"
    elif not worst:
        summary["verdict"] = "no limits"
    else:
        summary["verdict"] = "met" if all(found["met"] for found in worst.values()) else "not met"


def _judged(limit: float, value: float) -> dict[str, Any]:
    met = abs(value) <= limit
    return {"limit": limit, "value": value, "met": met, "verdict": "met" if met else "not met"}


def _largest_settlement(change: Floats, nodes: Ints) -> float:
    return float(-displacements(change)[nodes, 1].min())
