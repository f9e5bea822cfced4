"""Mesh a section that is given as polygons."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

import numpy as np
import shapely

from meshes.gmsh_cells import fill_plan, is_column
from meshes.mesh import Floats, Ints, Mesh, MeshError
from meshes.plan import Patch, draw_plan
from meshes.shapes import Polyline, place
from meshes.sizing import count_nodes, refinements
from meshes.topology import drop_stray_nodes, faces_between, promote

_NO_EDGES: Mapping[str, Polyline] = MappingProxyType({})
_BLUNTEST = 165  # degrees, in a quadrilateral


def mesh_polygons(
    regions: Mapping[str, Polyline],
    size: float,
    *,
    edges: Mapping[str, Polyline] = _NO_EDGES,
    refine: Sequence[tuple[str | Polyline, float]] = (),
    cuts: Sequence[Polyline] = (),
    periodic: bool = False,
    quadrilaterals: bool = False,
) -> Mesh:
    """Fill polygons with straight-sided quadratic cells. The same input gives the same mesh.

    Args:
        regions: polygons by name, in either direction. Those that touch share nodes.
        size: the length of a cell's side.
        edges: polylines that the mesh follows and names, where they lie on the section. `left`, `right`,
            `bottom` and `top` name the outline on the bounding box, unless they are given here.
        refine: pairs of an edge and the size on it, which grows by at most 0.15 of the distance.
            The corners of a zone may stand in place of an edge.
        cuts: polylines that the mesh follows without naming them.
        periodic: give the left and right sides nodes at the same heights.
        quadrilaterals: make quadrilaterals, with a few triangles where those do not fit.

    Raises:
        MeshError: for regions that overlap, cross themselves, have no area or leave a hairline gap.
    """
    plan = draw_plan(regions, edges, cuts, periodic)
    is_stacked = quadrilaterals and not refine and is_column(plan, size)
    made = fill_plan(plan, size, [] if is_stacked else refinements(plan, size, refine), quadrilaterals)
    filled = [
        _sound_cells(made.points, corners, patch)
        for corners, patch in zip(made.patches, plan.patches, strict=True)
    ]
    cells = np.pad(np.vstack(filled), [(0, 0), (0, 5)], constant_values=-1)
    points, cells, number = drop_stray_nodes(made.points, cells)
    points, cells = promote(points, cells, cells[:, 3] >= 0)

    owner = np.repeat([patch.region for patch in plan.patches], [len(corners) for corners in filled])
    groups = {name: np.flatnonzero(owner == name) for name in regions}
    mesh = Mesh(points, cells, groups, {}, np.arange(len(points)))
    ends = {name: number[np.vstack([made.lines[line] for line in on])] for name, on in plan.edges.items()}
    return replace(mesh, edges=faces_between(mesh, ends))


def estimate_nodes(
    regions: Mapping[str, Polyline],
    size: float,
    *,
    edges: Mapping[str, Polyline] = _NO_EDGES,
    refine: Sequence[tuple[str | Polyline, float]] = (),
) -> float:
    """How many nodes `mesh_polygons` would make, to about 30 %. It is quick, and checks the same input.

    Args:
        regions: the corners of each, m, by name.
        size: of the largest cells, m.
        edges: polylines, m, by name.
        refine: pairs of an edge's name and the size of the cells on it, m.
    """
    plan = draw_plan(regions, edges)
    return count_nodes(plan, size, refinements(plan, size, refine))


def _sound_cells(points: Floats, corners: Ints, patch: Patch) -> Ints:
    """The cells of a patch, anticlockwise and convex, having checked that they fill it."""
    is_triangle = corners[:, 3] < 0
    turned = np.where(is_triangle[:, None], corners[:, [0, 2, 1, 3]], corners[:, [0, 3, 2, 1]])
    corners = np.where(_areas(points, corners)[:, None] < 0, turned, corners)
    corners = np.vstack([corners[is_triangle], _halve_blunt(points, corners[~is_triangle])])
    areas = _areas(points, corners)
    if (areas <= 0).any() or not np.isclose(areas.sum(), patch.shape.area, rtol=1e-5, atol=0):
        inside = shapely.get_coordinates(patch.shape.representative_point())[0]
        raise MeshError(
            f"gmsh could not fill region {patch.region!r} round {place(inside)} with sound cells; "
            "try a smaller mesh size"
        )
    return corners


def _areas(points: Floats, corners: Ints) -> Floats:
    """Signed areas, as half the cross product of the diagonals."""
    a, b, c, d = points[np.where(corners < 0, corners[:, :1], corners).T]
    (x0, y0) = (c - a).T
    (x1, y1) = (d - b).T
    return np.asarray((x0 * y1 - y0 * x1) / 2)


def _halve_blunt(points: Floats, quadrilaterals: Ints) -> Ints:
    """Make two triangles of each quadrilateral with a nearly straight or concave corner."""
    z = (points @ [1, 1j])[quadrilaterals]
    angles = np.angle((np.roll(z, 1, axis=1) - z) / (np.roll(z, -1, axis=1) - z), deg=True) % 360
    is_blunt = angles.max(axis=1) > _BLUNTEST
    from_worst = (angles[is_blunt].argmax(axis=1)[:, None] + np.arange(4)) % 4
    halves = np.take_along_axis(quadrilaterals[is_blunt], from_worst, axis=1)[:, [0, 1, 2, 0, 2, 3]]
    return np.vstack([quadrilaterals[~is_blunt], np.insert(halves.reshape(-1, 3), 3, -1, axis=1)])
