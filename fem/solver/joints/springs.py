"""The joints as they are while they stick: springs between the unknowns."""

import numpy as np
from scipy import sparse

from fem.mechanics.elements.operators import diagonal, operator
from fem.mechanics.row_matrix import RowMatrix
from fem.mechanics.system import System
from fem.mechanics.unknowns import Unknowns


class JointSprings:
    """One row for every point's shear, then for every point's normal force, then for each cavity.

    A cavity is a pore pressure in a joint. It cannot fall below vacuum, which is the same one-sided
    condition as a gap's, and it has no spring.

    Attributes:
        live: the joint points that are in place.
        cavities, cavity_lengths: the slots of those pressures, and the length of joint that each wets, m.
        stiffness: (rows,) N/m for each metre.
        forces: (rows, unknowns) the force in each row that a movement gives.
        can_slide: (points,) false where the supports hold both sides.
    """

    def __init__(self, system: System, unknowns: Unknowns) -> None:
        joints = system.section.joints
        self.live = live = np.flatnonzero((system.joint_lengths > 0) & (joints.node_a != joints.node_b))
        wetted = system.water.joint_pressure.T @ system.joint_lengths
        self.cavities = np.flatnonzero((wetted > 0) & unknowns.is_free)
        self.cavity_lengths = wetted[self.cavities]
        springs = system.joint_springs[:, live].ravel()
        self.stiffness = np.concatenate([springs, np.zeros(len(self.cavities))])
        movement = sparse.vstack([joints.slip[live], joints.opening[live]])
        suction = operator(-self.cavity_lengths[:, None], self.cavities[:, None], len(wetted))
        forces = sparse.vstack([diagonal(springs) @ movement, suction]) @ unknowns.spread
        self.forces = RowMatrix(forces)
        self.can_slide = abs(forces.tocsr()[: len(live)]).sum(axis=1) > 0
