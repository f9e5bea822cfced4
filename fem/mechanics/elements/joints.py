"""Joint elements, integrated at their nodes: Gauss points make the tractions of a stiff joint oscillate."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.arrays import Bools, Floats, Ints, Sparse
from fem.mechanics.elements.faces import NODAL_RULE, FacePoints
from fem.mechanics.elements.layout import Layout
from fem.mechanics.elements.operators import diagonal, operator
from meshes.mesh import Seam, Strips

_STRAIGHT = np.cos(np.radians(10))
_VERTICAL = 1e-6


class JointPoints:
    """The pairs of nodes that face each other across the joints.

    Neighbouring faces share a point within a straight piece. At a corner each piece keeps its own point,
    with its own normal.

    Attributes:
        faces_a, faces_b: (faces, 2) the two sides of every joint.
        strips: (faces,) the strip of the plate that is side B, or -1.
        samples: the three nodes of each face of side A.
        point: (3 faces,) the point of each sample.
        joint, piece, node_a, node_b: (points,).
        normals: (points, 2) from B into A, so that opening is positive.
        tangents: (points, 2) toward +x, or +y on a vertical piece.
        slip, opening: (points, slots) the movement of A on B.
    """

    def __init__(self, layout: Layout, seams: Sequence[Seam]) -> None:
        mesh = layout.mesh
        none = np.zeros((0, 2), dtype=np.int64)
        self.faces_a = np.concatenate([none, *(seam.faces_a for seam in seams)])
        self.faces_b = np.concatenate([none, *(seam.faces_b for seam in seams)])
        self.face_joint = np.repeat(np.arange(len(seams)), [len(seam.faces_a) for seam in seams])
        self.samples = FacePoints(layout, self.faces_a, NODAL_RULE)
        nodes_a = self.samples.nodes
        nodes_b = mesh.face_nodes(self.faces_b)[:, [1, 0, 2]]
        strips = (np.full(len(seam.faces_a), -1) if seam.strips is None else seam.strips for seam in seams)
        self.strips: Ints = np.concatenate([none[:, 0], *strips])
        on_plate = self.strips >= 0
        own = Strips.joined(mesh.plates.values()).nodes[self.strips[on_plate]]
        runs_along = mesh.origin[own[:, :1]] == mesh.origin[nodes_a[on_plate, :1]]
        nodes_b[on_plate] = np.where(runs_along, own, own[:, [1, 0, 2]])
        face_piece = _straight_pieces(mesh.origin[nodes_a], self.samples.normals[2::3], self.face_joint)
        keys = np.column_stack([np.repeat(face_piece, 3), nodes_a.ravel(), nodes_b.ravel()])
        unique, first, self.point = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.piece, self.node_a, self.node_b = unique.T
        self.joint = self.face_joint[first // 3]
        self.positions = mesh.points[self.node_a]
        self.gather = operator(self.samples.weights[:, None], self.point[:, None], len(unique)).T.tocsr()
        normals = -(self.gather @ self.samples.normals)
        self.normals = normals / np.hypot(*normals.T)[:, None]
        self.tangents = _oriented_tangents(self.normals, self.piece)
        self.slip, self.opening = (self._across(layout, axis) for axis in (self.tangents, self.normals))

    def __len__(self) -> int:
        return len(self.piece)

    def joined(self, active: Bools, strips: Bools | None = None) -> Bools:
        """(faces,) where both sides are in place, given the cells and the plates' strips that are."""
        has_plate = np.isin(self.strips, [] if strips is None else np.flatnonzero(strips)) | (self.strips < 0)
        return np.asarray(active[self.faces_a[:, 0]] & active[self.faces_b[:, 0]] & has_plate)

    def lengths(self, faces: Bools) -> Floats:
        """(points,) the length of the chosen faces that each point stands for."""
        return np.asarray(self.gather @ np.repeat(faces, 3).astype(float))

    def completion(self, is_hidden: Bools, lengths: Floats) -> Sparse:
        """(points, points) takes the joints' forces to the same, with those of the hidden points filled in.

        At a buried tip, or where a support holds both sides, the force goes round the spring and not through
        it. Its traction is extrapolated from the two other points of its face.
        """
        start, end, middle = self.point.reshape(-1, 3).T
        tip = np.concatenate([start, end])
        far = np.concatenate([end, start])
        middle = np.tile(middle, 2)
        share = np.concatenate([self.samples.weights[0::3], self.samples.weights[1::3]])
        chosen = is_hidden[tip] & ~is_hidden[middle] & (lengths[middle] > 0)
        tip = tip[chosen]
        far = far[chosen]
        middle = middle[chosen]
        share = share[chosen]
        slope = 1.0 * ~is_hidden[far]
        values = np.concatenate([(1 + slope) * share / lengths[middle], -slope * share / lengths[far]])
        places = (np.tile(tip, 2), np.concatenate([middle, far]))
        return diagonal(~is_hidden) + sparse.csr_array((values, places), shape=(len(self),) * 2)

    def _across(self, layout: Layout, directions: Floats) -> Sparse:
        slots = np.hstack([layout.displacement_slots(self.node_a), layout.displacement_slots(self.node_b)])
        return operator(np.hstack([directions, -directions]), slots, layout.size)


def _straight_pieces(nodes: Ints, normals: Floats, joint: Ints) -> Ints:
    if not len(nodes):
        return joint
    ends = operator(np.ones(2), nodes[:, :2], int(nodes.max()) + 1)
    first, second = (ends @ ends.T).nonzero()
    same = (joint[first] == joint[second]) & ((normals[first] * normals[second]).sum(axis=1) > _STRAIGHT)
    links = sparse.coo_array((np.ones(same.sum()), (first[same], second[same])), shape=(len(nodes),) * 2)
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)


def _oriented_tangents(normals: Floats, piece: Ints) -> Floats:
    tangents = np.column_stack([normals[:, 1], -normals[:, 0]])
    x, y = (np.bincount(piece, component) for component in tangents.T)
    leading = np.where(np.abs(x) > _VERTICAL * np.abs(y), x, y)
    return np.asarray(tangents * np.where(leading < 0, -1, 1)[piece, None])
