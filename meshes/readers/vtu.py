"""VTK's XML unstructured grid, through VTK's own reader."""

from pathlib import Path
from typing import Any

import numpy as np

from meshes.mesh import Ints, MeshError
from meshes.readers.listing import LARGEST_FILE, Listing, damaged, unusable_cell, whole_numbers
from meshes.readers.numbered import add_numbered, group_array

_NODES_OF_CELL = {5: 3, 9: 4, 8: 4, 22: 6, 23: 8, 28: 9}
_NODES_OF_LINE = {3: 2, 21: 3}
_VERTICES = (1, 2)
_PIXEL = 8  # a quadrilateral whose nodes are in rows
_POLYGON = 7
_LAGRANGE_TRIANGLE = 69
_LAGRANGE_QUADRILATERAL = 70
# Types with any number of nodes, where that number makes them one of the above.
_ALIASES = {
    (_POLYGON, 3): 5,
    (_POLYGON, 4): 9,
    (_LAGRANGE_TRIANGLE, 3): 5,
    (_LAGRANGE_TRIANGLE, 6): 22,
    (_LAGRANGE_QUADRILATERAL, 4): 9,
    (_LAGRANGE_QUADRILATERAL, 9): 28,
}
_SOLID_TYPES = frozenset({*range(10, 17), *range(24, 28), 29, 31, 32, 33, 42, *range(71, 75)})
_MOST_ITEMS = LARGEST_FILE // 24  # points or cells: VTK makes room for all that a file announces


def read_vtu(path: Path) -> Listing:
    """List the points and cells of a VTU file, grouped by a cell array such as `MaterialIDs`."""
    try:
        return _listing(_grid(path))
    except MeshError:
        raise
    except ValueError as error:
        raise damaged(error) from error


def _grid(path: Path) -> Any:
    from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    if b"</VTKFile>" not in path.read_bytes()[-200:]:
        raise ValueError("it has no end")
    complaints = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(complaints)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    if max(reader.GetNumberOfPoints(), reader.GetNumberOfCells()) > _MOST_ITEMS:
        raise ValueError(f"it announces more than the limit of {_MOST_ITEMS:,} points or cells")
    reader.Update()
    lines = complaints.GetOutput().splitlines()
    if lines or reader.GetOutput().GetPoints() is None:
        raise ValueError(next((line.partition("): ")[2] for line in lines if "): " in line), "it is empty"))
    return reader.GetOutput()


def _listing(grid: Any) -> Listing:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    listing = Listing(vtk_to_numpy(grid.GetPoints().GetData()).astype(np.float64))
    if not grid.GetNumberOfCells():
        return listing
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).astype(np.int64)
    starts = vtk_to_numpy(grid.GetCells().GetOffsetsArray()).astype(np.int64)
    types = np.array([grid.GetCellType(cell) for cell in range(grid.GetNumberOfCells())])
    counts = np.diff(starts)
    if (counts < 1).any() or ((nodes < 0) | (nodes >= len(listing.points))).any():
        raise ValueError("a cell uses a point that is not listed")
    data = grid.GetCellData()
    name = group_array(filter(None, map(data.GetArrayName, range(data.GetNumberOfArrays()))), listing)
    groups = None if name is None else whole_numbers(vtk_to_numpy(data.GetArray(name))).reshape(len(types))
    for (alias, count), kind in _ALIASES.items():
        types[(types == alias) & (counts == count)] = kind
    for group in np.unique(groups) if groups is not None else ():
        listing.regions[f"region_{group}"] = []  # so that they come in order of number
    if vertices := np.isin(types, _VERTICES).sum():
        listing.notes.append(f"{vertices} vertex cells are left out")
    for kind in np.setdiff1d(types, _VERTICES).tolist():
        chosen = np.flatnonzero(types == kind)
        block = _block(listing, kind, nodes, starts[chosen], counts[chosen])
        members = listing.add_cells(block) if kind in _NODES_OF_CELL else block[:, :2]
        if groups is not None:
            add_numbered(listing, members, groups[chosen])
        elif members.ndim == 2:
            listing.notes.append(f"{len(members)} line cells are in no group, and are left out")
    return listing


def _block(listing: Listing, kind: int, nodes: Ints, starts: Ints, counts: Ints) -> Ints:
    width = (_NODES_OF_CELL | _NODES_OF_LINE).get(kind)
    if width is None:
        raise unusable_cell(f"VTK type {kind}", kind in _SOLID_TYPES, listing.points[nodes[starts[0]]])
    if (counts != width).any():
        raise ValueError(f"a cell of type {kind} does not have {width} points")
    return np.asarray(nodes[starts[:, None] + ([0, 1, 3, 2] if kind == _PIXEL else np.arange(width))])
