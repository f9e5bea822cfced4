"""Which entries of a nodal vector are free, and their order in the equations."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints, Sparse
from fem.mechanics.elements.faces import NODAL_RULE, FacePoints
from fem.mechanics.lining import Lining
from fem.mechanics.section import Section

Restraint = Literal["both", "normal", "tangent", "level"]
Restraints = Mapping[str, Restraint]

# What each kind of support holds. A kind that is left out holds nothing; `level` moves up and down as one.
AT_REST: Restraints = {"fixed": "both", "roller": "normal", "absorbing": "both", "free-field": "normal"}
# A shear wave moves the free field to and fro, but not up and down.
VIBRATING: Restraints = {**AT_REST, "free-field": "tangent"}
SHAKEN: Restraints = {"fixed": "both", "roller": "normal", "absorbing": "normal"}
# Dashpots alone carry no steady force, so a base on them would creep out of shape. It stays level instead.
SHAKEN_VERTICALLY: Restraints = {**SHAKEN, "absorbing": "level"}

# Rollers that meet at more than 30 degrees form a corner; at less they follow a curve.
_CORNER = np.tan(np.radians(15)) ** 2


class Unknowns:
    """The free entries of a nodal vector, in the order that suits the factor: vector = spread @ unknowns.

    Equal arguments give equal unknowns, so that stages can share a factor.

    Args:
        active: (cells,) those in place, whose faces the supports restraint.
        wanted: (slots,) true for those that would be free if there were no supports.
        lining: gives the nodes that move as one, and those that have one pore pressure.

    Attributes:
        spread: (slots, unknowns), with at most one entry in a row.
        gather: its transpose, which takes nodal forces to the unknowns.
        is_pressure: (unknowns,) true for a pore pressure.
        is_free: (slots,) true where a slot follows an unknown.
    """

    def __init__(
        self, section: Section, active: Bools, restraints: Restraints, wanted: Bools, lining: Lining
    ) -> None:
        self._identity = (
            section,
            active.tobytes(),
            tuple(restraints.items()),
            wanted.tobytes(),
            lining.in_place.tobytes(),
        )
        layout = section.layout
        body = section.merged(lining.ties)
        moves = layout.displacements(wanted)[:, :1, None]
        held = _held(section, active, restraints, body)
        directions = _free_directions(held)[body] * moves
        node, axis, freedom = np.nonzero(directions)
        turning = layout.turning_nodes[layout.rotations(wanted)]
        # A support clamps a plate. On a roller that makes it a line of symmetry, as it is for the soil.
        turning = turning[~held[body[turning]].any(axis=(1, 2))]
        wet = np.flatnonzero(layout.pressures(wanted))
        # Sort by site, with its pressures last, so that a pressure's pivot is never tiny.
        nodes = len(section.mesh.points)
        site = section.node_rank * 4 * nodes
        keys = np.concatenate(
            [
                site[node] + 3 * body[node] + freedom,
                site[turning] + 3 * body[turning] + 2,
                site[wet] + 3 * nodes + lining.pools[wet],
            ]
        )
        unique, column = np.unique(keys, return_inverse=True)
        level = _level_nodes(section, active, restraints)
        self.size = len(unique) + bool(len(level))
        self.is_pressure = np.zeros(self.size, dtype=bool)
        self.is_pressure[column[len(keys) - len(wet) :]] = True
        slots = np.concatenate(
            [
                layout.displacement_slots(node)[np.arange(len(node)), axis],
                layout.rotation_slots(turning),
                layout.pressure_slots(wet),
                layout.displacement_slots(level)[:, 1],
            ]
        )
        values = np.concatenate([directions[node, axis, freedom], np.ones(len(slots) - len(node))])
        column = np.concatenate([column, np.full(len(level), len(unique))])
        self.spread: Sparse = sparse.csr_array((values, (slots, column)), shape=(layout.size, self.size))
        self.gather: Sparse = self.spread.T.tocsr()
        self.is_free = np.diff(self.spread.indptr) > 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Unknowns) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def reduce(self, matrix: Sparse) -> Sparse:
        """A nodal matrix as it acts on the unknowns."""
        return self.gather @ matrix @ self.spread

    def nearest(self, vector: Floats) -> Floats:
        """The unknowns that come closest to a nodal vector."""
        return np.asarray((self.gather @ vector) / self.gather.power(2).sum(axis=1))

    def held_part(self, vector: Floats) -> Floats:
        """What is left of a nodal vector once all that the unknowns can do is taken off."""
        return np.asarray(vector - self.spread @ self.nearest(vector))


def _level_nodes(section: Section, active: Bools, restraints: Restraints) -> Ints:
    """The nodes that share one vertical movement."""

    def nodes_held(how: Restraint) -> Ints:
        faces = section.supported(*(kind for kind, restraint in restraints.items() if restraint == how))
        return section.mesh.face_nodes(faces[active[faces[:, 0]]]).ravel()

    return np.setdiff1d(nodes_held("level"), nodes_held("both"))


def _held(section: Section, active: Bools, restraints: Restraints, body: Ints) -> Floats:
    """(bodies, 2, 2) for each group of tied nodes, the sum of the projections on what its supports hold."""
    origin = section.mesh.origin
    plate_node = np.full(len(origin), -1)
    plate_node[origin[section.layout.turning_nodes]] = section.layout.turning_nodes
    held = np.zeros((int(body.max()) + 1, 2, 2))
    for kind, restraint in restraints.items():
        faces = section.supported(kind)
        samples = FacePoints(section.layout, faces, NODAL_RULE)
        normal = samples.normals[:, :, None] * samples.normals[:, None, :]
        part = {
            "both": np.eye(2),
            "normal": normal,
            "tangent": np.eye(2) - normal,
            "level": np.diag([0.0, 1.0]),
        }[restraint]
        part = np.broadcast_to(part, normal.shape)
        is_in_place = active[faces[samples.face, 0]]
        np.add.at(held, body[samples.nodes.ravel()[is_in_place]], part[is_in_place])
        on_plate = plate_node[origin[samples.nodes.ravel()]]
        np.add.at(held, body[on_plate[on_plate >= 0]], part[on_plate >= 0])
    return held


def _free_directions(held: Floats) -> Floats:
    """(bodies, axis, freedom) unit vectors along which each group of tied nodes can move, or zeros."""
    directions = np.tile(np.eye(2), (len(held), 1, 1))
    touched = np.flatnonzero(held.any(axis=(1, 2)))
    strengths, axes = np.linalg.eigh(held[touched])
    directions[touched] = 0
    directions[touched, :, 0] = axes[:, :, 0] * (strengths[:, :1] < _CORNER * strengths[:, 1:])
    directions[np.abs(directions) < 1e-9] = 0
    return directions
