"""The figure of a calculation, as a file."""

from pathlib import Path

from fem.cli.calc.calculation import Calculation
from fem.errors import InputError
from fem.plotting import figure_bytes, styled


def save_plot(name: str, calculation: Calculation, path: Path) -> None:
    """Draw it, in the type that the file's name asks for."""
    file_type = path.suffix.lower().removeprefix(".")
    if file_type not in ("png", "svg", "pdf"):
        raise InputError(f"--plot: the file's name should end in .png, .svg or .pdf; got {path}")
    with styled():
        figure = calculation.figure()
        if figure is None:
            raise InputError(f"--plot: the calculation {name} has no figure")
        content = figure_bytes(figure, file_type)
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
