"""Choose a run's figures, and write them with its report."""

import json
from collections.abc import Callable, Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from fem.errors import InputError
from fem.plotting import figure_bytes, styled
from fem.results.folder import write_file
from fem.results.reading import Results, StageResults, open_results
from fem.results.report.field_figures import field_plates
from fem.results.report.history_figures import energy_plate, history_plates
from fem.results.report.page import Picture, StagePictures, render_page
from fem.results.report.plate import Plate
from fem.results.report.playback import playback
from fem.results.report.profile_figures import profile_plates
from fem.results.report.section_figure import section_plates
from fem.results.report.windows import Sketch
from fem.results.verdict import construction_stages, reported_stages

# The makers of figures, in the order of the page. Each gives no plate where it has nothing to show.
# Of the model, before any stage: soil tests, for example.
_MODEL_FIGURES: tuple[Callable[[Results, Sketch], Iterable[Plate]], ...] = (section_plates,)
# Of each stage that is reported, after its displacement and the state of its soil.
_STAGE_FIGURES: tuple[Callable[[StageResults, Sketch], Iterable[Plate]], ...] = (
    history_plates,
    profile_plates,
)
# Of the whole run, after the stages: movement over all stages and convergence, for example.
_RUN_FIGURES: tuple[Callable[[Results, Sketch], Iterable[Plate]], ...] = ()

_FILE_TYPES = ("svg", "png", "pdf")
_LEAVE_NO_MOVEMENT = ("safety", "modal", "harmonic")


def write_report(folder: str | PathLike[str], figures: str = "svg") -> Path:
    """Write report.html, result.png and the figures into a results folder; return the report's path.

    Args:
        figures: the type of the files in figures/: `svg`, `png` or `pdf`.
    """
    if figures not in _FILE_TYPES:
        raise InputError(f"figures should be one of {', '.join(_FILE_TYPES)}; got {figures!r}")
    results = open_results(folder)
    sketch = _read_json(results, "section.json")

    def keep(plate: Plate, place: str = "") -> Picture:
        drawing = figure_bytes(plate.figure, "svg")
        content = drawing if figures == "svg" else figure_bytes(plate.figure, figures)
        write_file(results.folder, f"figures/{place}{plate.name}.{figures}", content)
        return Picture(plate.title, plate.caption, drawing)

    stages = [results[name] for name in results.stages]
    pictured = _pictured_stage(results)
    reported = reported_stages(results.summary)
    # A stage that a kill cut short has no summary.
    chosen = [stage for stage in stages if stage is pictured or stage.name in reported or not stage.summary]
    drawn = []
    with styled():
        before = [keep(plate) for maker in _MODEL_FIGURES for plate in maker(results, sketch)]
        for stage in chosen:
            pictures: list[Picture] = []
            for plate in _plates(stage, sketch, results.complete or stage.name != results.stages[-1]):
                if stage is pictured and not pictures:
                    write_file(results.folder, "result.png", figure_bytes(plate.figure, "png"))
                pictures.append(keep(plate, f"{stage.name}/"))
            energy = energy_plate(stage)
            balance = keep(energy, f"{stage.name}/") if energy else None
            drawn.append(StagePictures(stage, pictures, balance, playback(stage, sketch)))
        after = [keep(plate) for maker in _RUN_FIGURES for plate in maker(results, sketch)]
    page = render_page(results, before, drawn, after, _read_json(results, "inputs.json"))
    write_file(results.folder, "report.html", page.encode("utf-8", "replace"))
    return results.folder / "report.html"


def _pictured_stage(results: Results) -> StageResults | None:
    """The stage that moved most after construction; if none can move the section, the last with fields."""
    stages = [results[name] for name in results.stages if results[name].has_fields]
    construction = construction_stages(results.summary)
    moving = [
        stage
        for stage in stages
        if stage.name not in construction and stage.summary.get("type") not in _LEAVE_NO_MOVEMENT
    ]
    if moving:
        return max(moving, key=lambda stage: np.hypot(*stage.frame().point_data["displacement"].T).max())
    return stages[-1] if stages else None


def _plates(stage: StageResults, sketch: Sketch, is_finished: bool) -> Iterator[Plate]:
    yield from field_plates(stage, sketch, is_finished)
    for maker in _STAGE_FIGURES:
        yield from maker(stage, sketch)


def _read_json(results: Results, name: str) -> Any:
    try:
        return json.loads((results.folder / name).read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(
            f"the report needs {results.folder / name}, which cannot be read: {error}"
        ) from error
