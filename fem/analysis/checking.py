"""Look a model over without solving it."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from fem.analysis.accuracy.size import most_unknowns, require_room
from fem.analysis.memory import count_unknowns, memory_needed, section_memory
from fem.analysis.mistakes import likely_mistakes
from fem.analysis.preflight import preflight
from fem.analysis.recording.sketch import sketch
from fem.analysis.stages.marching import Timeline
from fem.cache import Cache
from fem.errors import RangeWarning, naming
from fem.mechanics.meshing import build_section
from fem.mechanics.section import Section
from fem.model import Model, load_model
from fem.plotting import figure_bytes, styled
from fem.results.grid import Grid
from fem.results.report.section_figure import section_plate

# Rough, from the benchmarks: an elastic step's time at 10,000 unknowns, and its growth with their number.
_STEP_SECONDS = 0.7e-3
_STEP_GROWTH = 1.3
_YIELDING_COST = 6
_START_SECONDS = 3.0
_STEPS_WORTH = {"static": 150, "safety": 5000}  # of a stage that has no steps in time
_OTHER_STEPS_WORTH = 500
_HARMONIC_FRAMES = 25
_BYTES_A_NODE = 50
_BYTES_A_STEP = 450
_REPORT_BYTES = 4e6


@dataclass(frozen=True)
class ModelCheck:
    """What `check` found.

    Attributes:
        unknowns: about how many, before supports are taken out.
        steps: the number of steps of each stage in time.
        seconds, disk_bytes: rough estimates for the run, on one core of a desktop machine.
        picture: the section and its mesh, as a PNG file.
        finer_unknowns: the most that each finer mesh of the model's `accuracy` can have.
        memory_bytes: a rough estimate of the run's peak memory.
    """

    cells: int
    unknowns: int
    steps: Mapping[str, int]
    seconds: float
    disk_bytes: int
    warnings: list[str]
    picture: bytes
    finer_unknowns: tuple[int, ...] = ()
    memory_bytes: int = 0

    def __repr__(self) -> str:
        return f"<ModelCheck of {self.cells} cells, with {len(self.warnings)} warnings>"


def check(model: Model | str | PathLike[str]) -> ModelCheck:
    """Validate, mesh and draw a model, or a model file, and look for likely mistakes.

    Args:
        model: a `Model`, or the path of its file.

    Raises:
        InputError: the model cannot be run.
    """
    model = model if isinstance(model, Model) else load_model(Path(model))
    with naming(model.source), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        general = model.expanded()
        section = build_section(general)
        require_room(general, section)
        timelines = preflight(general, section, Cache())
    out_of_range = [str(warning.message) for warning in caught if warning.category is RangeWarning]
    with styled():
        plate = section_plate(sketch(general, section), Grid(section.mesh.points, section.mesh.cells))
        picture = figure_bytes(plate.figure, "png")
    unknowns = count_unknowns(section)
    finer = tuple(most_unknowns(section, number + 1) for number in range(general.halvings))
    return ModelCheck(
        cells=len(section.mesh.cells),
        unknowns=unknowns,
        steps={name: timeline.steps for name, timeline in timelines.items()},
        seconds=sum(_estimate_seconds(general, section, timelines, each) for each in (unknowns, *finer)),
        disk_bytes=round(_estimate_bytes(general, section, timelines) * (1 + sum(finer) / unknowns)),
        warnings=list(dict.fromkeys([*likely_mistakes(model, section), *out_of_range])),
        picture=picture,
        finer_unknowns=finer,
        memory_bytes=max([section_memory(section), *map(memory_needed, finer)]),
    )


def _estimate_seconds(
    model: Model, section: Section, timelines: Mapping[str, Timeline], unknowns: int
) -> float:
    step = max(_STEP_SECONDS * (unknowns / 1e4) ** _STEP_GROWTH, 0.15 * _STEP_SECONDS)
    step *= _YIELDING_COST if np.any(section.by_cell(lambda material: material.yields)) else 1
    steps = sum(
        timelines[stage.name].steps
        if stage.name in timelines
        else _STEPS_WORTH.get(stage.type, _OTHER_STEPS_WORTH)
        for stage in model.stages
    )
    return float(_START_SECONDS + step * steps)


def _estimate_bytes(model: Model, section: Section, timelines: Mapping[str, Timeline]) -> int:
    frames = sum(timeline.frames for timeline in timelines.values())
    frames += sum(_HARMONIC_FRAMES if stage.type == "harmonic" else 6 for stage in model.stages)
    steps = sum(timeline.steps for timeline in timelines.values())
    return int(_BYTES_A_NODE * len(section.mesh.points) * frames + _BYTES_A_STEP * steps + _REPORT_BYTES)
