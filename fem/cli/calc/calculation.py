"""What a calculation is, how one is found, and how its results are made plain."""

import importlib
import math
import pkgutil
import warnings
from abc import abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem.cli import calc
from fem.errors import AnalysisError, InputError, RangeWarning
from fem.model.base import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Calculation(Table):
    """The input of one `quayfem calc NAME`; the module `fem.cli.calc.NAME` defines exactly one subclass.

    The first line of its docstring is its summary, and its fields' descriptions explain its keys.
    `result_units` gives the unit of each result that has one. A nested result takes the unit of its
    dotted path, or else that of its innermost listed key.
    """

    result_units: ClassVar[Mapping[str, str]] = {}

    @abstractmethod
    def run(self) -> dict[str, Any]:
        """The results in SI: numbers (real or complex), text, None, and arrays, lists or dicts of them."""

    def figure(self) -> "Figure | None":
        """What `--plot` saves, if the calculation draws anything. It is called inside `plotting.styled`."""
        return None


def calculation_names() -> list[str]:
    """The name of every calculation, found without importing any."""
    modules = [module.name for module in pkgutil.iter_modules(calc.__path__)]
    frame = __name__.rpartition(".")[2]
    return sorted(name.replace("_", "-") for name in modules if name != frame and not name.startswith("_"))


def find_calculation(name: str) -> type[Calculation]:
    """Import one calculation by its name on the command line."""
    names = calculation_names()
    if name not in names:
        raise InputError(f"there is no calculation {name!r}; choose one of {', '.join(names)}")
    module = importlib.import_module(f"{calc.__name__}.{name.replace('-', '_')}")
    (found,) = (
        member
        for member in vars(module).values()
        if isinstance(member, type) and issubclass(member, Calculation)
        if member.__module__ == module.__name__
    )
    return found


def evaluate(calculation: Calculation) -> dict[str, Any]:
    """Run it. Arrays become lists, and the text of each `RangeWarning` goes under "warnings"."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        try:
            results = calculation.run()
        except (OverflowError, ZeroDivisionError) as error:
            raise AnalysisError(f"{error}; check the size and unit of each input") from error
    plain = {key: _plain(value, key) for key, value in results.items()}
    for other in caught:
        if not issubclass(other.category, RangeWarning):
            warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
    messages = [str(warning.message) for warning in caught if issubclass(warning.category, RangeWarning)]
    return plain | {"warnings": list(dict.fromkeys(messages))}


def _plain(value: Any, path: str) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item, f"{path}.{key}") for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, path) for item in value]
    if isinstance(value, float | complex) and not math.isfinite(abs(value)):
        raise AnalysisError(f"{path} came out as {value}; check the size and unit of each input")
    return value
