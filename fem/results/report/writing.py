"""Choose a run's figures, and write them with its report."""

from collections.abc import Callable, Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np

from fem.errors import InputError
from fem.plotting import figure_bytes, styled
from fem.results.folder import write_file
from fem.results.inputs import SKETCH, read_inputs, read_json
from fem.results.reading import Results, StageResults, open_results
from fem.results.report.construction_figures import construction_plates
from fem.results.report.convergence_figure import convergence_plates
from fem.results.report.crown_figure import crown_plates
from fem.results.report.field_figures import field_plates
from fem.results.report.history_figures import energy_plate, history_plates
from fem.results.report.member_figures import built_member_plates, member_plates
from fem.results.report.page import Picture, Pictures, StagePictures, render_page
from fem.results.report.plate import Plate
from fem.results.report.playback import playback
from fem.results.report.pressure_figures import pressure_plates
from fem.results.report.profile_figures import profile_plates
from fem.results.report.section_figure import section_plates
from fem.results.report.settlement_figure import settlement_plates
from fem.results.report.site_figures import site_plates
from fem.results.report.soil_figures import element_test_plates, soil_plates
from fem.results.report.windows import Sketch
from fem.results.verdict import construction_stages, later_stages, reported_stages

_RunFigures: TypeAlias = Callable[[Results, Sketch], Iterable[Plate]]

# The makers of figures, in the order of the page. Each gives no plate where it has nothing to show.
# Of the model, before any stage: soil tests, for example.
_MODEL_FIGURES: tuple[_RunFigures, ...] = (section_plates, element_test_plates)
# Of its construction, and the state at the end of that.
_CONSTRUCTION_FIGURES: tuple[_RunFigures, ...] = (construction_plates, built_member_plates)
# Of each stage that is reported, after its displacement and the state of its soil.
_STAGE_FIGURES: tuple[Callable[[StageResults, Sketch], Iterable[Plate]], ...] = (
    site_plates,
    history_plates,
    member_plates,
    soil_plates,
    profile_plates,
    pressure_plates,
)
# Of the whole run, after the stages: movement over all stages and convergence, for example.
_RUN_FIGURES: tuple[_RunFigures, ...] = (crown_plates, settlement_plates, convergence_plates)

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
    sketch = read_json(results.folder, SKETCH)

    def drawn(makers: Iterable[_RunFigures]) -> list[Picture]:
        return [_keep(results, plate, figures) for maker in makers for plate in maker(results, sketch)]

    with styled():
        pictures = Pictures(
            model=drawn(_MODEL_FIGURES),
            construction=drawn(_CONSTRUCTION_FIGURES),
            stages=list(_stage_pictures(results, sketch, figures)),
            run=drawn(_RUN_FIGURES),
        )
    page = render_page(results, pictures, read_inputs(results.folder))
    write_file(results.folder, "report.html", page.encode("utf-8", "replace"))
    return results.folder / "report.html"


def _keep(results: Results, plate: Plate, file_type: str, place: str = "") -> Picture:
    """Write a figure's file, and give what the page shows of it."""
    drawing = figure_bytes(plate.figure, "svg")
    content = drawing if file_type == "svg" else figure_bytes(plate.figure, file_type)
    write_file(results.folder, f"figures/{place}{plate.name}.{file_type}", content)
    return Picture(plate.title, plate.caption, drawing)


def _stage_pictures(results: Results, sketch: Sketch, file_type: str) -> Iterator[StagePictures]:
    pictured = most_moved_stage(results)
    reported = reported_stages(results.summary)
    for stage in map(results.stage, results.stages):
        # A stage that a kill cut short has no summary.
        if not (stage is pictured or stage.name in reported or not stage.summary):
            continue
        pictures: list[Picture] = []
        for plate in _plates(stage, sketch, results.complete or stage.name != results.stages[-1]):
            if stage is pictured and not pictures:
                write_file(results.folder, "result.png", figure_bytes(plate.figure, "png"))
            pictures.append(_keep(results, plate, file_type, f"{stage.name}/"))
        energy = energy_plate(stage)
        balance = _keep(results, energy, file_type, f"{stage.name}/") if energy else None
        yield StagePictures(stage, pictures, balance, playback(stage, sketch), stage is pictured)


def most_moved_stage(results: Results) -> StageResults | None:
    """The stage that moved most after construction; if none can move the section, the last with fields."""
    stages = [results[name] for name in results.stages if results[name].has_fields]
    construction = set(construction_stages(results.summary)) - set(later_stages(results.summary))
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
