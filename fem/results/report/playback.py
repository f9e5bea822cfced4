"""A stage's frames, packed small for the report's slider."""

import base64
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from numpy.typing import NDArray

from fem.results.folder import FIELD_FRAMES
from fem.results.reading import StageResults
from fem.results.report.windows import Sketch, detail, whole
from fem.results.viewer import geometry
from fem.results.vtkhdf import read_point_field

_MOST_FRAMES = 81
_LEAST_FRAMES = 12
_MOST_VALUES = 1_200_000  # about 3 MB of the page
_MOST_FINE_CELLS = 2500
_FULL_SCALE = 32767
_SHADES = 16


def playback(stage: StageResults, sketch: Sketch) -> dict[str, Any] | None:
    """What player.js draws; None for a stage with nothing to play. One frame is in memory at a time."""
    if len(stage.times) < 2 or stage.summary.get("type") in ("modal", "static", "safety"):
        return None
    grid = stage.grid
    outline = geometry.outline(stage.grid)
    if len(grid.cells) <= _MOST_FINE_CELLS:
        triangles = geometry.triangles(grid)[0]
        lines = outline[:, [[0, 1], [1, 2]]].reshape(-1, 2)
    else:
        triangles = geometry.corner_triangles(grid)
        lines = outline[:, [0, 2]]
    nodes = np.unique(triangles)
    count = min(len(stage.times), int(np.clip(_MOST_VALUES // (2 * len(nodes)), _LEAST_FRAMES, _MOST_FRAMES)))
    chosen = np.linspace(0, len(stage.times) - 1, count).round().astype(int)
    frames = []
    largest = 0.0
    fields = read_point_field(stage.folder / FIELD_FRAMES, "displacement", chosen)
    for index, field in zip(chosen, fields, strict=True):
        movement = field[nodes]
        size = float(np.hypot(*movement.T).max())
        unit = size / _FULL_SCALE or 1.0
        largest = max(largest, size)
        packed = _packed((movement / unit).round(), "<i2")
        frames.append({"time": float(stage.times[index]), "unit": unit, "movement": packed})
    return {
        "points": _packed(grid.points[nodes] - grid.points.min(axis=0), "<f4"),
        "triangles": _packed(np.searchsorted(nodes, triangles), "<u4"),
        "lines": _packed(np.searchsorted(nodes, lines), "<u4"),
        "window": (np.reshape(detail(sketch) or whole(sketch), (2, 2)) - grid.points.min(axis=0))
        .ravel()
        .tolist(),
        "frames": frames,
        "largest": largest,
        "scale": geometry.visible_scale(grid, largest),
        "colours": [to_hex(colour) for colour in colormaps["magma_r"]((np.arange(_SHADES) + 0.5) / _SHADES)],
    }


def _packed(values: NDArray[Any], number_type: str) -> str:
    return base64.b64encode(values.astype(number_type).tobytes()).decode()
