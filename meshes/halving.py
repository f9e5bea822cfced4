"""Halve the chosen cells of a mesh. Every old side stays, so the two meshes differ in size alone."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from meshes.mesh import Floats, Ints, Mesh, MeshError
from meshes.topology import Flags, all_faces, drop_stray_nodes, faces_between, promote

_CENTRE = 8
_STRAIGHT = 1e-9  # how far a mid-side node may lie from the middle of its side, over the side's length

# The children of a cell by the sides that are cut, in the cell's own node numbers. Turning gives the rest.
_Patterns = Mapping[tuple[int, ...], list[tuple[int, ...]]]
_OF_A_TRIANGLE: _Patterns = {
    (): [(0, 1, 2)],
    (0,): [(0, 3, 2), (3, 1, 2)],
    (0, 1): [(3, 1, 4), (0, 3, 4, 2)],
    (0, 1, 2): [(0, 3, 8, 5), (3, 1, 4, 8), (8, 4, 2, 5)],
}
_OF_A_QUADRILATERAL: _Patterns = {
    (): [(0, 1, 2, 3)],
    (0,): [(0, 4, 8, 3), (4, 1, 2, 8), (8, 2, 3)],
    (0, 1): [(0, 4, 8, 3), (4, 1, 5, 8), (8, 5, 2, 3)],
    (0, 2): [(0, 4, 6, 3), (4, 1, 2, 6)],
    (0, 1, 2): [(0, 4, 8, 3), (4, 1, 5, 8), (8, 5, 2, 6), (8, 6, 3)],
    (0, 1, 2, 3): [(0, 4, 8, 7), (4, 1, 5, 8), (8, 5, 2, 6), (7, 8, 6, 3)],
}
# Where each node lies in its cell: by shares of a triangle's corners, or along a quadrilateral's two axes.
_IN_A_TRIANGLE = (
    np.array([(6, 0, 0), (0, 6, 0), (0, 0, 6), (3, 3, 0), (0, 3, 3), (3, 0, 3), *[(2, 2, 2)] * 3]) / 6
)
_IN_A_QUADRILATERAL = np.array(
    [(-1.0, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0), (0, 0)]
)


def halve(mesh: Mesh, chosen: Flags, *, periodic: bool = False) -> Mesh:
    """Cut each chosen quadrilateral into four, and each chosen triangle into three quadrilaterals.

    Their neighbours are cut as far as it takes to fit. Regions, edges and curved sides are kept.

    Args:
        mesh: not yet split along joints.
        chosen: (cells,) true for those to halve.
        periodic: cut the edges `left` and `right` alike.
    """
    if mesh.seams:
        raise MeshError("the mesh is split already; halve its cells first")
    is_cut = _cut_sides(mesh, chosen, periodic)
    points, nodes = _with_centres(mesh)
    family = [(cell, child) for cell in range(len(nodes)) for child in _children(mesh.cells[cell], is_cut)]
    parents = np.array([cell for cell, _ in family])
    cells = np.full((len(family), 9), -1)
    for row, (cell, child) in zip(cells, family, strict=True):
        row[: len(child)] = nodes[cell, list(child)]
    points, cells = promote(points, cells, cells[:, 3] >= 0)
    for number in np.flatnonzero(_is_curved(mesh)[parents]):
        cell, child = family[number]
        _follow_curve(mesh.points[mesh.cells[cell][mesh.cells[cell] >= 0]], child, cells[number], points)
    points, cells, renumbered = drop_stray_nodes(points, cells)
    regions = {name: np.flatnonzero(np.isin(parents, own)) for name, own in mesh.regions.items()}
    finer = replace(mesh, points=points, cells=cells, regions=regions, origin=np.arange(len(points)))
    ends = {name: renumbered[_pieces(mesh, faces, is_cut)] for name, faces in mesh.edges.items()}
    return replace(finer, edges=faces_between(finer, ends))


def _cut_sides(mesh: Mesh, chosen: Flags, periodic: bool) -> Flags:
    """(nodes,) true at the middle of each side that is cut."""
    faces = all_faces(mesh.is_quadrilateral)
    is_cut = np.zeros(len(mesh.points), dtype=bool)
    is_cut[mesh.face_nodes(faces[chosen[faces[:, 0]]])[:, 2]] = True
    if periodic:
        sides = [mesh.face_nodes(mesh.edges[name])[:, 2] for name in ("left", "right")]
        twins = np.array([middles[np.argsort(mesh.points[middles, 1])] for middles in sides])
        is_cut[twins] = is_cut[twins].any(axis=0)
    return is_cut


def _with_centres(mesh: Mesh) -> tuple[Floats, Ints]:
    """The points and the cells, with a ninth node in the middle of each triangle."""
    nodes = mesh.cells.copy()
    triangles = np.flatnonzero(~mesh.is_quadrilateral)
    centres = _shape_values(_IN_A_TRIANGLE[[_CENTRE]])[0] @ mesh.points[nodes[triangles, :6]]
    nodes[triangles, _CENTRE] = len(mesh.points) + np.arange(len(triangles))
    return np.vstack([mesh.points, centres]), nodes


def _children(nodes: Ints, is_cut: Flags) -> Iterator[tuple[int, ...]]:
    """The corners of each child of one cell, in that cell's own node numbers."""
    sides = 4 if nodes[_CENTRE] >= 0 else 3
    patterns = _OF_A_QUADRILATERAL if sides == 4 else _OF_A_TRIANGLE
    for turn in range(sides):
        cut = tuple(side for side in range(sides) if is_cut[nodes[sides + (side + turn) % sides]])
        if cut in patterns:
            break
    for child in patterns[cut]:
        yield tuple(n if n == _CENTRE else n // sides * sides + (n + turn) % sides for n in child)


def _pieces(mesh: Mesh, faces: Ints, is_cut: Flags) -> Ints:
    """(pieces, 2) the ends of the faces, or of their halves."""
    nodes = mesh.face_nodes(faces)
    halved = nodes[is_cut[nodes[:, 2]]]
    return np.vstack([nodes[~is_cut[nodes[:, 2]], :2], halved[:, [0, 2]], halved[:, [2, 1]]])


def _is_curved(mesh: Mesh) -> Flags:
    faces = all_faces(mesh.is_quadrilateral)
    nodes = mesh.face_nodes(faces)
    start, end, middle = (mesh.points[nodes[:, place]] for place in range(3))
    is_bent = np.hypot(*((start + end) / 2 - middle).T) > _STRAIGHT * np.hypot(*(end - start).T)
    return np.bincount(faces[:, 0], is_bent) > 0


def _follow_curve(parent: Floats, child: tuple[int, ...], nodes: Ints, points: Floats) -> None:
    """Move a child's mid-side and centre nodes to where its curved parent, of these points, puts them."""
    corners = (_IN_A_QUADRILATERAL if len(parent) == 9 else _IN_A_TRIANGLE)[list(child)]
    places = np.vstack([(corners + np.roll(corners, -1, axis=0)) / 2, corners.mean(axis=0)])
    inner = nodes[nodes >= 0][len(child) :]
    points[inner] = _shape_values(places[: len(inner)]) @ parent


def _shape_values(places: Floats) -> Floats:
    """(places, nodes) the quadratic shape functions of a triangle, given three shares, or a quadrilateral."""
    if places.shape[1] == 3:
        return np.hstack([places * (2 * places - 1), 4 * places * np.roll(places, -1, axis=1)])
    along = places[:, None]
    nodes = _IN_A_QUADRILATERAL
    return np.asarray(np.where(nodes == 0, 1 - along**2, along * (along + nodes) / 2).prod(axis=2))
