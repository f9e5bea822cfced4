"""Run a study, and write its folder."""

import json
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from fem.errors import InputError, naming
from fem.fingerprint import code_fingerprint
from fem.results import folder as files
from fem.results.grid import Array
from fem.results.tables import table_bytes
from fem.studies.cases import Case, study_cases
from fem.studies.fragility import Fragility, fit_fragility
from fem.studies.governing import first_models, governing_cases
from fem.studies.journal import Journal, earlier_studies, open_journal
from fem.studies.study import Study, load_study
from fem.studies.table import tabulate
from fem.studies.task import Summary, Task, packed
from fem.studies.workers import Outcome, run_locally
from fem.threads import usable_cores

TABLE = "table.csv"
OVERVIEW = "study.json"


@dataclass(frozen=True)
class StudyResults:
    """What a study found.

    Attributes:
        table: the columns of table.csv, by name.
        fragility: for each limit of the model, its curve; None where the cases cannot give one.
        earlier: the folders that hold what other versions of quayfem found for this one.
    """

    folder: Path
    table: Mapping[str, Array]
    fragility: Mapping[str, Fragility | None]
    earlier: tuple[Path, ...] = ()


def sweep(
    study: Study | str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> StudyResults:
    """Run a study, or a study file. Cases that its folder holds already are not run again.

    Args:
        out: the folder. The default is NAME-results in the current folder, for a study NAME.toml.
        overwrite: start again, and replace what the folder holds.
        workers: the number of local processes; by default one for each core.
        scheduler: the address of a dask.distributed scheduler, in place of local processes.
        progress: called with a label, the cases done, and the cases in all.

    Raises:
        InputError: the study, its model or a record is wrong. A case that fails raises nothing.
    """
    if workers is not None and (workers < 1 or scheduler):
        raise InputError("workers should be 1 or more, and left out when there is a scheduler")
    source = None if isinstance(study, Study) else Path(study)
    study = study if isinstance(study, Study) else load_study(Path(study))
    folder = Path(out or f"{source.stem if source else 'study'}-results")
    with naming(source):
        cases = study_cases(study)
        pack = cache(packed)
        first = [Task.of(model, pack) if model else None for model in first_models(study, cases)]
        refined = [Task.of(case.stated, pack) if case.stated else None for case in cases]
    digests = {task.digest for task in (*first, *refined) if task}
    with open_journal(folder, digests, overwrite) as journal:
        _write_overview(folder, study, {"complete": False})
        run = partial(_run_tasks, journal, workers, scheduler, progress or (lambda *_: None))
        found = run("cases", [task for task in first if task])
        summaries = [
            found[task.digest] if task else {"status": "refused", "error": case.fault}
            for case, task in zip(cases, first, strict=True)
        ]
        again = {
            n: task for n in governing_cases(study, summaries) if (task := refined[n]) and task != first[n]
        }
        found = run("governing cases", list(again.values())) if again else {}
        for number, task in again.items():
            summaries[number] = found[task.digest]
        return _conclude(folder, study, cases, tabulate(cases, summaries, to_the_end=study.stage is None))


def _run_tasks(
    journal: Journal,
    workers: int | None,
    scheduler: str | None,
    show: Callable[[str, int, int], None],
    label: str,
    tasks: Sequence[Task],
) -> dict[str, Summary]:
    """The summaries of the tasks by their digests. Those in the journal are not run again."""
    distinct = {task.digest: task for task in tasks}
    found = {digest: journal.finished[digest] for digest in distinct if digest in journal.finished}
    # Sorted by their text, tasks that share their static stages are neighbours.
    waiting = sorted((task for key, task in distinct.items() if key not in found), key=lambda task: task.text)
    outcomes = (
        _run_on_cluster(waiting, scheduler) if scheduler else run_locally(waiting, workers or usable_cores())
    )
    show(label, len(found), len(distinct))
    with closing(outcomes):
        for task, outcome in outcomes:
            if isinstance(outcome, BaseException):
                found[task.digest] = {"status": "lost", "error": f"{type(outcome).__name__}: {outcome}"}
            else:
                journal.add(task.digest, outcome)
                found[task.digest] = outcome
            show(label, len(found), len(distinct))
    return found


def _run_on_cluster(tasks: Sequence[Task], scheduler: str) -> Generator[Outcome, None, None]:
    try:
        from fem.studies.cluster import run_on_cluster
    except ImportError:
        raise InputError("a scheduler needs dask: pip install 'quayfem[cluster]'") from None
    return run_on_cluster(tasks, scheduler)


def _conclude(folder: Path, study: Study, cases: Sequence[Case], table: dict[str, Array]) -> StudyResults:
    files.write_file(folder, TABLE, table_bytes(table))
    fragility = _fragility(cases, table)
    fitted = {name: curve for name, curve in fragility.items() if curve}
    if fitted:
        columns: dict[str, Array] = {"peak": next(iter(fitted.values())).peaks}
        for name, curve in fitted.items():
            columns |= {f"{name}.{key}": getattr(curve, key) for key in ("probability", "lower", "upper")}
        files.write_file(folder, "fragility.csv", table_bytes(columns))
    _draw(folder, table, fitted)
    statuses, counts = np.unique(table["status"], return_counts=True)
    overview = {
        "complete": "lost" not in statuses,
        "cases": dict(zip(statuses.tolist(), counts.tolist(), strict=True)),
        "fragility": {
            name: c and {"median": c.median, "dispersion": c.dispersion} for name, c in fragility.items()
        },
    }
    _write_overview(folder, study, overview)
    return StudyResults(folder.absolute(), table, fragility, earlier_studies(folder.absolute()))


def _fragility(cases: Sequence[Case], table: Mapping[str, Array]) -> dict[str, Fragility | None]:
    """A case whose analysis failed counts as past every limit. One that never ran does not count."""
    limits = (case.stated.limits for case in cases if case.stated)
    names = dict.fromkeys(name for stated in limits if stated for name in stated.bounds)
    if "peak" not in table:
        return {}
    ran = np.isin(table["status"], ["ok", "failed"]) & (table["peak"] > 0)
    met = {name: table.get(f"{name}_limit_met", np.zeros(len(ran)))[ran] == 1 for name in names}
    return {name: fit_fragility(table["peak"][ran], ~held) for name, held in met.items()}


def _draw(folder: Path, table: Mapping[str, Array], curves: Mapping[str, Fragility]) -> None:
    from fem.plotting import figure_bytes, styled
    from fem.studies.figures import fragility_figure, slide_figure

    names = list(table)
    with styled():
        figures = {"slide": slide_figure(table, names[1 : names.index("status")])}
        figures["fragility"] = fragility_figure(curves) if curves else None
        for name, figure in figures.items():
            if figure:
                files.write_file(folder, f"{name}.png", figure_bytes(figure, "png"))


def _write_overview(folder: Path, study: Study, found: Mapping[str, Any]) -> None:
    overview = {
        "format": files.FORMAT,
        "title": study.title,
        "quayfem": version("quayfem"),
        "code": code_fingerprint(),
        **found,
    }
    files.write_file(folder, OVERVIEW, (json.dumps(overview, indent=2, ensure_ascii=False) + "\n").encode())
