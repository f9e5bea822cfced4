"""CSV tables that a spreadsheet opens safely and that read back exactly as they were named."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.errors import InputError
from fem.results.grid import Array

_NUMBER = "%.15g"  # all that a spreadsheet keeps; 3 * 0.1 is written as 0.3
_TEXT_MARK = "'"
_FORMULA_STARTS = ("=", "+", "-", "@")


class UnknownNameError(InputError, KeyError):
    """A misspelt name. It is a KeyError too, so that `in` and `get` work on a table."""

    @classmethod
    def among(cls, kind: str, name: str, place: object, known: Iterable[str]) -> Self:
        """The error that lists the real names."""
        return cls(f"{place} has no {kind} {name!r}; it has: {', '.join(known) or 'none'}")

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put quotes round it


class CsvTable(Mapping[str, Array]):
    """The columns of a CSV file, by name."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._columns = _read_columns(path)

    def __getitem__(self, name: str) -> Array:
        if name not in self._columns:
            raise UnknownNameError.among("column", name, self._path, self._columns)
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<CsvTable of {', '.join(self)}>"


def header_bytes(names: Sequence[str]) -> bytes:
    """The first line of a table."""
    return _encode(",".join(map(_text_cell, names)) + "\n")


def rows_bytes(rows: Floats) -> bytes:
    """One line for each row of numbers."""
    line = ",".join([_NUMBER] * rows.shape[1]) + "\n"
    return (line * len(rows) % tuple(rows.ravel().tolist())).encode()


def table_bytes(columns: Mapping[str, ArrayLike]) -> bytes:
    """A whole table of numbers or text. A complex column becomes `NAME.re` and `NAME.im`."""
    cells: dict[str, list[str]] = {}
    for name, column in columns.items():
        values = np.asarray(column)
        if values.dtype.kind == "c":
            cells[f"{name}.re"] = _cells(values.real)
            cells[f"{name}.im"] = _cells(values.imag)
        else:
            cells[name] = _cells(values)
    lines = [tuple(map(_text_cell, cells)), *zip(*cells.values(), strict=True)]
    return _encode("".join(",".join(line) + "\n" for line in lines))


def _read_columns(path: Path) -> dict[str, Array]:
    """Columns by name. A last line that a kill cut short is left out."""
    content = path.read_bytes()
    try:
        text = io.StringIO(content[: content.rfind(b"\n") + 1].decode("utf-8-sig"), newline="")
        names = [name.removeprefix(_TEXT_MARK) for name in next(csv.reader(text), [])]
        return dict(zip(names, _columns(text.read(), len(names)), strict=True))
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path} is damaged, or was saved by another program: {error}") from error


def _columns(body: str, count: int) -> list[Array]:
    if not body:
        return [np.empty(0) for _ in range(count)]
    try:
        return list(np.loadtxt(io.StringIO(body), delimiter=",", comments=None, ndmin=2).T)
    except ValueError:  # some column holds text
        rows = csv.reader(io.StringIO(body, newline=""))
        return [_parsed(column) for column in zip(*rows, strict=True)]


def _parsed(cells: Sequence[str]) -> Array:
    if all(map(_is_number, cells)):
        return np.array(cells, dtype=float)
    return np.array([cell.removeprefix(_TEXT_MARK) for cell in cells])


def _cells(values: Array) -> list[str]:
    if values.dtype.kind in "biuf":
        return [_NUMBER % value for value in values.tolist()]
    return [_text_cell(str(value)) for value in values.tolist()]


def _text_cell(text: str) -> str:
    if text.lstrip().startswith((*_FORMULA_STARTS, _TEXT_MARK)) or _is_number(text):
        text = _TEXT_MARK + text
    if not text or any(character in text for character in ',;"\t\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _encode(text: str) -> bytes:
    # Excel needs the byte-order mark to see UTF-8, but it trips simple readers: add it only when needed.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
