"""Run a model into a results folder."""

import warnings
from os import PathLike
from pathlib import Path

from threadpoolctl import threadpool_limits

from fem.analysis.accuracy.size import require_room
from fem.analysis.preflight import preflight
from fem.analysis.solving import solve
from fem.analysis.stages.stage_run import Options, Progress
from fem.cache import Cache
from fem.errors import AnalysisError, InputError, RangeWarning, naming
from fem.mechanics.meshing import build_section
from fem.mechanics.section import Section
from fem.model import Model, load_model
from fem.results.reading import Results, open_results
from fem.threads import usable_cores


def run(
    model: Model | str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    overwrite: bool = False,
    resume: bool = False,
    report: bool = True,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Results:
    """Run a model, or a model file, and open its results.

    Args:
        model: a `Model`, or the path of its file.
        out: the results folder. The default is NAME-results in the current folder, for a model NAME.toml.
        overwrite: replace the results of an earlier run in that folder.
        resume: keep its finished stages whose input has not changed, and replace the rest.
        report: write report.html and the figures.
        progress: called with a stage's name, the steps done, and the steps in all.
        threads: the most cores to use. A large dynamic stage takes two if it may, with the same results.

    Raises:
        InputError: the model is wrong, or the folder cannot be used. Nothing has been written.
        AnalysisError: a stage failed. The folder keeps what was computed, and the error's text.
    """
    if overwrite and resume:
        raise InputError("--resume keeps earlier results, and --overwrite replaces them; give one of the two")
    model = model if isinstance(model, Model) else load_model(Path(model))
    folder = Path(out or f"{model.source.stem if model.source else 'model'}-results")
    options = Options(progress or (lambda *_: None), threads=threads or usable_cores())
    with threadpool_limits(1, "blas"):
        section = checked_section(model, options.cache)
        try:
            solve(model, section, folder, options, overwrite=overwrite, resume=resume)
        except AnalysisError:
            _report(folder, report)
            raise
        _report(folder, report)
    return open_results(folder)


def checked_section(model: Model, cache: Cache, meshed: Section | None = None) -> Section:
    """The model on its mesh, once it has passed every check. Every run starts here, in a study too.

    Args:
        meshed: the section of a model that differs only in its stages.
    """
    with naming(model.source), warnings.catch_warnings(action="ignore", category=RangeWarning):
        general = model.expanded()
        if not general.stages:
            raise InputError("stages: there are none to run")
        section = meshed or build_section(general)
        require_room(general, section)
        preflight(general, section, cache)
    return section


def _report(folder: Path, wanted: bool) -> None:
    if wanted:
        from fem.results.report import write_report

        write_report(folder)
