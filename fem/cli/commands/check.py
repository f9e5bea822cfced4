"""`quayfem check`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from fem.cli.options import AccuracyOption, ModelFile, Settings, load_with_settings


def command(
    model: ModelFile,
    out: Annotated[Path | None, typer.Option(help="The picture.  [default: NAME-section.png]")] = None,
    expand: Annotated[Path | None, typer.Option(help="Write the general model to this new file.")] = None,
    accuracy: AccuracyOption = None,
    settings: Settings = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Validate, mesh and draw a model, and estimate its run, without solving."""
    from fem.errors import InputError

    picture = out or Path(f"{model.stem}-section.png")
    if picture.suffix.lower() != ".png":
        raise InputError(f"--out should end in .png; got {picture}")
    if expand and expand.exists():
        raise InputError(f"{expand} exists already; give --expand a new name")
    loaded = load_with_settings(model, settings, accuracy)

    from fem.analysis.checking import check

    found = check(loaded)
    picture.write_bytes(found.picture)
    if expand:
        expand.write_text(loaded.expanded().to_toml(), encoding="utf-8")
    if as_json:
        typer.echo(json.dumps(vars(found) | {"picture": str(picture)}, indent=2))
        return
    typer.echo(f"{model} is valid: {found.cells:,} cells, about {found.unknowns:,} unknowns.")
    for unknowns in found.finer_unknowns:
        typer.echo(f"It is solved again on a finer mesh, of up to {unknowns:,} unknowns.")
    for name, steps in found.steps.items():
        typer.echo(f"Stage {name} takes {steps:,} steps.")
    typer.echo(
        f"A run needs roughly {_duration(found.seconds)}, {found.memory_bytes / 1e9:.1f} GB of memory "
        f"and {found.disk_bytes / 1e6:,.0f} MB of disk."
    )
    for warning in found.warnings:
        typer.echo(f"warning: {warning}", err=True)
    typer.echo(f"Section: {picture}")
    if expand:
        typer.echo(f"General model: {expand}")


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
