"""A grid on which each material has its own nodes, so that a field may jump where the material changes."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints, Sparse
from fem.results.grid import Array, Frame, Grid
from fem.results.inputs import Inputs

_SMOOTHED = ("effective_stress",)
# A direction in which the neighbours are spread less than this, against the best one, gives no slope.
_LEAST_SPREAD = 1e-2


class MaterialGrid:
    """Stress is smooth within each material, and pore pressure exists only where there are pores.

    Args:
        grid: as stored.
        material: (cells,) a number for the material of each.
        porous: (cells,) whether each has pores.

    Attributes:
        grid: the same cells. A node that two materials share is there once for each.
        source: (points,) the stored node that each of its nodes stands for.
    """

    def __init__(self, grid: Grid, material: Ints, porous: Bools) -> None:
        used = grid.cells >= 0
        self._owners = np.nonzero(used)[0]
        keys = material[self._owners] * len(grid.points) + grid.cells[used]
        unique, self._nodes = np.unique(keys, return_inverse=True)
        self.source: Ints = unique % len(grid.points)
        cells = np.full_like(grid.cells, -1)
        cells[used] = self._nodes
        self.grid = Grid(grid.points[self.source], cells)
        self._has_pores = np.zeros(len(unique), dtype=bool)
        self._has_pores[self._nodes] = porous[self._owners]

    def frame(self, stored: Frame) -> Frame:
        """The fields on this grid. Stress moves from cells to nodes; without pores, pore pressure is NaN."""
        points = {name: values[self.source] for name, values in stored.point_data.items()}
        cells = dict(stored.cell_data)
        for name in _SMOOTHED:
            if name in cells:
                points[name] = self._recovery @ cells.pop(name)
        cell_has_pores = self._has_pores[self.grid.cells[:, 0]]
        return Frame(_in_pores(points, self._has_pores), _in_pores(cells, cell_has_pores), stored.joint_data)

    @cached_property
    def _recovery(self) -> Sparse:
        """(points, cells) from the cells' means to the nodes. It gives a linear field exactly, at edges too.

        Each cell's value is carried to its nodes along its slope, and each node takes the mean of its cells.
        """
        shape = (len(self.source), len(self.grid.cells))
        shares = 1 / np.bincount(self._nodes)[self._nodes]
        places = (self._nodes, self._owners)
        mean = sparse.csr_array((shares, places), shape=shape)
        centres = centroids(self.grid)
        reach = self.grid.points[self._nodes] - centres[self._owners]
        recovery = mean
        for axis, slope in enumerate(_slopes(centres, sparse.coo_array(mean.T @ mean))):
            recovery = recovery + sparse.csr_array((shares * reach[:, axis], places), shape=shape) @ slope
        return recovery


def material_grid(grid: Grid, regions: Sequence[str], inputs: Inputs) -> MaterialGrid:
    """That of a stored grid. A region that the inputs do not name counts as a porous material of its own."""
    region = grid.cell_data.get("region", np.zeros(len(grid.cells), dtype=np.int64))
    material = np.arange(region.max() + 1)
    porous = np.ones(len(material), dtype=bool)
    first_region: dict[str, int] = {}
    for number, name in enumerate(regions[: len(material)]):
        if (made_of := inputs.value(f"regions.{name}", "material")) is not None:
            material[number] = first_region.setdefault(made_of, number)
            porous[number] = inputs.value(f"materials.{made_of}", "porosity") is not None
    return MaterialGrid(grid, material[region], porous[region])


def centroids(grid: Grid) -> Floats:
    """(cells, 2) the centre of each cell's area, with its sides taken as straight."""
    is_triangle = grid.cells[:, -1] < 0
    corners = grid.points[grid.cells[:, :4]]
    corners[is_triangle, 3] = corners[is_triangle, 0]
    halves = corners[:, [[0, 1, 2], [0, 2, 3]]]
    areas = np.abs(np.linalg.det(halves[:, :, 1:] - halves[:, :, :1]))
    return np.asarray(np.einsum("ch,chx->cx", areas, halves.mean(axis=2)) / areas.sum(axis=1)[:, None])


def _slopes(centres: Floats, touching: sparse.coo_array) -> list[Sparse]:
    """For x and y, (cells, cells) each cell's slope by least squares through the cells that touch it."""
    is_pair = touching.row != touching.col
    cell = touching.row[is_pair]
    other = touching.col[is_pair]
    offsets = centres[other] - centres[cell]
    weighted = offsets / (offsets**2).sum(axis=1, keepdims=True)
    spread = np.zeros((len(centres), 2, 2))
    np.add.at(spread, cell, weighted[:, :, None] * offsets[:, None, :])
    inverse = np.linalg.pinv(spread, rtol=_LEAST_SPREAD, hermitian=True)
    weights = np.einsum("pij,pj->ip", inverse[cell], weighted)
    places = (np.tile(cell, 2), np.concatenate([other, cell]))
    return [
        sparse.csr_array((np.concatenate([each, -each]), places), shape=touching.shape) for each in weights
    ]


def _in_pores(fields: dict[str, Array], has_pores: Bools) -> dict[str, Array]:
    return {
        name: np.where(has_pores, values, np.nan) if "pore_pressure" in name else values
        for name, values in fields.items()
    }
