"""Faces and nodes of a mesh: promotion to quadratic cells, and finding faces."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from meshes.mesh import SIDE_NODES, Floats, Ints, Mesh
from meshes.shapes import extent

Flags = NDArray[np.bool_]


def all_faces(is_quadrilateral: Flags) -> Ints:
    """(faces, 2) every side of every cell."""
    return np.argwhere(SIDE_NODES[is_quadrilateral.astype(int), :, 0] >= 0)


def face_slots(is_quadrilateral: Flags, faces: Ints) -> Ints:
    """(faces, 3) where the start, end and middle node of each face lie in the flattened cell table."""
    cell, side = faces.T
    return np.asarray(9 * cell[:, None] + SIDE_NODES[is_quadrilateral[cell].astype(int), side])


def pair_keys(pairs: Ints) -> Ints:
    """One number for each pair of nodes, whichever comes first."""
    return np.asarray(pairs.min(axis=1) << 32 | pairs.max(axis=1))


def promote(points: Floats, cells: Ints, is_quadrilateral: Flags) -> tuple[Floats, Ints]:
    """Add the mid-side and centre nodes that cells lack (-1), without changing their shape.

    A linear cell takes the mid-side node of a quadratic neighbour.
    """
    cells = cells.copy()
    slots = face_slots(is_quadrilateral, all_faces(is_quadrilateral))
    nodes = cells.flat[slots]
    _, first, side = np.unique(pair_keys(nodes[:, :2]), return_index=True, return_inverse=True)
    middle = np.full(len(first), -1)
    np.maximum.at(middle, side, nodes[:, 2])
    missing = middle < 0
    middle[missing] = len(points) + np.arange(missing.sum())
    points = np.vstack([points, points[nodes[first[missing], :2]].mean(axis=1)])
    cells.flat[slots[:, 2]] = np.where(nodes[:, 2] < 0, middle[side], nodes[:, 2])

    hollow = is_quadrilateral & (cells[:, 8] < 0)
    # Where the eight-node shape functions put the centre.
    centres = points[cells[hollow, 4:8]].sum(axis=1) / 2 - points[cells[hollow, :4]].sum(axis=1) / 4
    cells[hollow, 8] = len(points) + np.arange(len(centres))
    return np.vstack([points, centres]), cells


def faces_between(mesh: Mesh, groups: dict[str, Ints]) -> dict[str, Ints]:
    """For each named list of (pairs, 2) corner nodes, the faces that join them."""
    faces = all_faces(mesh.is_quadrilateral)
    keys = pair_keys(mesh.face_nodes(faces)[:, :2])
    return {name: faces[np.isin(keys, pair_keys(pairs))] for name, pairs in groups.items()}


def on_bounding_box(outline: Floats) -> dict[str, Flags]:
    """Which of the (pieces, points, 2) of an outline lie on each side of its box; bare sides are left out."""
    points = outline.reshape(-1, 2)
    (left, bottom) = points.min(axis=0)
    (right, top) = points.max(axis=0)
    lines = {"left": (0, left), "right": (0, right), "bottom": (1, bottom), "top": (1, top)}
    tolerance = 1e-6 * extent(points)  # mesh files often hold seven digits
    runs = np.ptp(outline, axis=1)
    sides = {
        name: (np.abs(outline[:, :, axis] - at) <= tolerance).all(axis=1) & (runs.argmin(axis=1) == axis)
        for name, (axis, at) in lines.items()
    }
    return {name: on for name, on in sides.items() if on.any()}


def name_bounding_box(mesh: Mesh) -> Mesh:
    """Add the edges `left`, `right`, `bottom` and `top`, unless the mesh uses those names."""
    outline = np.argwhere(mesh.neighbours() == -1)
    sides = on_bounding_box(mesh.points[mesh.face_nodes(outline)])
    added = {name: outline[on] for name, on in sides.items() if name not in mesh.edges}
    return replace(mesh, edges={**mesh.edges, **added})


def drop_stray_nodes(points: Floats, cells: Ints) -> tuple[Floats, Ints, Ints]:
    """The points that cells use, the renumbered cells, and the new number of each old node, or -1."""
    used = np.unique(cells[cells >= 0])
    number = np.full(len(points), -1)
    number[used] = np.arange(len(used))
    return points[used], np.where(cells < 0, -1, number[cells]), number
