"""Name the faces of an existing mesh by the polylines that run along them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely

from meshes.mesh import Floats, Ints, Mesh, MeshError
from meshes.network import lengths
from meshes.shapes import Polyline, checked_polyline, extent, place, rounding
from meshes.topology import all_faces


def name_edges(mesh: Mesh, edges: Mapping[str, Polyline]) -> Mesh:
    """Add named edges to a mesh, or replace those of the same names.

    Args:
        mesh: as it was made or read.
        edges: polylines, m, by name.

    Raises:
        MeshError: unless each polyline runs from corner node to corner node along faces, all the way.
    """
    faces = all_faces(mesh.is_quadrilateral)
    chords = mesh.points[mesh.face_nodes(faces)[:, :2]]
    named = {
        name: faces[_chords_under(checked_polyline(line, f"edge {name!r}"), chords, name)]
        for name, line in edges.items()
    }
    return replace(mesh, edges={**mesh.edges, **named})


def _chords_under(points: Floats, chords: Floats, name: str) -> Ints:
    line = shapely.LineString(points)
    reach = max(float(rounding(np.array(line.length))), 1e-6 * extent(chords.reshape(-1, 2)))
    near = np.flatnonzero(shapely.contains_xy(line.buffer(reach), *chords.mean(axis=1).T))
    misses = shapely.distance(line, shapely.points(chords[near])).max(axis=1)
    under = near[misses <= np.minimum(reach, 0.05 * lengths(chords[near]))]
    bare = line.difference(shapely.MultiLineString(list(chords[under])).buffer(2 * reach))
    if not bare.is_empty:
        at = shapely.get_coordinates(bare)[0]
        corners = chords[:, 0]
        nearest = corners[np.linalg.norm(corners - at, axis=1).argmin()]
        raise MeshError(
            f"edge {name!r} leaves the faces of the mesh at {place(at)}, near the node at {place(nearest)}; "
            "on an imported mesh it must run along the sides of cells, from corner to corner"
        )
    return np.asarray(under)
