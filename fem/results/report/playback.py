"""A stage's frames, packed small for the report's player."""

import base64
from typing import Any

import numpy as np
from matplotlib.colors import to_hex
from numpy.typing import NDArray

from fem.arrays import Floats, Ints
from fem.results.grid import Frame, Grid
from fem.results.reading import StageResults
from fem.results.report.windows import Sketch, Window, detail, whole
from fem.results.viewer import geometry
from fem.results.viewer.quantities import NO_VALUE, Quantity, colours_spanning, quantities

_FIELDS = (
    "displacement",
    "pore_pressure_ratio",
    "excess_pore_pressure",
    "plastic_strain",
    "effective_stress.yy",
    "effective_stress.xy",
)
_MOST_FRAMES = 81
_LEAST_FRAMES = 12
_MOST_BYTES = 2_400_000  # about 3 MB of the page
_MOST_FINE_CELLS = 1200
_FULL_SCALE = 32767
_STEPS = 254  # of a field in one byte; the next number stands for no value


def playback(stage: StageResults, sketch: Sketch) -> dict[str, Any] | None:
    """What player.js draws; None for a stage with nothing to play. One frame is in memory at a time."""
    if len(stage.times) < 2 or stage.summary.get("type") in ("modal", "static", "safety"):
        return None
    grid = stage.by_material.grid
    window = detail(sketch) or whole(sketch)
    cells = _cells_near(grid, window)
    (triangles, owners, lines) = _shapes(grid, cells)
    nodes = np.unique(triangles)
    offered = quantities(stage.smooth_frame(-1))
    fields = {name: offered[name] for name in _FIELDS if name in offered}
    rows = {"points": nodes, "cells": cells}
    size = 4 * len(nodes) + sum(len(rows[quantity.place]) for quantity in fields.values())
    count = min(len(stage.times), int(np.clip(_MOST_BYTES // size, _LEAST_FRAMES, _MOST_FRAMES)))
    frames = [
        _packed_frame(stage.smooth_frame(index), fields, rows) | {"time": float(stage.times[index])}
        for index in np.linspace(0, len(stage.times) - 1, count).round().astype(int).tolist()
    ]
    largest = max(frame["unit"] for frame in frames) * _FULL_SCALE
    origin = grid.points.min(axis=0)  # single precision would not hold a survey's coordinates
    return {
        "origin": origin.tolist(),
        "points": _packed(grid.points[nodes] - origin, "<f4"),
        "triangles": _packed(np.searchsorted(nodes, triangles), "<u4"),
        "owners": _packed(owners, "<u4"),
        "lines": _packed(np.searchsorted(nodes, lines), "<u4"),
        "window": list(window),
        "frames": frames,
        "fields": [
            _legend(name, quantity, frames) for name, quantity in fields.items() if _is_shown(name, frames)
        ],
        "noValue": NO_VALUE,
        "largest": largest,
        "scale": geometry.visible_scale(grid, largest),
    }


def _cells_near(grid: Grid, window: Window) -> Ints:
    (left, bottom, right, top) = window.padded(0.1)
    corners = grid.points[np.where(grid.cells < 0, grid.cells[:, :1], grid.cells)]
    reaches = (corners.max(axis=1) >= (left, bottom)) & (corners.min(axis=1) <= (right, top))
    return np.flatnonzero(reaches.all(axis=1))


def _shapes(grid: Grid, cells: Ints) -> tuple[Ints, Ints, Ints]:
    """The triangles of these cells, the place in `cells` of each, and the lines of the outline."""
    part = Grid(grid.points, grid.cells[cells])
    outline = geometry.outline(grid)
    outline = outline[np.isin(outline, part.cells).all(axis=1)]
    if len(cells) <= _MOST_FINE_CELLS:
        return *geometry.triangles(part), outline[:, [[0, 1], [1, 2]]].reshape(-1, 2)
    return *geometry.corner_triangles(part), outline[:, [0, 2]]


def _packed_frame(frame: Frame, fields: dict[str, Quantity], rows: dict[str, Ints]) -> dict[str, Any]:
    movement = frame.point_data["displacement"][rows["points"]]
    unit = float(np.hypot(*movement.T).max()) / _FULL_SCALE
    return {
        "unit": unit,
        "movement": _packed((movement / (unit or 1.0)).round(), "<i2"),
        "fields": {
            name: _packed_field(each.values(frame)[rows[each.place]]) for name, each in fields.items()
        },
    }


def _packed_field(values: Floats) -> dict[str, Any]:
    is_known = np.isfinite(values)
    known = values[is_known] if is_known.any() else np.zeros(1)
    low = float(known.min())
    high = float(known.max())
    codes = np.where(is_known, (_STEPS * (values - low) / (high - low or 1.0)).round(), _STEPS + 1)
    return {"low": low, "high": high, "codes": _packed(codes, "u1")}


def _ends(name: str, frames: list[dict[str, Any]]) -> Floats:
    return np.array([frame["fields"][name][end] for frame in frames for end in ("low", "high")])


def _is_shown(name: str, frames: list[dict[str, Any]]) -> bool:
    return name == "displacement" or bool(np.abs(_ends(name, frames)).max() > 1e-6)


def _legend(name: str, quantity: Quantity, frames: list[dict[str, Any]]) -> dict[str, Any]:
    colours = colours_spanning(_ends(name, frames))
    return {
        "name": name,
        "title": quantity.title,
        "place": quantity.place,
        "levels": colours.levels().tolist(),
        "colours": [to_hex(colour) for colour in colours.band_colours()],
    }


def _packed(values: NDArray[Any], number_type: str) -> str:
    return base64.b64encode(values.astype(number_type).tobytes()).decode()
