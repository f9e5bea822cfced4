"""A plate as the structure whose movement is reported: its crown, its toe, and the ground behind it."""

import numpy as np

from fem.arrays import Bools, Floats, Ints, Sparse
from fem.mechanics.elements.faces import NODAL_RULE, FacePoints
from fem.mechanics.elements.operators import operator
from fem.mechanics.elements.plates import BACK, FRONT
from fem.mechanics.lining import Lining
from fem.mechanics.section import Section

_UPWARD = 0.1


class WallShape:
    """The geometry of the plate that `[structure]` names, as it stands among the `active` cells.

    Attributes:
        strips: (strips,) true for its own, among those of the section.
        crown, toe: the nodes at its two ends; those at -x and +x of a slab.
        front_level, back_level: where the ground meets its two faces; that of the toe where none does.
    """

    def __init__(self, section: Section, name: str, active: Bools, lining: Lining) -> None:
        self._section = section
        self._active = active
        self.name = name
        self.strips = section.plates.of(name)
        self._touches = lining.touches & self.strips[:, None]
        nodes = section.plates.nodes
        self.crown = int(nodes[self.strips][0, 0])
        self.toe = int(nodes[self.strips][-1, 1])
        levels = section.mesh.points[:, 1]
        self.front_level, self.back_level = (
            float(levels[nodes[self._touches[:, side]]].max(initial=levels[self.toe]))
            for side in (FRONT, BACK)
        )

    @property
    def height(self) -> float:
        """From the ground in front to the crown. A plate that is buried to its top takes its length."""
        length = float(self._section.plates.lengths[self.strips].sum())
        free = float(self._section.mesh.points[self.crown, 1]) - self.front_level
        return free if free > 1e-6 * length else length

    @property
    def back_corner(self) -> int:
        """A plate has no thickness, so this is its crown."""
        return self.crown

    def base_movement(self) -> Sparse:
        """(2, slots) the displacement of the toe."""
        layout = self._section.layout
        return operator(np.ones(1), layout.displacement_slots(np.array(self.toe))[:, None], layout.size)

    def rotation(self) -> Floats:
        """(slots,) the rotation of the line from toe to crown, in radians, anticlockwise."""
        layout = self._section.layout
        chord = layout.mesh.points[self.crown] - layout.mesh.points[self.toe]
        row = np.zeros(layout.size)
        layout.displacements(row)[self.crown] = chord[::-1] * [-1, 1] / (chord @ chord)
        layout.displacements(row)[self.toe] = -layout.displacements(row)[self.crown]
        return row

    def apron(self) -> Ints:
        """The nodes of the ground's surface behind the wall, from the wall landward."""
        section = self._section
        surface = FacePoints(section.layout, np.argwhere(section.outline(self._active)), NODAL_RULE)
        faces = surface.nodes[surface.normals[2::3, 1] > _UPWARD]
        against = section.plates.beside[self._touches[:, BACK], BACK]
        first = np.intersect1d(faces, against)
        if not len(first):
            return first
        x = section.mesh.points[:, 0]
        nodes = np.unique(faces[x[faces[:, 2]] > x[first].min()])
        return np.asarray(nodes[np.lexsort((~np.isin(nodes, first), x[nodes]))])


def wall_among(section: Section, active: Bools, lining: Lining) -> WallShape | None:
    """None unless the structure is a plate, and in place."""
    named = section.description.structure
    if named is None or named.plate is None or not lining.in_place[section.plates.of(named.plate)].all():
        return None
    return WallShape(section, named.plate, active, lining)
