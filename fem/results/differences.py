"""What differs between two runs, in words: their inputs, and their headline results."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fem.results.engineering import with_unit
from fem.results.headlines import headlines
from fem.results.inputs import Inputs

_ABSENT = "-"


class Change(NamedTuple):
    """One value in runs A and B, ready to print. `difference` is B less A, for a result that is a number."""

    label: str
    a: str
    b: str
    difference: str = ""
    unit: str = ""


def changed_inputs(a: Inputs, b: Inputs) -> Iterator[Change]:
    """Each key whose value differs, with its unit. Outlines come last, as a count."""
    outlines = 0
    for table in dict.fromkeys([*a.tables, *b.tables]):
        pair = (a.tables.get(table, {}), b.tables.get(table, {}))
        for key in dict.fromkeys([*pair[0], *pair[1]]):
            entries = [each.get(key) for each in pair]
            is_stated = any(entry and entry.stated for entry in entries)
            if not is_stated or a.value(table, key) == b.value(table, key):
                continue
            if key == "edges" or (table.startswith("regions.") and key == "polygon"):
                outlines += 1
            else:
                texts = [with_unit(table, key, e.value, e.unit) if e else _ABSENT for e in entries]
                yield Change(f"{table}.{key}".removeprefix("."), *texts)
    if outlines:
        yield Change("outlines of regions and edges", "", f"{outlines} differ")


def changed_results(a: Mapping[str, Any], b: Mapping[str, Any]) -> Iterator[Change]:
    """The headlines of two stages' summaries. The difference is that of the printed values."""
    (first, second) = ({(line.label, line.unit): line.value for line in headlines(each)} for each in (a, b))
    for key in dict.fromkeys([*first, *second]):
        values = (first.get(key, _ABSENT), second.get(key, _ABSENT))
        yield Change(key[0], *values, _difference(*values), key[1])


def _difference(a: str, b: str) -> str:
    try:
        change = float(b) - float(a)
    except ValueError:
        return ""
    decimals = min(len(text.partition(".")[2]) for text in (a, b))
    return f"{change:+z.{decimals}f}"
