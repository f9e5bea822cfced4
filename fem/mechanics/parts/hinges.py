"""A short cut for the iteration round plastic hinges.

A short beam is far stiffer than all that holds it, so the relief alone would turn a hinge by a ten-thousandth
of what it needs in each iteration. With Z = A^-1 B^T D, the moments of the next iterate are foreseen as

    M = M now + Z^T imbalance - H (turns - turns now),    H = D - D B Z

and the few turns that keep them within the limit are found at once. In balance this changes nothing.
"""

from weakref import WeakKeyDictionary

import numpy as np
from scipy import linalg, optimize

from fem.arrays import Floats, Ints, Sparse
from fem.mechanics.parts.part import StepMatrix

# A trace of the beams' own stiffness, for hinges that make a mechanism or share a node.
_TRACE = 1e-7
# Radians in one step. A mechanism asks for more, and at such turns rounding would pass for balance.
_FARTHEST_TURN = 0.1


class HingeForecast:
    """Keeps a column of Z for each beam end that has yielded, for each matrix.

    Args:
        forces_of: D B, (rows, unknowns).
        rigidity: D, (rows, rows).
        limit: the plastic moment, N m/m.
    """

    def __init__(self, forces_of: Sparse, rigidity: Sparse, limit: float) -> None:
        self._forces_of = forces_of.tocsr()
        self._rigidity = rigidity
        self._limit = limit
        self._known: WeakKeyDictionary[StepMatrix, tuple[Ints, Floats, Sparse, Floats]] = WeakKeyDictionary()

    def further_relief(
        self, matrix: StepMatrix, imbalance: Floats, yielding: Ints, moments: Floats, turns: Floats
    ) -> Floats | None:
        """(unknowns,) the relief of the turns that are still to come; None if they make a mechanism.

        Args:
            yielding: the rows that are at the limit.
            moments, turns: (rows,) of the last trial; the turns are those of this step alone.
        """
        rows, columns, relief_of, root = self._for_rows(matrix, yielding)
        unturned = (moments[rows] + columns @ imbalance + root @ (root.T @ turns[rows])) / self._limit
        # The nearest moments that can be borne, in the energy of H.
        measure = linalg.solve_triangular(root, np.eye(len(rows)), lower=True)
        scaled = measure / np.abs(measure).max()
        borne = optimize.lsq_linear(scaled, scaled @ unturned, (-1, 1), method="bvls", tol=1e-14).x
        wanted = measure.T @ (measure @ (unturned - borne)) * self._limit
        if np.abs(wanted).max() > _FARTHEST_TURN:
            return None
        return np.asarray(relief_of @ (wanted - turns[rows]))

    def _for_rows(self, matrix: StepMatrix, yielding: Ints) -> tuple[Ints, Floats, Sparse, Floats]:
        """The rows that are known, and for them Z^T, B^T D and the Cholesky factor of H."""
        known = self._known.get(matrix)
        if known and np.isin(yielding, known[0]).all():
            return known
        rows, columns = known[:2] if known else (yielding[:0], np.zeros((0, self._forces_of.shape[1])))
        new = np.setdiff1d(yielding, rows)
        rows = np.r_[rows, new]
        columns = np.vstack([columns, *(matrix.solve(load) for load in self._forces_of[new].toarray())])
        own = self._rigidity[rows][:, rows].toarray()
        stiffness = own - self._forces_of[rows] @ columns.T
        values, vectors = np.linalg.eigh((stiffness + stiffness.T) / 2)
        values = np.maximum(values, 0) + _TRACE * own.max()
        root = np.linalg.cholesky(vectors * values @ vectors.T)
        self._known[matrix] = (rows, columns, self._forces_of[rows].T.tocsr(), root)
        return self._known[matrix]
