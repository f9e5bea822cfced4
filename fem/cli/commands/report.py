"""`quayfem report`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")],
    figures: Annotated[str, typer.Option(help="The type of the files in figures/: svg, png or pdf.")] = "svg",
) -> None:
    """Write report.html and the figures from a results folder, without solving."""
    from fem.results.losses import losses
    from fem.results.reading import open_results
    from fem.results.report import write_report

    report = write_report(folder, figures)
    for loss in losses(open_results(folder)):
        typer.echo(f"warning: {loss}", err=True)
    typer.echo(report)
