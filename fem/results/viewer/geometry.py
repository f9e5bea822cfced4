"""Quadratic cells as the triangles and lines that a picture is made of."""

import math

import numpy as np

from fem.arrays import Floats, Ints
from fem.results.grid import Fields, Grid

_TRIANGLES = {
    6: [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
    9: [[0, 4, 8], [4, 1, 8], [1, 5, 8], [5, 2, 8], [2, 6, 8], [6, 3, 8], [3, 7, 8], [7, 0, 8]],
}
_SIDES = {6: [[0, 3, 1], [1, 4, 2], [2, 5, 0]], 9: [[0, 4, 1], [1, 5, 2], [2, 6, 3], [3, 7, 0]]}
_VISIBLE_SHARE = 0.04  # of the section's size, for the largest displacement


def triangles(grid: Grid) -> tuple[Ints, Ints]:
    """(t, 3) nodes of linear triangles that cover the cells, and (t,) the cell of each."""
    return _pick(grid, _TRIANGLES)


def corner_triangles(grid: Grid) -> tuple[Ints, Ints]:
    """As `triangles`, but the fewest that cover the cells."""
    return _pick(grid, {6: [[0, 1, 2]], 9: [[0, 1, 2], [0, 2, 3]]})


def sides(grid: Grid) -> Ints:
    """(s, 3) start, middle and end nodes of every side, once."""
    every = _pick(grid, _SIDES)[0]
    return every[np.unique(every[:, 1], return_index=True)[1]]


def outline(grid: Grid) -> Ints:
    """(s, 3) start, middle and end nodes of the sides that bound a region or face a joint."""
    every, cells = _pick(grid, _SIDES)
    region = grid.cell_data.get("region", np.zeros(len(grid.cells), dtype=np.int64))
    keys = region[cells] * len(grid.points) + every[:, 1]
    _, first, counts = np.unique(keys, return_index=True, return_counts=True)
    return np.asarray(every[first[counts == 1]], dtype=np.int64)


def joint_lines(joint_grid: Grid) -> Ints:
    """(s, 3) start, middle and end nodes of the joints' edges."""
    return joint_grid.cells[:, [0, 2, 1]]


def deformed(grid: Grid, fields: Fields, scale: float) -> Floats:
    """The points, moved by `scale` times the `displacement` among the fields on them."""
    return np.asarray(grid.points + scale * fields.get("displacement", 0.0))


def visible_scale(grid: Grid, largest_displacement: float) -> float:
    """A round magnification (1, 2 or 5 times a power of ten) that makes the deformation plain to see."""
    size = math.sqrt(np.ptp(grid.points, axis=0).prod())
    if not largest_displacement > 1e-12 * size:  # only rounding error
        return 1.0
    wanted = max(_VISIBLE_SHARE * size / largest_displacement, 1.0)
    power = 10.0 ** math.floor(math.log10(wanted))
    return max((step * power for step in (2, 5) if step * power <= wanted), default=power)


def _pick(grid: Grid, local_nodes: dict[int, list[list[int]]]) -> tuple[Ints, Ints]:
    counts = (grid.cells >= 0).sum(axis=1)
    nodes = []
    owners = []
    for count, local in local_nodes.items():
        cells = np.flatnonzero(counts == count)
        nodes.append(grid.cells[cells][:, local].reshape(-1, 3))
        owners.append(np.repeat(cells, len(local)))
    return np.concatenate(nodes), np.concatenate(owners)
