"""`quayfem sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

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
) -> None:
    """Run a model over records, intensities, polarities and values, into one table."""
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
    from fem.constants import GRAVITY

    table = found.table
    failed = (table["status"] != "ok").nonzero()[0]
    print(f"{len(table['case']) - len(failed)} of {len(table['case'])} cases ran to their end.")
    verdicts = list(table["verdict"]) if "verdict" in table else []
    if {"met", "not met", "too close"} & set(verdicts):
        close = f"; {count} are too close to tell" if (count := verdicts.count("too close")) else ""
        print(f"{verdicts.count('met')} of {len(verdicts)} cases meet all limits{close}.")
    if refined := [str(row + 1) for row, level in enumerate(table["accuracy"]) if level not in ("", "draft")]:
        print(f"These cases ran on finer meshes, and any others are drafts: {', '.join(refined)}.")
    for row in failed[:10]:
        typer.echo(f"case {row + 1} {table['status'][row]}: {table['error'][row]}", err=True)
    if warned := (table["warnings"] != "").sum():
        print(f"{warned} have warnings, which the table holds.")
    for name, curve in found.fragility.items():
        if curve:
            print(f"The {name} limit is passed at a fitted median of {curve.median / GRAVITY:.3g} g.")
        else:
            print(f"The {name} limit has no fragility curve, which needs two peaks and cases on both sides.")
    for folder in found.earlier:
        print(f"Every case was run with this version of quayfem. What another found is kept in {folder}")
    print(f"Table: {found.folder / 'table.csv'}")
