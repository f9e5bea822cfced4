"""Turn what a file lists into a mesh: each cell once, quadratic and anticlockwise, with named groups."""

from dataclasses import replace

import numpy as np

from meshes.mesh import Floats, Ints, Mesh, MeshError
from meshes.readers.listing import Listing
from meshes.readers.soundness import refuse_loose_parts, refuse_tangles, signs_of_a_cut
from meshes.shapes import LARGEST_COORDINATE, extent, place
from meshes.topology import Flags, all_faces, drop_stray_nodes, faces_between, pair_keys, promote

_REVERSED = np.array([[0, 2, 1, 5, 4, 3, 6, 7, 8], [0, 3, 2, 1, 7, 6, 5, 4, 8]])


def build_mesh(listing: Listing) -> Mesh:
    """The checked mesh of a listing, in the file's unit."""
    if not listing.cell_count:
        raise MeshError(
            "it holds no triangles or quadrilaterals; "
            "in gmsh, mesh in 2D and put the surfaces in a physical group"
        )
    cells, is_quadrilateral, cell_number = _distinct_cells(listing.blocks)
    points, cells, node_number = drop_stray_nodes(listing.points, cells)
    listed_nodes = len(points)
    points, cells = promote(_in_plane(points), cells, is_quadrilateral)
    mesh = Mesh(points, cells, _regions(listing, cell_number), {}, np.arange(len(points)))
    turned = np.take_along_axis(cells, _REVERSED[is_quadrilateral.astype(int)], axis=1)
    mesh = replace(mesh, cells=np.where(mesh.cell_areas()[:, None] < 0, turned, cells))
    refuse_tangles(mesh)
    refuse_loose_parts(mesh)
    _account_for_losses(listing, mesh, node_number)
    edges = _edges_of_lines(mesh, listing, node_number)
    for name, nodes in listing.node_sets.items():
        faces = _faces_of_nodes(mesh, np.isin(np.arange(len(points)), node_number[nodes]), listed_nodes)
        _add_node_edge(mesh, listing, edges, name, faces)
    return replace(mesh, edges=edges, warnings=tuple(listing.warnings), notes=tuple(listing.notes))


def _account_for_losses(listing: Listing, mesh: Mesh, node_number: Ints) -> None:
    if repeats := listing.cell_count - len(mesh.cells):
        listing.notes.append(f"{repeats} listings of cells are repeats; each cell counts once")
    strays = np.setdiff1d(np.flatnonzero(node_number < 0), listing.accounted_for)
    if listing.has_no_end_mark:
        listing.warnings += signs_of_a_cut(mesh, listing.points[strays, :2])
    if len(strays):
        listing.notes.append(f"{len(strays)} nodes belong to no cell, and are left out")


def _add_node_edge(mesh: Mesh, listing: Listing, edges: dict[str, Ints], name: str, faces: Ints) -> None:
    if not len(faces):
        if name not in edges and name not in mesh.regions:
            listing.notes.append(f"the node set {name} traces no edge, and is left out")
    elif name not in edges:
        edges[name] = faces
    elif set(mesh.face_nodes(faces)[:, 2]) != set(mesh.face_nodes(edges[name])[:, 2]):
        edges[f"{name}.nodes"] = faces
        listing.warnings.append(f"{name} is another edge, so that of the node set is called {name}.nodes")


def _distinct_cells(blocks: list[Ints]) -> tuple[Ints, Flags, Ints]:
    """Each cell once, whether it is a quadrilateral, and the new number of each listed cell."""
    cells = np.vstack(
        [np.pad(block, [(0, 0), (0, 9 - block.shape[1])], constant_values=-1) for block in blocks]
    )
    is_quadrilateral = np.isin((cells >= 0).sum(axis=1), (4, 8, 9))
    for side in range(4):  # some programs write a triangle as a quadrilateral with a side of no length
        collapsed = is_quadrilateral & (cells[:, side] == cells[:, (side + 1) % 4])
        others = (side + np.arange(1, 4)) % 4
        cells[collapsed, :6] = cells[collapsed][:, np.r_[others, others + 4]]
        cells[collapsed, 6:] = -1
        is_quadrilateral &= ~collapsed
    _, first, same = np.unique(np.sort(cells, axis=1), axis=0, return_index=True, return_inverse=True)
    kept = np.sort(first)
    return cells[kept], is_quadrilateral[kept], np.searchsorted(kept, first[same])


def _in_plane(points: Floats) -> Floats:
    for point in points[~(np.abs(points) < LARGEST_COORDINATE).all(axis=1)][:1]:
        raise MeshError(f"a node lies at {tuple(point.tolist())}; coordinates must be finite numbers")
    is_flat = np.ptp(points, axis=0) <= 1e-6 * extent(points)
    if is_flat[2]:
        return points[:, :2]
    if is_flat.any():
        plane = "x-z" if is_flat[1] else "y-z"
        raise MeshError(f"the mesh lies in the {plane} plane; turn it into the x-y plane, with y upward")
    low = points[points[:, 2].argmin()]
    high = points[points[:, 2].argmax()]
    raise MeshError(
        f"the mesh is not plane: z is {low[2]:g} at {place(low)} and {high[2]:g} at {place(high)}; "
        "a section lies in the x-y plane"
    )


def _regions(listing: Listing, number: Ints) -> dict[str, Ints]:
    """The file's groups, and one more for the cells that they leave out."""
    regions = {
        name: np.unique(number[np.concatenate(parts)])
        for name, parts in listing.regions.items()
        if any(map(len, parts))
    }
    if not regions:
        return {"domain": np.unique(number)}
    if len(rest := np.setdiff1d(number, np.concatenate(list(regions.values())))):
        name = "ungrouped"
        while name in regions:
            name += "_"
        regions[name] = rest
    return regions


def _edges_of_lines(mesh: Mesh, listing: Listing, number: Ints) -> dict[str, Ints]:
    """The faces under each group of lines. One that follows no cell, such as a tie rod, is left out."""
    listed = {name: np.vstack(parts) for name, parts in listing.lines.items()}
    edges = faces_between(mesh, {name: number[ends] for name, ends in listed.items()})
    for name, faces in edges.items():
        is_face = np.isin(pair_keys(number[listed[name]]), pair_keys(mesh.face_nodes(faces)[:, :2]))
        if is_face.any() and not is_face.all():
            start, end = listing.points[listed[name][is_face.argmin()]]
            raise MeshError(
                f"edge {name!r} leaves the cells between {place(start)} and {place(end)}; in gmsh, "
                "embed the curve in its surface, and put every surface in a physical group"
            )
        if not len(faces):
            listing.warnings.append(f"the lines of {name} follow no side of a cell, and are left out")
    return {name: faces for name, faces in edges.items() if len(faces)}


def _faces_of_nodes(mesh: Mesh, in_set: Flags, listed_nodes: int) -> Ints:
    """The faces that a node set traces; none if it is the nodes of an area."""
    allowed = in_set | (np.arange(len(in_set)) >= listed_nodes)  # no set holds a node that was added
    covered = mesh.cells[(allowed[mesh.cells] | (mesh.cells < 0)).all(axis=1)]
    if np.isin(np.flatnonzero(in_set), covered).all():
        return np.empty((0, 2), dtype=np.int64)
    faces = all_faces(mesh.is_quadrilateral)
    faces = faces[allowed[mesh.face_nodes(faces)].all(axis=1)]
    nodes = mesh.face_nodes(faces)
    _, first, side, uses = np.unique(nodes[:, 2], return_index=True, return_inverse=True, return_counts=True)
    ends = nodes[:, :2]
    is_inner = uses[side] == 2
    # Where the set turns a corner, a linear cell's side may cut across, between two of its nodes.
    branches = np.bincount(ends[first].ravel(), minlength=len(in_set))[ends] > 2
    cuts_across = branches.all(axis=1) | np.isin(ends, ends[~is_inner]).all(axis=1)
    return np.asarray(faces[~(is_inner & cuts_across & (nodes[:, 2] >= listed_nodes))])
