"""What a results folder has lost since its run, as by a copy that was cut short."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fem.results import folder as files
from fem.results.reading import Results, StageResults

_ROUNDING = 1e-7  # of a sum of steps
_FACTOR_ROUNDING = 0.01  # a safety stage's history is by its trial factors


def losses(results: Results) -> list[str]:
    """A warning for each part of the results that the summary promises, and the folder lacks."""
    found = []
    for name in results:
        stage = results[name]
        if not stage.folder.is_dir() and (results.complete or "steps" in stage.summary):
            found.append(f"stage {name}: its folder, {files.STAGES}/{name}, is missing, so it has no figures")
        elif results.complete:
            found += [f"stage {name}: {loss}" for loss in stage_losses(stage)]
    return found


def stage_losses(stage: StageResults) -> Iterator[str]:
    """What the folder of a finished stage lacks."""
    expected = [files.HISTORY, files.FINAL_FIELDS]
    if stage.summary.get("type") != "safety":
        expected.append(files.FIELD_FRAMES)
    if "joints" in stage.summary:
        expected += [files.FINAL_JOINTS, files.JOINT_FRAMES]
    for name in expected:
        if not (stage.folder / name).is_file():
            yield f"{name} is missing, so its figures may be absent or incomplete"
    if (stage.folder / files.HISTORY).is_file():
        times = stage.history.get("time", np.empty(0))
        if not len(times) or times[-1] < _last_time(stage.summary) * (1 - _ROUNDING):
            yield f"{files.HISTORY} is cut short after {len(times)} rows, so its figures end too soon"


def _last_time(stage: Mapping[str, Any]) -> float:
    """Where the `time` of a whole history ends, for each type of stage."""
    match stage.get("type"):
        case "static":
            return 1.0
        case "harmonic":
            return float(1 / stage["frequency"])
        case "modal":
            return len(stage["frequencies"])
        case "safety":
            return float(stage["safety_factor"] - _FACTOR_ROUNDING)
    return float(stage.get("duration", 0.0))
