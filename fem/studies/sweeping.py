"""Run a study, and write its folder."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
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
from fem.studies.batches import Batches, executor
from fem.studies.fragility import Fragility, fit_fragility
from fem.studies.governing import worst_rows
from fem.studies.grid_runner import GridRunner
from fem.studies.journal import earlier_studies, open_journal
from fem.studies.searching import Search, Searcher
from fem.studies.study import Study, load_study
from fem.studies.table import tabulate
from fem.studies.wording import Findings

TABLE = "table.csv"
OVERVIEW = "study.json"


@dataclass(frozen=True)
class StudyResults:
    """What a study found.

    Attributes:
        table: the columns of table.csv, by name.
        fragility: for each limit of the model, its curve; None where the cases cannot give one.
        earlier: the folders that hold what other versions of quayfem found for this one.
        found: the value that `[find]` found, in SI units; None if there is no search, or no answer.
        findings: the answer in words, the governing cases and the sets of records.
    """

    folder: Path
    table: Mapping[str, Array]
    fragility: Mapping[str, Fragility | None]
    earlier: tuple[Path, ...] = ()
    found: float | None = None
    findings: Findings | None = field(default=None, repr=False)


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
        runner = Searcher(study, study.find) if study.find else GridRunner(study)
    with (
        executor(workers, scheduler) as execute,
        open_journal(folder, set(runner.digests), overwrite) as journal,
    ):
        _write_overview(folder, study, {"complete": False})
        outcome = runner.run(Batches(journal, execute, progress))
        if isinstance(outcome, Search):
            return _conclude(folder, Findings(study, outcome.rows, outcome))
        return _conclude(folder, Findings(study, outcome))


def _conclude(folder: Path, findings: Findings) -> StudyResults:
    from fem.studies.report import write_study_report  # loads matplotlib

    search = findings.search
    table = tabulate(findings.rows, to_the_end=findings.study.stage is None)
    files.write_file(folder, TABLE, table_bytes(table))
    fragility = {} if search else _fragility(findings, table)
    fitted = {name: curve for name, curve in fragility.items() if curve}
    if fitted:
        columns: dict[str, Array] = {"peak": next(iter(fitted.values())).peaks}
        for name, curve in fitted.items():
            columns |= {f"{name}.{key}": getattr(curve, key) for key in ("probability", "lower", "upper")}
        files.write_file(folder, "fragility.csv", table_bytes(columns))
    write_study_report(folder, findings, table, fitted)
    statuses, counts = np.unique(table["status"], return_counts=True)
    overview = {
        "complete": "lost" not in statuses and not (search and search.stopped),
        "cases": dict(zip(statuses.tolist(), counts.tolist(), strict=True)),
        "answer": findings.sentences,
        "governing": {name: row.number for name, row in worst_rows(findings.judged).items()},
        "fragility": {
            name: c and {"median": c.median, "dispersion": c.dispersion} for name, c in fragility.items()
        },
    }
    _write_overview(folder, findings.study, overview | (_search_overview(search) if search else {}))
    place = folder.absolute()
    return StudyResults(
        place, table, fragility, earlier_studies(place), search.found if search else None, findings
    )


def _search_overview(search: Search) -> dict[str, Any]:
    return {
        "found": search.found,
        "search": {
            "key": search.axis.key,
            "accuracy": search.accuracy,
            "found_at_draft": search.found if search.accuracy == "draft" else search.rough,
            "next_failing": search.beyond.value if search.beyond else None,
            "monotonic": search.reversal is None,
        },
    }


def _fragility(findings: Findings, table: Mapping[str, Array]) -> dict[str, Fragility | None]:
    """A case whose analysis failed counts as past every limit. One that never ran does not count."""
    rows = findings.rows
    limits = (row.case.stated.limits for row in rows if row.case.stated)
    names = dict.fromkeys(name for stated in limits if stated for name in stated.bounds)
    names |= dict.fromkeys(name for row in rows for name in row.summary.get("limits", {}))
    if "peak" not in table:
        return {}
    if not findings.varies_intensity:
        return dict.fromkeys(names)
    ran = np.isin(table["status"], ["ok", "failed"]) & (table["peak"] > 0)
    met = {name: table.get(f"{name}_limit_met", np.zeros(len(ran)))[ran] == 1 for name in names}
    return {name: fit_fragility(table["peak"][ran], ~held) for name, held in met.items()}


def _write_overview(folder: Path, study: Study, found: Mapping[str, Any]) -> None:
    overview = {
        "format": files.FORMAT,
        "title": study.title,
        "quayfem": version("quayfem"),
        "code": code_fingerprint(),
        **found,
    }
    files.write_file(folder, OVERVIEW, (json.dumps(overview, indent=2, ensure_ascii=False) + "\n").encode())
