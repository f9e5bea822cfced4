"""The model's values as a results folder keeps them, in inputs.json."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from fem.errors import InputError

INPUTS = "inputs.json"
SKETCH = "section.json"


class Entry(NamedTuple):
    """One key's value in SI or degrees, its unit, and whether it was stated or left to its default."""

    value: Any
    unit: str
    stated: bool


class Inputs:
    """Every value of the model that was run.

    Attributes:
        tables: entries by table, such as `materials.sand`, and then by key. The top level is "".
    """

    def __init__(self, entries: Iterable[Mapping[str, Any]]) -> None:
        self.tables: dict[str, dict[str, Entry]] = {}
        for entry in entries:
            table = self.tables.setdefault(entry["table"], {})
            table[entry["key"]] = Entry(entry["value"], entry["unit"], entry["stated"])

    def value(self, table: str, key: str) -> Any:
        """None where the model has no such value."""
        entry = self.tables.get(table, {}).get(key)
        return None if entry is None else entry.value

    def family(self, kind: str) -> dict[str, dict[str, Entry]]:
        """The tables under `kind` by their names: for `materials`, each material."""
        start = f"{kind}."
        return {
            name.removeprefix(start): table for name, table in self.tables.items() if name.startswith(start)
        }


def read_inputs(folder: Path) -> Inputs:
    """Those of a results folder."""
    return Inputs(read_json(folder, INPUTS))


def read_json(folder: Path, name: str) -> Any:
    """The content of one of a results folder's JSON files."""
    try:
        return json.loads((folder / name).read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"{folder / name} is needed, and cannot be read: {error}") from error
