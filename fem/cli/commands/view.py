"""`quayfem view`: look at the fields in a window, or draw them to a file."""

from pathlib import Path
from typing import Annotated

import typer

from fem.cli.options import ExtentOption, RangeOption, WholeOption, chosen_extent


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")],
    stage: Annotated[str | None, typer.Option(help="Default: the last stage.")] = None,
    field: Annotated[
        str, typer.Option(help="Such as pore_pressure, displacement.x, effective_stress.yy or joints.slip.")
    ] = "displacement",
    scale: Annotated[
        float | None, typer.Option(help="Magnify the deformation by this. Default: enough to see it.")
    ] = None,
    time: Annotated[
        float | None, typer.Option(help="Show the nearest frame. Default: the last state.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Write a .png, or an animated .gif, and open no window.")
    ] = None,
    limits: RangeOption = None,
    extent: ExtentOption = None,
    whole: WholeOption = False,
) -> None:
    """Show a field on the deformed section, in a window with a time slider or as a picture."""
    from fem.results.viewer.picture import save_picture
    from fem.results.viewer.rendering import open_window
    from fem.results.viewer.scene import View

    view = View(folder, stage, field, scale, time, limits, chosen_extent(extent, whole))
    if out is None:
        open_window(view)
        return
    save_picture(view, out)
    typer.echo(out)
