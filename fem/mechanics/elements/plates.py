"""The plates of a section: where their strips lie, and the beams that they are made of.

A strip lies on one face of the mesh, and is two Euler-Bernoulli beams from corner to middle to corner. A beam
has three strains, whose forces are its axial force and its two end moments, anticlockwise:

    stretch = t . (u2 - u1),    turn of an end = its rotation - n . (u2 - u1) / length
"""

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints, Sparse
from fem.mechanics.elements.faces import line_functions
from fem.mechanics.elements.layout import Layout
from fem.mechanics.elements.operators import operator
from meshes.mesh import Strips
from meshes.shapes import fraction_along, rounding

FRONT = 0
BACK = 1


class PlateStrips:
    """The strips of all plates, plate by plate, and in order along each.

    A wall runs from its top down, and its front is its -x side. A slab runs toward +x, and its front is its
    underside.

    Attributes:
        plate: (strips,) places in `names`.
        nodes: (strips, 3) the start, end and middle node.
        faces: (strips, 2, 2) the face in front and that at the back; -1 where there is none.
        beside: (strips, 2, 3) the nodes of those faces, in the order of `nodes`; -1 where there is none.
        is_jointed: (strips,) a joint parts it from those faces.
        lengths: (strips,) m.
        normals: (strips, 2) unit vectors from front to back.
    """

    def __init__(self, layout: Layout) -> None:
        mesh = layout.mesh
        self._layout = layout
        self.names = list(mesh.plates)
        every = Strips.joined(mesh.plates.values())
        self.plate = np.repeat(np.arange(len(self.names)), [len(each.nodes) for each in mesh.plates.values()])
        self.nodes = every.nodes
        self.faces = every.faces
        self.beside = every.nodes_beside(mesh)
        jointed = [strip for seam in mesh.seams.values() if seam.strips is not None for strip in seam.strips]
        self.is_jointed = np.isin(np.arange(len(self.nodes)), jointed)
        chords = mesh.points[self.nodes[:, 1]] - mesh.points[self.nodes[:, 0]]
        self.lengths: Floats = np.hypot(*chords.T)
        self.normals: Floats = chords[:, ::-1] * [-1, 1] / self.lengths[:, None]

    def of(self, *names: str) -> Bools:
        """(strips,) true in the named plates. Other names are passed over."""
        return np.isin(self.plate, [self.names.index(name) for name in names if name in self.names])

    def side_nodes(self, strips: Ints, sides: Ints) -> Ints:
        """(n, 3) the nodes of these sides, ordered as those of a face whose cell is the plate."""
        return np.where(sides[:, None] == FRONT, self.nodes[strips], self.nodes[strips][:, [1, 0, 2]])

    def locate(self, point: Floats, strips: Bools) -> tuple[int, float] | None:
        """The chosen strip that holds a point, and the place on it from -1 to 1; None for none."""
        chosen = np.flatnonzero(strips)
        if not len(chosen):
            return None
        start, end, middle = self._layout.mesh.points[self.nodes[chosen]].transpose(1, 0, 2)
        along = 2 * fraction_along(point, start, end).clip(0, 1) - 1
        feet = np.einsum("sn,nsx->sx", line_functions(along), np.array([start, end, middle]))
        misses = np.hypot(*(feet - point).T)
        nearest = int(misses.argmin())
        if misses[nearest] > rounding(self.lengths[chosen].sum()):
            return None
        return int(chosen[nearest]), float(along[nearest])

    def displacement(self, strip: int, along: float) -> Sparse:
        """(2, slots) the displacement at a place on a strip."""
        slots = self._layout.displacement_slots(self.nodes[strip]).T
        return operator(line_functions(np.array([along])), slots, self._layout.size)

    def beams(self, strips: Bools) -> tuple[Sparse, Floats]:
        """The (3 beams, slots) strains of the chosen strips' beams, and their (beams,) lengths in m."""
        layout = self._layout
        ends = self.nodes[strips][:, [0, 2, 2, 1]].reshape(-1, 2)
        chords = np.diff(layout.mesh.points[ends], axis=1)[:, 0]
        lengths = np.hypot(*chords.T)
        along = chords / lengths[:, None]
        across = along[:, ::-1] * [-1, 1] / lengths[:, None]
        values = np.zeros((len(ends), 3, 6))
        values[:, 0, :4] = np.hstack([-along, along])
        values[:, 1:, :4] = np.hstack([across, -across])[:, None]
        values[:, 1:, 4:] = np.eye(2)
        slots = np.hstack([layout.displacement_slots(ends).reshape(-1, 4), layout.rotation_slots(ends)])
        return operator(values, slots[:, None], layout.size), lengths


def section_forces(lengths: Floats) -> dict[str, Sparse]:
    """Operators from the forces of the beams to those at the start, end and middle of each strip.

    The moment is positive when it stretches the front, and the shear is its slope along the plate. The soil
    loads a strip at its nodes by Simpson's rule, so each beam has the shear of a place a sixth from its end.
    """
    strips = len(lengths) // 2
    spread = sparse.kron(sparse.eye_array(strips), np.array([[1.25, -0.25], [-0.25, 1.25], [0.5, 0.5]]))
    rows = np.arange(3 * len(lengths)).reshape(-1, 3)
    moments = np.array([[0, -1.0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 1], [0, 0, 0.5, 0, -0.5, 0]])
    return {
        "moment": operator(moments, rows.reshape(-1, 1, 6), rows.size),
        "shear": (spread @ operator(1 / lengths[:, None], rows[:, 1:], rows.size)).tocsr(),
        "axial_force": (spread @ operator(np.ones(1), rows[:, :1], rows.size)).tocsr(),
    }
