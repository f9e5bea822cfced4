"""`quayfem sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fem.cli.options import Verbose
from fem.errors import AnalysisError, InputError

if TYPE_CHECKING:
    from fem.studies.sweeping import StudyResults


def command(
    study: Annotated[Path, typer.Argument(help="The study file (TOML).", show_default=False)],
    out: Annotated[Path | None, typer.Option(help="The study's folder.  [default: NAME-results]")] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Processes.  [default: one a core]")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on a dask cluster.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Start again; do not carry on.")] = False,
    case: Annotated[int | None, typer.Option(min=1, help="Print this case's model, and run nothing.")] = None,
    verbose: Verbose = False,
) -> None:
    """Run a model over records, intensities, polarities and values, into one table; or find a least size."""
    if case:
        _print_case(study, case)
        return
    from fem.cli.display import progress_bars
    from fem.studies.sweeping import sweep

    with progress_bars() as progress:
        found = sweep(
            study, out, overwrite=overwrite, workers=workers, scheduler=scheduler, progress=progress
        )
    _print_study(found)
    if "lost" in found.table["status"]:
        raise AnalysisError("some cases were lost with their workers; run the study again to retry them")
    if found.findings and found.findings.search and found.findings.search.stopped:
        raise AnalysisError("the search stopped at a value that gives no valid model; narrow find.between")
    if "ok" not in found.table["status"]:
        raise AnalysisError("every case failed")


def _print_case(study: Path, number: int) -> None:
    from fem.studies.cases import study_cases
    from fem.studies.study import load_study

    cases = study_cases(load_study(study))
    if number > len(cases):
        raise InputError(f"--case: {study} has {len(cases)} cases")
    if (model := cases[number - 1].model) is None:
        raise InputError(cases[number - 1].fault)
    print(model.to_toml(), end="")


def _print_study(found: "StudyResults") -> None:
    from fem.cli.display import print_text_table
    from fem.constants import GRAVITY

    table = found.table
    findings = found.findings
    assert findings is not None
    for row in (table["status"] != "ok").nonzero()[0][:10]:
        place = findings.describe(findings.rows[row].case.labels) if findings.search else ""
        case = f"case {table['case'][row]:g}" + (f" ({place})" if place else "")
        typer.echo(f"{case} {table['status'][row]}: {table['error'][row]}", err=True)
    if governing := findings.governing_table():
        print_text_table(governing)
    print("\n".join(findings.sentences))
    if warned := (table["warnings"] != "").sum():
        print(f"{warned} runs have warnings, which the table and the report hold.")
    for name, curve in found.fragility.items():
        if curve:
            print(f"The {name} limit is exceeded at a fitted median of {curve.median / GRAVITY:.3g} g.")
    if unfitted := [name for name, curve in found.fragility.items() if curve is None]:
        print(f"No fragility curve for {', '.join(unfitted)}: one needs two peaks, and cases on both sides.")
    for folder in found.earlier:
        print(f"Every case was run with this version of quayfem. What another found is kept in {folder}")
    print(f"Table: {found.folder / 'table.csv'}")
    print(f"Report: {found.folder / 'report.html'}")
