"""Part a mesh along its joints, by copying nodes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from meshes.mesh import Ints, Mesh, MeshError, Seam
from meshes.shapes import place, unknown_name
from meshes.topology import Flags, all_faces, face_slots

_PLUMB = 1e-6  # the largest run over rise of a vertical face


@dataclass(frozen=True)
class Between:
    """A joint wherever region `a`, which is side A, touches any of the `others`."""

    a: str
    others: tuple[str, ...]


@dataclass(frozen=True)
class Along:
    """A joint on an edge inside the mesh. Side A is above each face, or on the -x side of a vertical one."""

    edge: str


def split(mesh: Mesh, joints: Mapping[str, Between | Along], parted: Ints | None = None) -> Mesh:
    """Give each node one copy for each fan of cells round it that joints separate.

    That makes three nodes where three joints meet, and leaves one at a buried tip. Cells that touch only
    at a point are parted too, since a point can carry no force. Copies are appended; cells and faces keep
    their numbers.

    Args:
        mesh: as it was made or read.
        joints: where each lies, by name.
        parted: (faces, 2) further faces to part, for plates. A joint may run on the outline there.
    """
    if mesh.seams:
        raise MeshError("the mesh is split already; split it once, along all its joints")
    pairs = _facing_pairs(mesh)
    plated = mesh.face_nodes(pairs[:0, 0] if parted is None else parted)[:, 2]
    is_parted = np.isin(mesh.face_nodes(pairs[:, 0])[:, 2], plated)
    names = list(joints)
    claimed_by = np.full(len(pairs), -1)
    seams = {}
    for index, (name, joint) in enumerate(joints.items()):
        try:
            is_a = (
                _between(mesh, pairs, joint)
                if isinstance(joint, Between)
                else _along(mesh, pairs, joint, plated)
            )
        except MeshError as error:
            raise MeshError(f"joint {name!r}: {error}") from None
        pair, side = np.nonzero(is_a)
        for taken in pair[claimed_by[pair] >= 0][:1]:
            raise MeshError(
                f"joints {names[claimed_by[taken]]!r} and {name!r} both claim the face at "
                f"{_middle(mesh, pairs[taken, 0])}; a face can belong to one joint"
            )
        claimed_by[pair] = index
        seams[name] = Seam(pairs[pair, side], pairs[pair, 1 - side])
    return replace(_copy_nodes(mesh, pairs[(claimed_by < 0) & ~is_parted]), seams=seams)


def _facing_pairs(mesh: Mesh) -> Ints:
    """(pairs, 2, 2) the two faces of every side that two cells share."""
    faces = all_faces(mesh.is_quadrilateral)
    middle = mesh.face_nodes(faces)[:, 2]
    order = np.argsort(middle, kind="stable")
    shared = np.flatnonzero(np.diff(middle[order]) == 0)
    return faces[np.column_stack([order[shared], order[shared + 1]])]


def _between(mesh: Mesh, pairs: Ints, joint: Between) -> Flags:
    """(pairs, 2) true for the faces of side A."""
    if not joint.others:
        raise MeshError(f"name at least one region for {joint.a!r} to lie against")
    in_a = _members(mesh, joint.a)
    is_a = np.zeros((len(pairs), 2), dtype=bool)
    for other in joint.others:
        in_other = _members(mesh, other)
        if (in_a & in_other).any():
            raise MeshError(f"regions {joint.a!r} and {other!r} share cells, so no joint can part them")
        touching = in_a[pairs[:, :, 0]] & in_other[pairs[:, ::-1, 0]]
        if not touching.any():
            raise MeshError(f"regions {joint.a!r} and {other!r} do not touch along any length")
        is_a |= touching
    return is_a


def _members(mesh: Mesh, region: str) -> Flags:
    if region not in mesh.regions:
        raise unknown_name("region", region, mesh.regions)
    members = np.zeros(len(mesh.cells), dtype=bool)
    members[mesh.regions[region]] = True
    return members


def _along(mesh: Mesh, pairs: Ints, joint: Along, plated: Ints) -> Flags:
    """(pairs, 2) true for the faces of side A."""
    if joint.edge not in mesh.edges:
        raise unknown_name("edge", joint.edge, mesh.edges)
    faces = mesh.edges[joint.edge]
    middles = mesh.face_nodes(faces)[:, 2]
    start, end, middle = mesh.face_nodes(pairs[:, 0]).T
    for face in faces[~np.isin(middles, np.r_[middle, plated])][:1]:
        raise MeshError(
            f"edge {joint.edge!r} runs on the outline at {_middle(mesh, face)}; "
            "a joint needs cells on both sides"
        )
    run, rise = (mesh.points[end] - mesh.points[start]).T
    first_is_a = np.where(np.abs(run) <= _PLUMB * np.abs(rise), rise, run) > 0  # its cell is on its left
    on_edge = np.isin(middle, middles)
    return np.column_stack([on_edge & first_is_a, on_edge & ~first_is_a])


def _middle(mesh: Mesh, face: Ints) -> str:
    return place(mesh.points[mesh.face_nodes(face[None])[0, 2]])


def _copy_nodes(mesh: Mesh, bonded: Ints) -> Mesh:
    """Make one node of each set of places in the cell table that bonded faces tie together."""
    one = face_slots(mesh.is_quadrilateral, bonded[:, 0]).ravel()
    other = face_slots(mesh.is_quadrilateral, bonded[:, 1])[:, [1, 0, 2]].ravel()
    ties = coo_array((np.ones(len(one), dtype=bool), (one, other)), shape=(mesh.cells.size,) * 2)
    slots = np.flatnonzero(mesh.cells >= 0)
    _, first, fan = np.unique(
        connected_components(ties, directed=False)[1][slots], return_index=True, return_inverse=True
    )
    node = mesh.cells.flat[slots[first]]
    is_copy = np.ones(len(node), dtype=bool)
    is_copy[np.unique(node, return_index=True)[1]] = False
    copied = node[is_copy]
    node[is_copy] = len(mesh.points) + np.arange(len(copied))
    cells = mesh.cells.copy()
    cells.flat[slots] = node[fan]
    return replace(
        mesh,
        points=np.vstack([mesh.points, mesh.points[copied]]),
        cells=cells,
        origin=np.r_[mesh.origin, mesh.origin[copied]],
    )
