"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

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


def load_with_settings(path: Path, settings: list[str] | None, accuracy: str | None = None) -> "Model":
    """Load a model with the changes of `--set` and `--accuracy`."""
    from fem.model import load_model, parse_setting

    values = dict(map(parse_setting, settings or []))
    return load_model(path, values if accuracy is None else values | {"accuracy": accuracy})
