"""Takes a model's stages in order: solves or keeps each, assesses it, and gives the verdict."""

import copy
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from fem.analysis.accuracy.notes import note_accuracy
from fem.analysis.assessment.assessment import FinishedStage
from fem.analysis.assessment.every import assess
from fem.analysis.assessment.limits import conclude
from fem.analysis.solved import SolvedStage
from fem.analysis.stages.collapse import Collapsed
from fem.analysis.stages.consolidation import run_consolidation
from fem.analysis.stages.dynamic import run_dynamic
from fem.analysis.stages.harmonic import run_harmonic, run_modal
from fem.analysis.stages.safety import rescue, run_safety
from fem.analysis.stages.stage_run import Options, StageRun, Unstable
from fem.analysis.stages.static import run_static
from fem.errors import OUT_OF_MEMORY, AnalysisError, RangeWarning
from fem.mechanics.loads.goda import DEFAULT_UPLIFT
from fem.mechanics.section import Section
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.model import GodaLoad, Model, SafetyStage, Stage, StaticStage
from fem.model.plan import Configuration, plan, stages_after
from fem.results.folder import STAGES
from fem.results.stage_summary import StageSummary
from fem.results.writing import ResultsWriter

_SOLVERS: Mapping[str, Callable[[StageRun, Any, State], State]] = {
    "static": run_static,
    "dynamic": run_dynamic,
    "consolidation": run_consolidation,
    "harmonic": run_harmonic,
    "modal": run_modal,
    "safety": run_safety,
}


class Runner:
    """One run of a general model on its section, into a writer whose summary has been started.

    Args:
        coarser: the summaries of its runs on coarser meshes, the coarsest first.
    """

    def __init__(
        self,
        model: Model,
        section: Section,
        writer: ResultsWriter,
        options: Options,
        coarser: Sequence[Mapping[str, Any]] = (),
    ) -> None:
        self._coarser = coarser
        self._model = model
        self._writer = writer
        self._options = options
        self._plan = plan(model)
        self._state = self._datum = State.unloaded(System(section, self._plan[0]))

    def run(self, kept: Sequence[SolvedStage], on_solved: Callable[[SolvedStage], None]) -> None:
        """Take every stage.

        Args:
            kept: the first stages, as an earlier run of the same input solved them.
            on_solved: called with each of the others as soon as it is solved.

        Raises:
            AnalysisError: a stage failed. The summary holds its text.
        """
        summary = self._writer.summary
        try:
            for number, (stage, configuration) in enumerate(zip(self._model.stages, self._plan, strict=True)):
                run = self._begin(stage, configuration)
                self._writer.log(f"stage {stage.name}: {'kept' if number < len(kept) else 'solving'}")
                if number < len(kept):
                    solved = self._keep(run, kept[number])
                else:
                    solved = self._solve(run, stage)
                    on_solved(solved)
                self._assess(run, stage, solved.state)
                self._state = solved.state
                if stage.name == summary["since"]:
                    self._datum = solved.state
                summary["unknowns"] = max(summary["unknowns"], run.summary["unknowns"])
                self._writer.log(f"stage {stage.name}: done, with {run.summary['unknowns']:,} unknowns")
                self._writer.save()
        except AnalysisError as error:
            summary["error"] = str(error)
            self._conclude()
            raise
        self._conclude()

    def _conclude(self) -> None:
        note_accuracy(self._writer.summary, self._state, self._coarser)
        conclude(self._writer.summary, self._model)

    def _begin(self, stage: Stage, configuration: Configuration) -> StageRun:
        summary: StageSummary = {"type": stage.type}
        self._writer.summary["stages"][stage.name] = summary
        return StageRun(stage.name, configuration, self._writer, summary, self._options)

    def _keep(self, run: StageRun, solved: SolvedStage) -> SolvedStage:
        summary = self._writer.summary
        run.summary.update(copy.deepcopy(solved.summary))
        summary["warnings"] += [text for text in solved.warnings if text not in summary["warnings"]]
        summary["defaults"] |= solved.defaults
        return solved

    def _solve(self, run: StageRun, stage: Stage) -> SolvedStage:
        summary = self._writer.summary
        known_warnings = len(summary["warnings"])
        known_defaults = set(summary["defaults"])
        _note_uplift(run, stage)
        try:
            with _noting_warnings(run):
                state = _SOLVERS[stage.type](run, stage, self._state)
        except Collapsed as collapse:
            self._assess(run, stage, collapse.state)
            raise
        except MemoryError:
            raise AnalysisError(f"stage {stage.name}: {OUT_OF_MEMORY}") from None
        except Unstable as failure:
            self._assess(run, stage, None)
            later = stages_after(self._model.stages, stage.name)
            safety = next((each for each in later if isinstance(each, SafetyStage)), None)
            if not (safety and isinstance(stage, StaticStage)):
                raise
            raise self._with_safety_factor(safety, stage, run.configuration) from failure
        defaults = {key: value for key, value in summary["defaults"].items() if key not in known_defaults}
        return SolvedStage(
            stage.name, state, copy.deepcopy(run.summary), summary["warnings"][known_warnings:], defaults
        )

    def _with_safety_factor(
        self, stage: SafetyStage, failed: StaticStage, configuration: Configuration
    ) -> Unstable:
        """Let the model's next safety stage find the factor of a static stage that could not stand."""
        run = self._begin(stage, configuration)
        with _noting_warnings(run):
            rescue(run, stage, failed, self._state)
            assess(run, replace(self._finished(run, stage, None), rescued=failed))
        factor = run.summary["safety_factor"]
        return Unstable(f"stage {failed.name}: the section cannot stand: its safety factor is {factor:.2f}")

    def _assess(self, run: StageRun, stage: Stage, after: State | None) -> None:
        with _noting_warnings(run):
            assess(run, self._finished(run, stage, after))

    def _finished(self, run: StageRun, stage: Stage, after: State | None) -> FinishedStage:
        return FinishedStage(
            model=self._model,
            stage=stage,
            configuration=run.configuration,
            before=self._state,
            after=after,
            datum=self._datum,
            summaries=self._writer.summary["stages"],
            folder=self._writer.folder / STAGES / stage.name,
            coarser=self._coarser,
        )


def _note_uplift(run: StageRun, stage: Stage) -> None:
    wave = next((load for load in stage.loads if isinstance(load, GodaLoad)), None)
    if wave and wave.uplift:
        run.summary["uplift"] = wave.uplift
    elif wave:
        run.chose({"uplift": DEFAULT_UPLIFT})


@contextmanager
def _noting_warnings(run: StageRun) -> Iterator[None]:
    """A formula used outside its range belongs among the run's warnings, even if the stage then fails."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RangeWarning)
            yield
    finally:
        for warning in caught:
            if warning.category is RangeWarning:
                run.warn(str(warning.message))
            else:
                warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
