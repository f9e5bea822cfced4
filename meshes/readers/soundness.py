"""Checks that imported cells make one sound sheet."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from meshes.mesh import Floats, Mesh, MeshError
from meshes.network import lengths
from meshes.shapes import place
from meshes.topology import all_faces, pair_keys

# Nodes on the unit triangle and the unit square, and the powers of r and s that their shapes span.
_TRIANGLE = np.array([[0, 0], [2, 0], [0, 2], [1, 0], [1, 1], [0, 1]]) / 2
_SQUARE = np.array([[0, 0], [2, 0], [2, 2], [0, 2], [1, 0], [2, 1], [1, 2], [0, 1], [1, 1]]) / 2
_RINGS = np.array([[0, 3, 1, 4, 2, 5, 0, 0], [0, 4, 1, 5, 2, 6, 3, 7]])
_NEXT_TO = 2.0  # of a side of the nearest cell
_SMALL_HOLE = 6  # sides
_CONTACT = 0.01  # of the thinnest cell at a node


def refuse_tangles(mesh: Mesh) -> None:
    """Refuse a cell that is flat or partly inside out, and cells that fold over each other."""
    for chosen, reference in ((~mesh.is_quadrilateral, _TRIANGLE), (mesh.is_quadrilateral, _SQUARE)):
        nodes = mesh.points[mesh.cells[chosen, : len(reference)]]
        local = nodes - nodes[:, :1]
        jacobians = _jacobians(local, reference)
        scale = (local**2).sum(axis=2).max(axis=1)
        mean = jacobians.mean(axis=1)
        # Zero is allowed on a cell's border, as at a straight corner or beside a quarter-point node.
        is_tangled = (mean <= 1e-10 * scale) | (jacobians.min(axis=1) < -1e-4 * mean)
        for cell in np.flatnonzero(chosen)[is_tangled][:1]:
            raise MeshError(
                f"the cell of {_locate(mesh, cell)} is tangled: it is flat, concave or partly inside out; "
                "mesh that place again"
            )
    faces = all_faces(mesh.is_quadrilateral)
    start, end, _ = mesh.face_nodes(faces).T
    _, first, counts = np.unique(start << 32 | end, return_index=True, return_counts=True)
    for cell in faces[first[counts > 1], 0][:1]:
        raise MeshError(f"the mesh is tangled: cells of {_locate(mesh, cell)} overlap; mesh that place again")


def _jacobians(nodes: Floats, reference: Floats) -> Floats:
    """(cells, samples) determinants of the map from the reference cell, on a grid out to its border."""
    powers = 2 * reference
    grid = np.mgrid[0:1:5j, 0:1:5j].reshape(2, -1).T
    samples = grid if len(reference) == len(_SQUARE) else grid[grid.sum(axis=1) <= 1]
    coefficients = np.linalg.inv((reference[:, None] ** powers).prod(axis=2))
    by_r, by_s = (
        powers[:, axis] * (samples[:, None] ** (powers - np.eye(2)[axis]).clip(0)).prod(axis=2) @ coefficients
        for axis in (0, 1)
    )
    x = nodes[..., 0]
    y = nodes[..., 1]
    return np.asarray((x @ by_r.T) * (y @ by_s.T) - (x @ by_s.T) * (y @ by_r.T))


def refuse_loose_parts(mesh: Mesh) -> None:
    """Refuse cells that touch or overlap without sharing nodes, which would act as if cut apart."""
    faces = all_faces(mesh.is_quadrilateral)
    nodes = mesh.face_nodes(faces)
    # A mid-side node belongs to one side, and is nothing else.
    keys = pair_keys(nodes[:, :2])
    _, first, same = np.unique(nodes[:, 2], return_index=True, return_inverse=True)
    is_misused = (keys != keys[first[same]]) | np.isin(nodes[:, 2], nodes[:, :2])
    for cell in faces[is_misused, 0][:1]:
        raise MeshError(f"a mid-side node of {_locate(mesh, cell)} hangs; cells must meet side to side")

    sides = lengths(mesh.points[nodes[:, :2]])
    thickness = np.full(len(mesh.points), np.inf)
    np.minimum.at(thickness, nodes, np.minimum(sides, mesh.cell_areas()[faces[:, 0]] / sides)[:, None])
    on_outline = np.bincount(same)[same] == 1
    outline = nodes[on_outline][:, [2, 0]].ravel()
    owner = faces[on_outline, 0].repeat(2)
    rings = np.take_along_axis(mesh.cells, _RINGS[mesh.is_quadrilateral.astype(int)], axis=1)
    tree = shapely.STRtree(np.asarray(shapely.polygons(mesh.points[rings])))
    dots = np.asarray(shapely.points(mesh.points[outline]))
    dot, cell = tree.query(dots, "dwithin", _CONTACT * thickness[outline])
    for loose in np.flatnonzero((mesh.cells[cell] != outline[dot, None]).all(axis=1))[:1]:
        one = _region(mesh, owner[dot[loose]])
        other = _region(mesh, cell[loose])
        parts = f"two parts of region {one!r}" if one == other else f"regions {one!r} and {other!r}"
        raise MeshError(
            f"{parts} touch or overlap at {place(mesh.points[outline[dot[loose]]])} without sharing nodes; "
            "mesh them as one (in gmsh, with Coherence or BooleanFragments; in Abaqus, seed the instances "
            "so that their nodes coincide), and part them with a joint"
        )


def signs_of_a_cut(mesh: Mesh, strays: Floats) -> list[str]:
    """Refuse a mesh that nodes without cells lie next to, and warn of holes: its last cells may be lost.

    Args:
        strays: (nodes, 2) the file's nodes that are in no cell.
    """
    nodes = mesh.face_nodes(all_faces(mesh.is_quadrilateral))
    sides = mesh.points[nodes[:, :2]]
    strays = strays[np.isfinite(strays).all(axis=1)]
    gaps, nearest = KDTree(sides[:, 0]).query(strays)
    if (gaps <= _NEXT_TO * lengths(sides)[nearest]).any():
        raise MeshError(
            f"the file seems cut short: it ends among its cells, and {len(strays)} nodes have none, one at "
            f"{place(strays[gaps.argmin()])}; export it again, or delete those nodes if it is whole"
        )
    _, first, uses = np.unique(nodes[:, 2], return_index=True, return_counts=True)
    rings = shapely.get_parts(shapely.polygonize(np.asarray(shapely.linestrings(sides[first[uses == 1]]))))
    holes = [ring for ring in rings if len(ring.exterior.coords) <= _SMALL_HOLE + 1]
    middles = mesh.points[mesh.cells[:, :3]].mean(axis=1)
    return [
        f"the mesh has a hole at {place(np.array(hole.centroid.coords[0]))}; is the file cut short?"
        for hole in holes
        if not shapely.contains_xy(hole, *middles.T).any()
    ][:1]


def _region(mesh: Mesh, cell: int) -> str:
    """The smallest region that holds a cell."""
    return min((len(cells), name) for name, cells in mesh.regions.items() if cell in cells)[1]


def _locate(mesh: Mesh, cell: int) -> str:
    nodes = mesh.cells[cell]
    return f"region {_region(mesh, cell)!r} at {place(mesh.points[nodes[nodes >= 0]].mean(axis=0))}"
