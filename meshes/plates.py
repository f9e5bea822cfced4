"""Lay plates on a mesh: nodes of their own, joints on both their faces, and a seam that water cannot pass."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from meshes.mesh import Floats, Ints, Mesh, MeshError, Seam, Strips
from meshes.network import merge
from meshes.shapes import Polyline, checked_polyline, coincidence, place, rounding, unknown_name
from meshes.splitting import Along, Between, split

_LEAST_STRIPS = 8


@dataclass(frozen=True)
class PlateLine:
    """Where a plate lies.

    Attributes:
        edge: the name of the faces that it covers. The mesh has none if the plate is clear of it.
        line: the edge as it was drawn, which may run on outside the mesh; None for the faces alone.
        is_sealed: water cannot pass it.
    """

    edge: str
    line: Polyline | None
    is_sealed: bool


def split_with_plates(
    whole: Mesh,
    joints: Mapping[str, Between | Along],
    plates: Mapping[str, PlateLine],
    marks: Sequence[Sequence[float]] = (),
) -> Mesh:
    """Part a mesh along its joints and its plates, and append the plates' nodes, which belong to no cell.

    Plates that meet share a node. Where a joint lies on a plate, it is between the plate and each cell.

    Args:
        whole: as it was made or read.
        marks: points at which a plate outside the mesh needs a node.
    """
    if not plates:
        return split(whole, joints)
    lines = {name: _oriented_line(whole, name, plate) for name, plate in plates.items()}
    ends = [point for line in lines.values() for point in shapely.get_coordinates(line)]
    laid = {name: _lay(whole, plate.edge, lines[name], [*marks, *ends]) for name, plate in plates.items()}
    mesh = split(whole, joints, parted=_faces_of([faces for _, faces in laid.values()]))
    sealed = _faces_of([laid[name][1] for name, plate in plates.items() if plate.is_sealed])
    mesh = _with_own_nodes(replace(mesh, water_origin=_water_origin(whole, mesh, sealed)), laid)
    seams = {name: _on_both_faces(mesh, mesh.seams[name], joint) for name, joint in joints.items()}
    return replace(mesh, seams=seams)


def _oriented_line(mesh: Mesh, name: str, plate: PlateLine) -> shapely.LineString:
    """A wall runs from its top down, and a slab toward +x, whichever way they were drawn."""
    line: BaseGeometry
    if plate.line is not None:
        line = shapely.LineString(checked_polyline(plate.line, f"edge {plate.edge!r}"))
    elif plate.edge not in mesh.edges:
        raise MeshError(f"plate {name!r}: {unknown_name('edge', plate.edge, mesh.edges)}")
    else:
        nodes = mesh.face_nodes(mesh.edges[plate.edge])
        nodes = nodes[np.unique(nodes[:, 2], return_index=True)[1]]
        line = shapely.line_merge(shapely.MultiLineString(list(mesh.points[nodes[:, [0, 2, 1]]])))
    points = shapely.get_coordinates(line)
    if not isinstance(line, shapely.LineString) or not line.is_simple:
        raise MeshError(
            f"plate {name!r}: edge {plate.edge!r}, from {place(points[0])}, has a gap or a branch, or "
            "crosses itself; give each unbroken line a plate of its own"
        )
    run, rise = points[-1] - points[0]
    is_forward = rise < 0 if abs(rise) > abs(run) else run >= 0
    return line if is_forward else shapely.LineString(points[::-1])


def _lay(
    mesh: Mesh, edge: str, line: shapely.LineString, marks: Sequence[Sequence[float]]
) -> tuple[Floats, Ints]:
    """The (strips, 3, 2) start, end and middle of each strip in order, and its faces as in `Strips`."""
    faces = mesh.edges.get(edge, np.zeros((0, 2), dtype=np.int64))
    nodes = mesh.face_nodes(faces)
    corners = mesh.points[nodes]
    middle = _distances(line, corners[:, 2])
    # The quarter point tells the direction even on a closed line, whose ends are one point.
    is_forward = _distances(line, (corners[:, 0] + corners[:, 2]) / 2) < middle
    corners = np.where(is_forward[:, None, None], corners, corners[:, [1, 0, 2]])
    _, first, strip = np.unique(nodes[:, 2], return_index=True, return_inverse=True)
    sides = np.full((len(first), 2, 2), -1)
    sides[strip, is_forward.astype(int)] = faces
    covered = corners[first][np.argsort(middle[first])]
    free = np.reshape(list(_free_strips(line, covered, marks)), (-1, 3, 2))
    corners = np.concatenate([corners[first], free])
    sides = np.concatenate([sides, np.full((len(free), 2, 2), -1)])
    order = np.argsort(_distances(line, corners[:, 2]))
    return corners[order], sides[order]


def _free_strips(
    line: shapely.LineString, covered: Floats, marks: Sequence[Sequence[float]]
) -> Iterator[list[Floats]]:
    """Strips for the parts of the line that lie on no face, as long as those that do."""
    reach = float(rounding(np.array(line.length)))
    size = line.length / _LEAST_STRIPS
    if len(covered):
        size = min(size, float(np.median(np.linalg.norm(covered[:, 1] - covered[:, 0], axis=1))))
    drawn = shapely.get_coordinates(line)
    lengths = np.linalg.norm(covered[:, 1] - covered[:, 0], axis=1)
    middles = _distances(line, covered[:, 2])
    starts = zip([0.0, *(middles + lengths / 2)], [drawn[0], *covered[:, 1]], strict=True)
    ends = zip([*(middles - lengths / 2), line.length], [*covered[:, 0], drawn[-1]], strict=True)
    on_line = np.array([mark for mark in marks if line.distance(shapely.Point(mark)) <= reach])
    stops = np.unique(_distances(line, on_line))
    stops = stops[np.r_[True, np.diff(stops) > reach]]
    for (first, start), (last, end) in zip(starts, ends, strict=True):
        if last - first <= reach or (len(covered) and (start == end).all()):
            continue
        inner = stops[(stops > first + reach) & (stops < last - reach)]
        corners = [start, *shapely.get_coordinates(shapely.line_interpolate_point(line, inner)), end]
        for one, other in pairwise(corners):
            count = math.ceil(float(np.linalg.norm(other - one)) / size - 1e-6)
            yield from ([a, b, (a + b) / 2] for a, b in pairwise(np.linspace(one, other, count + 1)))


def _distances(line: shapely.LineString, points: Floats) -> Floats:
    return np.asarray(shapely.line_locate_point(line, shapely.points(points)), dtype=float)


def _faces_of(sides: Sequence[Ints]) -> Ints:
    faces = np.concatenate([np.zeros((0, 2), dtype=np.int64), *(each.reshape(-1, 2) for each in sides)])
    return faces[faces[:, 0] >= 0]


def _water_origin(whole: Mesh, mesh: Mesh, sealed: Ints) -> Ints:
    """(nodes,) the first of the copies of each node that no sealed plate parts from it."""
    used = mesh.cells >= 0
    pool = np.zeros(len(mesh.points), dtype=np.int64)
    pool[mesh.cells[used]] = split(whole, {}, parted=sealed).cells[used]
    _, first, label = np.unique(pool, return_index=True, return_inverse=True)
    return np.where(np.isin(mesh.origin, whole.face_nodes(sealed)), first[label], mesh.origin)


def _with_own_nodes(mesh: Mesh, laid: Mapping[str, tuple[Floats, Ints]]) -> Mesh:
    corners = np.concatenate([each for each, _ in laid.values()])
    faces = np.concatenate([each for _, each in laid.values()])
    points, numbers = merge(np.empty((0, 2)), corners.reshape(-1, 2), coincidence(mesh.points))
    nodes = len(mesh.points) + numbers.reshape(-1, 3)
    owners = np.repeat(list(laid), [len(each) for each, _ in laid.values()])
    order = np.argsort(nodes[:, 2], kind="stable")
    for at in np.flatnonzero(np.diff(nodes[order, 2]) == 0)[:1]:
        one, other = owners[order[at : at + 2]]
        raise MeshError(f"plates '{one}' and '{other}' overlap at {place(corners[order[at], 2])}")
    own = len(mesh.points) + np.arange(len(points))
    origin = np.r_[mesh.origin, own]
    beside = Strips(nodes, faces).nodes_beside(mesh)
    origin[np.stack([nodes, nodes], axis=1)[beside >= 0]] = mesh.origin[beside[beside >= 0]]
    return replace(
        mesh,
        points=np.vstack([mesh.points, points]),
        origin=origin,
        water_origin=np.r_[mesh.pressure_owner, own],
        plates={name: Strips(nodes[owners == name], faces[owners == name]) for name in laid},
    )


def _on_both_faces(mesh: Mesh, seam: Seam, joint: Between | Along) -> Seam:
    """The seam, with each face on a plate as side A of a joint whose side B is the plate."""
    every = Strips.joined(mesh.plates.values())
    faces = mesh.edges[joint.edge] if isinstance(joint, Along) else np.vstack([seam.faces_a, seam.faces_b])
    keys = every.faces @ [4, 1]
    strip, side = np.nonzero(np.isin(keys, faces @ [4, 1]))
    is_plain = ~np.isin(seam.faces_a @ [4, 1], keys)
    beside = every.faces[strip, side]
    return Seam(
        np.vstack([seam.faces_a[is_plain], beside]),
        np.vstack([seam.faces_b[is_plain], beside]),
        np.r_[np.full(is_plain.sum(), -1), strip],
    )
