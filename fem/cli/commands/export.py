"""`quayfem export`: results in the formats of other programs."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")],
    stage: Annotated[str | None, typer.Option(help="Export this stage only.")] = None,
    form: Annotated[
        str, typer.Option("--format", help="pvd for every frame; xdmf, med, msh or vtk for the last state.")
    ] = "pvd",
) -> None:
    """Write each stage's frames as a .pvd series, for any version of ParaView, or its last state."""
    from fem.results.exporting import export_series, export_state
    from fem.results.reading import open_results

    results = open_results(folder)
    if not results.complete:
        typer.echo("warning: this run is not complete; exporting what it has stored", err=True)
    chosen = results.stage(stage).name  # refuses a wrong name, and results with no fields at all
    for name in [chosen] if stage else [name for name in results.stages if results[name].has_fields]:
        for path in export_series(results, name) if form == "pvd" else [export_state(results, form, name)]:
            typer.echo(path)
