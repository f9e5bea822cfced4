"""The part of a section, and the range of a field, that a picture shows."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fem.errors import InputError
from fem.results.inputs import SKETCH, read_json
from fem.results.reading import Results, StageResults
from fem.results.report.windows import Window, detail
from fem.results.viewer.quantities import ColourScale, Quantity, colours_between

Extent = Sequence[float] | str | None

_WHOLE = "whole"
_SPREAD_WIDE = ("safety", "modal")  # a mechanism or a mode may lie anywhere


def window_of(results: Results, stage: StageResults, extent: Extent) -> Window:
    """The extent that was asked for; by default the structure and the ground near it."""
    section = Window(*stage.grid.points.min(axis=0), *stage.grid.points.max(axis=0))
    if extent is None:
        is_zoomed = (results.folder / SKETCH).exists() and stage.summary.get("type") not in _SPREAD_WIDE
        return (detail(read_json(results.folder, SKETCH)) if is_zoomed else None) or section
    if isinstance(extent, str) and extent == _WHOLE:
        return section
    (left, right, bottom, top) = _rising_pairs("extent", extent, "LEFT RIGHT BOTTOM TOP")
    if left >= section.right or right <= section.left or bottom >= section.top or top <= section.bottom:
        raise InputError(
            f"the extent misses the section, which spans x = {section.left:g} to {section.right:g} m "
            f"and y = {section.bottom:g} to {section.top:g} m"
        )
    return Window(left, bottom, right, top)


def imposed_colours(quantity: Quantity, limits: Sequence[float]) -> ColourScale:
    """The colours for a range that was asked for, in the unit of the quantity's title."""
    if (quantity.place, quantity.field) == ("joints", "status"):
        raise InputError("a range cannot apply to joints.status, whose colours are named states")
    (low, high) = _rising_pairs("range", limits, "LOW HIGH")
    return replace(colours_between(low, high), is_imposed=True)


def _rising_pairs(name: str, given: object, form: str) -> list[float]:
    try:
        numbers: list[float] = np.asarray(given, dtype=float).reshape(len(form.split())).tolist()
    except (TypeError, ValueError):
        numbers = [math.nan] * 2
    # A span lost in rounding, or too great to subtract, has no ticks.
    spans = [
        (high - low) / (abs(low) + abs(high) + 1e-9) for low, high in np.reshape(numbers, (-1, 2)).tolist()
    ]
    if not all(span > 1e-9 for span in spans) or max(map(abs, numbers)) > 1e30:
        raise InputError(f"the {name} should be the numbers {form}, with each pair rising; got {given!r}")
    return numbers
