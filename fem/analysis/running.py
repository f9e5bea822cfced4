"""Run a model's stages in order."""

import copy
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from fem.analysis.assessment.hand import compare, compare_safety
from fem.analysis.assessment.limits import conclude, judge_stage
from fem.analysis.preflight import first_system, preflight
from fem.analysis.provenance import describe
from fem.analysis.stages.consolidation import run_consolidation
from fem.analysis.stages.dynamic import run_dynamic
from fem.analysis.stages.harmonic import run_harmonic, run_modal
from fem.analysis.stages.safety import rescue, run_safety
from fem.analysis.stages.stage_run import Progress, StageRun, Unstable
from fem.analysis.stages.static import run_static
from fem.errors import AnalysisError, InputError, RangeWarning, naming
from fem.mechanics.meshing import build_section
from fem.mechanics.section import Section
from fem.mechanics.state import State
from fem.model import Model, SafetyStage, Stage, StaticStage, load_model
from fem.model.plan import stages_after
from fem.results.reading import Results, open_results
from fem.results.writing import ResultsWriter
from fem.threads import usable_cores

_RUNNERS: Mapping[str, Callable[[StageRun, Any, State], State]] = {
    "static": run_static,
    "dynamic": run_dynamic,
    "consolidation": run_consolidation,
    "harmonic": run_harmonic,
    "modal": run_modal,
    "safety": run_safety,
}


def run(
    model: Model | str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    overwrite: bool = False,
    report: bool = True,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Results:
    """Run a model, or a model file, and open its results.

    Args:
        out: the results folder. The default is NAME-results in the current folder, for a model NAME.toml.
        overwrite: replace the results of an earlier run in that folder.
        report: write report.html and the figures.
        progress: called with a stage's name, the steps done, and the steps in all.
        threads: the most cores to use. A large dynamic stage takes two if it may, with the same results.

    Raises:
        InputError: the model is wrong. Nothing has been written.
        AnalysisError: a stage failed. The folder keeps what was computed, and the error's text.
    """
    model = model if isinstance(model, Model) else load_model(Path(model))
    folder = Path(out or f"{model.source.stem if model.source else 'model'}-results")
    with threadpool_limits(1, "blas"):
        section = checked_section(model)
        try:
            with ResultsWriter(folder, overwrite) as writer:
                describe(writer, model, section)
                start = State.unloaded(first_system(section))
                run_stages(writer, section.model, start, progress, threads=threads or usable_cores())
                writer.finish()
        except AnalysisError:
            _report(folder, report)
            raise
        _report(folder, report)
    return open_results(folder)


def checked_section(model: Model, meshed: Section | None = None) -> Section:
    """The model on its mesh, once it has passed every check. `meshed` differs only in its stages."""
    with naming(model.source), warnings.catch_warnings(action="ignore", category=RangeWarning):
        general = model.expanded()
        if not general.stages:
            raise InputError("stages: there are none to run")
        section = copy.copy(meshed) if meshed else build_section(model)
        section.model = general
        preflight(section)
    return section


def _report(folder: Path, wanted: bool) -> None:
    if wanted:
        from fem.results.report import write_report

        write_report(folder)


def run_stages(
    writer: ResultsWriter,
    model: Model,
    state: State,
    progress: Progress | None = None,
    frames: bool = True,
    threads: int = 1,
    count: int | None = None,
) -> State:
    """Take the stages that the summary lacks, among the first `count`, and give the state they leave."""

    def start(stage: Stage) -> StageRun:
        summary = writer.summary["stages"][stage.name] = {"type": stage.type}
        is_followed = any(
            each.type not in ("modal", "harmonic") for each in stages_after(model.stages, stage.name)
        )
        return StageRun(
            stage.name, writer, summary, progress or (lambda *_: None), frames, threads, is_followed
        )

    try:
        for stage in model.stages[len(writer.summary["stages"]) : count]:
            run, before = start(stage), state
            with _noting_warnings(run):
                try:
                    state = _RUNNERS[stage.type](run, stage, state)
                except Unstable as failure:
                    compare(run, stage, before)
                    later = stages_after(model.stages, stage.name)
                    safety = next((each for each in later if isinstance(each, SafetyStage)), None)
                    if not (safety and isinstance(stage, StaticStage)):
                        raise
                    raise _with_safety_factor(start(safety), safety, stage, before) from failure
                judge_stage(run, model, stage, before, state)
                compare(run, stage, before)
            if stage.name == writer.summary["since"]:
                state = replace(state, datum=state.field)
            writer.summary["unknowns"] = max(writer.summary["unknowns"], run.summary["unknowns"])
            writer.save()
    except AnalysisError as error:
        writer.summary["error"] = str(error)
        conclude(writer.summary, model)
        raise
    if count is None:
        conclude(writer.summary, model)
    return state


def _with_safety_factor(run: StageRun, stage: SafetyStage, failed: StaticStage, before: State) -> Unstable:
    """Let the model's next safety stage find the factor of a static stage that could not stand."""
    rescue(run, stage, failed, before)
    compare_safety(run, failed, before)
    factor = run.summary["safety_factor"]
    return Unstable(f"stage {failed.name}: the section cannot stand: its safety factor is {factor:.2f}")


@contextmanager
def _noting_warnings(run: StageRun) -> Iterator[None]:
    """A formula used outside its range belongs among the run's warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        yield
    for warning in caught:
        if warning.category is RangeWarning:
            run.warn(str(warning.message))
        else:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
