"""A mesh of quadratic cells with named regions, edges and joints."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# Local nodes (start, end, middle) of each side, anticlockwise; indexed by [is a quadrilateral, side].
SIDE_NODES = np.array(
    [
        [[0, 1, 3], [1, 2, 4], [2, 0, 5], [-1, -1, -1]],
        [[0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7]],
    ]
)


class MeshError(ValueError):
    """A section or mesh file that cannot be used. The message names the cause and the place."""


@dataclass(frozen=True)
class Seam:
    """The faces that a joint parts. Row i of `faces_a` lies against row i of `faces_b`.

    The two faces run in opposite directions: the start of one is the end of the other.

    Attributes:
        strips: (faces,) where side B is a plate, its strip among those of all plates; elsewhere -1.
            `faces_b` repeats `faces_a` there. None in a mesh with no plates.
    """

    faces_a: Ints
    faces_b: Ints
    strips: Ints | None = None


@dataclass(frozen=True)
class Strips:
    """A plate as three-node lines, in order along it.

    Attributes:
        nodes: (strips, 3) the start, end and middle node of each.
        faces: (strips, 2, 2) the face on the right of each, and that on its left; -1 where there is none.
    """

    nodes: Ints
    faces: Ints

    @classmethod
    def joined(cls, plates: Iterable["Strips"]) -> "Strips":
        """The strips of all these plates, one after another."""
        every = [cls(np.zeros((0, 3), dtype=np.int64), np.zeros((0, 2, 2), dtype=np.int64)), *plates]
        return cls(np.vstack([each.nodes for each in every]), np.vstack([each.faces for each in every]))

    def nodes_beside(self, mesh: "Mesh") -> Ints:
        """(strips, 2, 3) the nodes of those faces, in the order of `nodes`; -1 where there is none."""
        right, left = (mesh.face_nodes(np.maximum(self.faces[:, side], 0)) for side in (0, 1))
        return np.where(self.faces[:, :, :1] >= 0, np.stack([right[:, [1, 0, 2]], left], axis=1), -1)


@dataclass(frozen=True)
class Mesh:
    """Six-node triangles and nine-node quadrilaterals, all anticlockwise, with nodes in VTK order.

    A face is a row (cell, side), so it names the same place before and after nodes are split.

    Attributes:
        points: (nodes, 2) coordinates. Every node belongs to a cell or to a plate.
        cells: (cells, 9) node numbers; a triangle's last three are -1.
        regions: cell numbers by name. The groups of an imported mesh may overlap.
        edges: (faces, 2) by name. An edge inside the mesh lists the faces of both its sides.
        origin: (nodes,) the node of which each is a copy; a node that is no copy is its own origin.
        seams: the parted faces of each joint.
        plates: the strips of each plate.
        water_origin: (nodes,) as `origin`, but never from across a sealed plate. None without plates.
        warnings: what reading a file left out, joined or renamed, where that may change an answer.
        notes: the same, where it cannot.
    """

    points: Floats
    cells: Ints
    regions: Mapping[str, Ints]
    edges: Mapping[str, Ints]
    origin: Ints
    seams: Mapping[str, Seam] = field(default_factory=dict)
    plates: Mapping[str, Strips] = field(default_factory=dict)
    water_origin: Ints | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def pressure_owner(self) -> Ints:
        """(nodes,) the node whose pore pressure each has."""
        return self.origin if self.water_origin is None else self.water_origin

    @property
    def is_quadrilateral(self) -> NDArray[np.bool_]:
        """(cells,) true for nine-node cells."""
        return self.cells[:, 8] >= 0

    def face_nodes(self, faces: Ints) -> Ints:
        """(faces, 3) start, end and middle node. The cell lies to the left of start -> end."""
        cell, side = faces.T
        local = SIDE_NODES[(self.cells[cell, 8] >= 0).astype(np.int64), side]
        return np.take_along_axis(self.cells[cell], local, axis=1)

    def cell_areas(self) -> Floats:
        """(cells,) areas, exact for curved sides too."""
        faces = np.argwhere(SIDE_NODES[self.is_quadrilateral.astype(np.int64), :, 0] >= 0)
        local = self.points[self.face_nodes(faces)] - self.points[self.cells[faces[:, :1], 0]]
        (x0, y0), (x1, y1), (xm, ym) = local.transpose(1, 2, 0)
        # A parabola encloses 4/3 of the triangle on its chord and its middle.
        swept = (x0 * y1 - y0 * x1) / 2 + 2 / 3 * ((xm - x0) * (y1 - y0) - (ym - y0) * (x1 - x0))
        return np.asarray(np.bincount(faces[:, 0], swept), dtype=np.float64)

    def neighbours(self) -> Ints:
        """(cells, 4) the cell across each side, across joints too; -1 on the outline, -2 for no side."""
        has_side = np.ones((len(self.cells), 4), dtype=bool)
        has_side[:, 3] = self.is_quadrilateral
        faces = np.argwhere(has_side)
        middle = self.origin[self.face_nodes(faces)[:, 2]]
        order = np.argsort(middle, kind="stable")
        shared = np.flatnonzero(np.diff(middle[order]) == 0)
        first = faces[order[shared]]
        second = faces[order[shared + 1]]
        across = np.where(has_side, -1, -2)
        across[first[:, 0], first[:, 1]] = second[:, 0]
        across[second[:, 0], second[:, 1]] = first[:, 0]
        return across
