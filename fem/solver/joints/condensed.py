"""The fast step: one constant factor with the joints stuck, and a small dense problem that lets them go."""

import numpy as np

from fem.arrays import Floats, Sparse
from fem.solver.joints.contact import Contact
from fem.solver.joints.friction import FrictionProblem
from fem.solver.joints.springs import JointSprings
from fem.solver.linear.factor import Factor
from fem.threads import Threads


class CondensedMatrix:
    """A step's matrix A, with the joints condensed out.

    With C the joint forces of a movement and k their springs, a release e (slip or opening) gives

        A x = load + C^T e,     joint force = old force + C x - k e

    so that the forces are those of the stuck joints less (k - C A^-1 C^T) e.
    """

    def __init__(self, matrix: Sparse, springs: JointSprings) -> None:
        self._rows = springs.forces
        self.factor = Factor(matrix, watched=self._rows.parts[1].astype(np.int64))
        self._nearby = self.factor.vector()
        stiffness = np.diag(springs.stiffness) - self._flexibility()
        stiffness = (stiffness + stiffness.T) / 2
        self._friction = FrictionProblem(stiffness, len(springs.live))
        self.nbytes = self.factor.nbytes + stiffness.nbytes

    def solve(self, load: Floats, contact: Contact, threads: Threads) -> tuple[Floats, bool]:
        """The movement under a load, and whether the joints found an answer. It sets the contact's trial."""
        factor = self.factor
        work = self.factor.vector()
        work[: factor.size] = load
        factor.forward(work, threads)
        settled = True
        if self._rows.shape[0]:
            near = factor.near
            nearby = self._nearby
            nearby[near] = work[near]
            factor.backward_near(nearby)
            settled = contact.settle(self._friction, self._rows.times(nearby))
            if self._friction.release.any():
                work[near] += self._forward_release(self._friction.release)[near]
        factor.backward(work, threads)
        return work[: factor.size], settled

    def _forward_release(self, release: Floats) -> Floats:
        self._nearby[:] = 0
        self._rows.add_transposed(release, self._nearby)
        self.factor.forward_near(self._nearby)
        return self._nearby

    def _flexibility(self) -> Floats:
        matrix = np.eye(self._rows.shape[0])
        for row in matrix:
            work = self._forward_release(row)
            self.factor.backward_near(work)
            self._rows.times(work, row)
        return matrix
