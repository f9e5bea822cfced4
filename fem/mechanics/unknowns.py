"""Which entries of a nodal vector are free, and their order in the equations."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints
from fem.mechanics.elements.faces import NODAL_RULE, FacePoints
from fem.mechanics.elements.layout import Sparse, pressures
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
    """nodal vector = spread @ unknowns, with the unknowns in the order that suits the factor.

    Attributes:
        spread: (slots, unknowns), with at most one entry in a row.
        is_pressure: (unknowns,).
        is_free: (slots,) true where a slot follows an unknown.
    """

    def __init__(self, section: Section, active: Bools, holds: Restraints, free_pressure: Bools) -> None:
        nodes = len(section.mesh.points)
        body = section.merged(section.ties)
        directions = (
            _free_directions(section, active, holds, body)[body] * section.nodes_of(active)[:, None, None]
        )
        node, axis, freedom = np.nonzero(directions)
        wet = np.flatnonzero(pressures(free_pressure))
        rank = section.node_rank
        # Sort by site, then displacements before the pressure, so that a pressure's pivot is never tiny.
        keys = np.concatenate(
            [rank[node] * (2 * nodes + 1) + 2 * body[node] + freedom, (rank[wet] + 1) * (2 * nodes + 1) - 1]
        )
        unique, column = np.unique(keys, return_inverse=True)
        slots = np.concatenate([2 * node + axis, 2 * nodes + wet])
        values = np.concatenate([directions[node, axis, freedom], np.ones(len(wet))])
        if len(level := _level_nodes(section, active, holds)):
            slots = np.concatenate([slots, 2 * level + 1])
            values = np.concatenate([values, np.ones(len(level))])
            column = np.concatenate([column, np.full(len(level), len(unique))])
        self.size = len(unique) + bool(len(level))
        self.spread: Sparse = sparse.csr_array((values, (slots, column)), shape=(3 * nodes, self.size))
        self.gather: Sparse = self.spread.T.tocsr()
        self.is_pressure = np.zeros(self.size, dtype=bool)
        self.is_pressure[column[len(node) : len(keys)]] = True
        self.is_free = np.diff(self.spread.indptr) > 0

    def reduce(self, matrix: Sparse) -> Sparse:
        """A nodal matrix as it acts on the unknowns."""
        return self.gather @ matrix @ self.spread

    def nearest(self, vector: Floats) -> Floats:
        """The unknowns that come closest to a nodal vector."""
        return np.asarray((self.gather @ vector) / self.gather.power(2).sum(axis=1))

    def held_part(self, vector: Floats) -> Floats:
        """What is left of a nodal vector once all that the unknowns can do is taken off."""
        return np.asarray(vector - self.spread @ self.nearest(vector))


def _level_nodes(section: Section, active: Bools, holds: Restraints) -> Ints:
    """The nodes that share one vertical movement."""

    def nodes_held(how: Restraint) -> Ints:
        faces = section.supported(*(kind for kind, hold in holds.items() if hold == how))
        return section.mesh.face_nodes(faces[active[faces[:, 0]]]).ravel()

    return np.setdiff1d(nodes_held("level"), nodes_held("both"))


def _free_directions(section: Section, active: Bools, holds: Restraints, body: Ints) -> Floats:
    """(bodies, axis, freedom) unit vectors along which each group of tied nodes can move, or zeros."""
    held = np.zeros((int(body.max()) + 1, 2, 2))
    for kind, hold in holds.items():
        faces = section.supported(kind)
        samples = FacePoints(section.mesh, faces[active[faces[:, 0]]], NODAL_RULE)
        normal = samples.normals[:, :, None] * samples.normals[:, None, :]
        part = {
            "both": np.eye(2),
            "normal": normal,
            "tangent": np.eye(2) - normal,
            "level": np.diag([0.0, 1.0]),
        }[hold]
        np.add.at(held, body[samples.nodes.ravel()], part)
    directions = np.tile(np.eye(2), (len(held), 1, 1))
    touched = np.flatnonzero(held.any(axis=(1, 2)))
    strengths, axes = np.linalg.eigh(held[touched])
    directions[touched] = 0
    directions[touched, :, 0] = axes[:, :, 0] * (strengths[:, :1] < _CORNER * strengths[:, 1:])
    directions[np.abs(directions) < 1e-9] = 0
    return directions
