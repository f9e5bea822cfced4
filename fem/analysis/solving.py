"""Solve a model on each mesh that its accuracy asks for.

The finest run takes the top of the results folder. Each coarser one has a whole results folder within it,
with its own saved states, so that every mesh can be resumed.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from fem.analysis.accuracy.zone import zone_to_halve
from fem.analysis.checkpoints import Checkpoints
from fem.analysis.provenance import describe
from fem.analysis.runner import Runner
from fem.analysis.stages.stage_run import Options
from fem.cache import Cache
from fem.errors import AnalysisError
from fem.mechanics.meshing import build_section
from fem.mechanics.section import Section
from fem.model import Model
from fem.results import folder as files
from fem.results.reading import open_results
from fem.results.writing import ResultsWriter

Summary = Mapping[str, Any]


def solve(
    model: Model,
    section: Section,
    folder: Path,
    options: Options,
    *,
    overwrite: bool = False,
    resume: bool = False,
) -> None:
    """Write the results of a model that has passed its checks, on the section of its own mesh.

    Raises:
        AnalysisError: a stage failed on the finest mesh. A failure on a coarser one becomes a warning.
    """
    general = model.expanded()
    if not general.halvings:
        _write_run(model, section, folder, options, overwrite=overwrite, resume=resume)
        return
    # Until the finest mesh is known, nobody can tell which of an earlier run's stages will be kept.
    with files.hold_folder(folder) if resume else ResultsWriter(folder, overwrite):
        Checkpoints(folder, general, section).prepare(resume)
        finest, coarser = _solve_coarser(model, section, folder, options, resume)
    inner = [files.coarser_folder(number + 1) for number in range(len(coarser))]
    _write_run(
        model, finest, folder, replace(options, cache=Cache()), resume=resume, coarser=coarser, inner=inner
    )


def _solve_coarser(
    model: Model, section: Section, folder: Path, options: Options, resume: bool
) -> tuple[Section, list[Summary]]:
    """The finest section, and the summaries of the runs that lead to it."""
    general = model.expanded()
    zones = []
    coarser: list[Summary] = []
    for number in range(1, general.halvings + 1):
        inner = files.claim(folder, f"{files.coarser_folder(number)}/{files.MANIFEST}").parent
        with suppress(AnalysisError):  # its summary holds the error, and a finer mesh may yet get through
            _write_run(model, section, inner, _on_mesh(options, number), resume=resume, coarser=coarser)
        results = open_results(inner)
        coarser.append(results.summary)
        zones.append(zone_to_halve(section, results))
        section = build_section(general, zones)
    return section, coarser


def _on_mesh(options: Options, number: int) -> Options:
    def progress(name: str, done: int, total: int) -> None:
        options.progress(f"{name} (mesh {number})", done, total)

    return replace(options, progress=progress, cache=Cache())


def _write_run(
    model: Model,
    section: Section,
    folder: Path,
    options: Options,
    *,
    overwrite: bool = False,
    resume: bool = False,
    coarser: Sequence[Summary] = (),
    inner: Sequence[str] = (),
) -> None:
    """One run on one mesh. `inner` names the folders of this run's coarser meshes, which stay."""
    general = model.expanded()
    checkpoints = Checkpoints(folder, general, section)

    def keep() -> list[str]:
        return [*inner, *(checkpoints.read() if resume else ())]

    with ResultsWriter(folder, overwrite, keep=keep if resume or inner else None) as writer:
        checkpoints.write_index()
        describe(writer, model, section)
        if resume:
            writer.summary["kept"] = [stage.name for stage in checkpoints.kept]
        Runner(general, section, writer, options, coarser).run(checkpoints.kept, checkpoints.add)
        writer.finish()
