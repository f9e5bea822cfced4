"""Arguments that several commands share."""

import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fem.errors import InputError

if TYPE_CHECKING:
    from fem.model import Model

ModelFile = Annotated[Path, typer.Argument(help="The model file (TOML).", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the model, such as mesh.size=0.5."),
]
AccuracyOption = Annotated[
    str | None,
    typer.Option("--accuracy", metavar="draft|design|final", help="Solve on one, two or three meshes."),
]
RangeOption = Annotated[
    tuple[float, float] | None,
    typer.Option(
        "--range", metavar="LOW HIGH", help="The ends of the colours, in the picture's unit: mm, kPa."
    ),
]
ExtentOption = Annotated[
    tuple[float, float, float, float] | None,
    typer.Option(
        metavar="LEFT RIGHT BOTTOM TOP", help="The part to draw, in m. Default: near the structure."
    ),
]
WholeOption = Annotated[bool, typer.Option("--whole", help="Draw the whole section.")]


def chosen_extent(extent: tuple[float, ...] | None, whole: bool) -> tuple[float, ...] | str | None:
    """What `--extent` and `--whole` ask for."""
    if extent and whole:
        raise InputError("--extent and --whole each say what to draw; give one of the two")
    return "whole" if whole else extent


class _ToTerminal(logging.Handler):
    """Looks the stream up each time, because a progress bar swaps it to keep lines above itself."""

    def emit(self, record: logging.LogRecord) -> None:
        print(self.format(record), file=sys.stderr)


def _show_log(wanted: bool) -> None:
    logger = logging.getLogger("quayfem")
    if wanted and not any(isinstance(each, _ToTerminal) for each in logger.handlers):
        logger.addHandler(_ToTerminal())
        logger.setLevel(logging.DEBUG)


Verbose = Annotated[
    bool,
    typer.Option("--verbose", "-v", callback=_show_log, help="Print the log, and where an error arose."),
]


def load_with_settings(path: Path, settings: list[str] | None, accuracy: str | None = None) -> "Model":
    """Load a model with the changes of `--set` and `--accuracy`."""
    from fem.model import load_model, parse_setting

    values = dict(map(parse_setting, settings or []))
    return load_model(path, values if accuracy is None else values | {"accuracy": accuracy})
