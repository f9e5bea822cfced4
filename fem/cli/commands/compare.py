"""`quayfem compare`: two runs side by side."""

from pathlib import Path
from typing import Annotated

import typer

from fem.cli.options import ExtentOption, RangeOption, WholeOption, chosen_extent

_MOST_INPUTS = 20
_LONGEST_VALUE = 60


def command(
    a: Annotated[Path, typer.Argument(metavar="A", help="A results folder.")],
    b: Annotated[Path, typer.Argument(metavar="B", help="Another, on the same mesh or not.")],
    stage: Annotated[str | None, typer.Option(help="Default: the stage that moved most in A.")] = None,
    stage_b: Annotated[str | None, typer.Option(help="The stage of B, if it is not that of A.")] = None,
    field: Annotated[
        str, typer.Option(help="Such as excess_pore_pressure, displacement.x or effective_stress.yy.")
    ] = "displacement",
    limits: RangeOption = None,
    extent: ExtentOption = None,
    whole: WholeOption = False,
    out: Annotated[
        Path | None, typer.Option(help="A .png, .svg or .pdf. Default: A-and-B.png, by their names.")
    ] = None,
) -> None:
    """Print what differs between two runs, and draw a field of each with their difference."""
    from fem.cli.display import print_table
    from fem.errors import InputError
    from fem.results.comparing import compare

    if stage_b and not stage:
        raise InputError("--stage-b needs --stage, which names the stage of A")
    found = compare(a, b, field, (stage, stage_b) if stage and stage_b else stage)
    out = out or Path(f"{a.resolve().name}-and-{b.resolve().name}.png")
    found.save(out, limits, chosen_extent(extent, whole))
    print(f"{found.label(0)}\n{found.label(1)}")
    inputs = [[each.label, _short(each.a), _short(each.b)] for each in found.inputs]
    print_table(["input", "A", "B"], inputs[:_MOST_INPUTS])
    if len(inputs) > _MOST_INPUTS:
        print(f"{len(inputs) - _MOST_INPUTS} more inputs differ.")
    elif not inputs:
        print("No key of the models differs.")
    print_table(["result of the stage", "in A", "in B", "B - A", ""], found.results)
    for warning in found.warnings:
        typer.echo(f"warning: {warning}", err=True)
    print(f"{found}\nPicture: {out}")


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 3] + "..."
