"""A = L D L^T, factored once by SuperLU for the many substitutions that follow.

The matrices here are positive definite, or quasi-definite with pore water, so they need no pivoting and
keep the order that they come in. That order makes the factor a tree. Its branches
do not touch each other, so two cores can take half of them each, and meet at the trunk.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from fem.arrays import Bools, Floats, Ints, Sparse
from fem.errors import AnalysisError
from fem.solver.linear.panels import WIDEST, Panels
from fem.threads import ONE_THREAD, Threads

# Below this many numbers in the factor, waking a second thread costs what it saves.
WORTH_HALVING = 1_000_000
_LARGEST_BRANCH = 0.15
# SuperLU first makes room for 30 times the matrix's entries, and counts that room in 32 bits.
MOST_ENTRIES = 2**31 // 30


class Factor:
    """The factor of a symmetric matrix whose unknowns are already in a fill-reducing order.

    Args:
        watched: the few unknowns that the `_near` methods load and find.

    Attributes:
        near: the only unknowns that those methods touch.
    """

    def __init__(self, matrix: Sparse, watched: Ints | None = None) -> None:
        self.size: int = matrix.shape[0]
        self._panels = panels = Panels(*_decompose(matrix))
        self.nbytes = 9 * int(panels.entries.sum())  # a row number is shared by up to four entries
        links = panels.links()
        seeds = np.isin(np.arange(len(panels.entries)), [] if watched is None else panels.of_column[watched])
        near = _with_ancestors(links, seeds)
        self._near = np.flatnonzero(near)
        self.near = np.flatnonzero(near[panels.of_column])
        self._halved = panels.entries.sum() >= WORTH_HALVING
        self._trunk = np.arange(len(near))
        self._left = self._near[:0]
        self._right = self._near[:0]
        self._shared = self.near[:0]
        if self._halved:
            self._halve(links, near)

    def vector(self) -> Floats:
        """A work vector of zeros: the unknowns, and then room that the substitutions need."""
        return np.zeros(self.size + WIDEST + len(self._shared))

    def forward(self, work: Floats, threads: Threads = ONE_THREAD) -> None:
        """work <- L^-1 work."""
        sweep = self._panels.forward
        if self._halved:
            work[self._copies] = 0
            threads.both(lambda: sweep(work, self._left), lambda: sweep(work, self._right))
            work[self._shared] += work[self._copies]
        sweep(work, self._trunk)

    def backward(self, work: Floats, threads: Threads = ONE_THREAD) -> None:
        """work <- L^-T D^-1 work."""
        sweep = self._panels.backward
        sweep(work, self._trunk)
        if self._halved:
            work[self._copies] = work[self._shared]
            threads.both(lambda: sweep(work, self._left), lambda: sweep(work, self._right))

    def forward_near(self, work: Floats) -> None:
        """As `forward`, for a load on the watched unknowns alone."""
        self._panels.forward(work, self._near)

    def backward_near(self, work: Floats) -> None:
        """As `backward`, to find the watched unknowns alone."""
        self._panels.backward(work, self._near)

    def solve(self, load: Floats, threads: Threads = ONE_THREAD) -> Floats:
        """The x for which A x = load."""
        work = self.vector()
        work[: self.size] = load
        self.forward(work, threads)
        self.backward(work, threads)
        return work[: self.size]

    def _halve(self, links: Sparse, near: Bools) -> None:
        """Share out the branches. The right half works on copies of the trunk, so that the two never race."""
        panels = self._panels
        heavy = _subtree_sums(links, panels.entries) > _LARGEST_BRANCH * panels.entries.sum()
        trunk = _with_ancestors(links, near | heavy)
        rest = np.flatnonzero(~trunk)
        branch = connected_components(links[rest][:, rest], directed=False)[1]
        sizes = np.bincount(branch, panels.entries[rest])
        on_right = np.zeros(len(sizes), dtype=bool)
        excess = 0.0
        for number in np.argsort(-sizes, kind="stable"):
            on_right[number] = excess > 0
            excess += -sizes[number] if on_right[number] else sizes[number]
        self._trunk = np.flatnonzero(trunk)
        self._shared = np.flatnonzero(trunk[panels.of_column])
        self._left = rest[~on_right[branch]]
        self._right = rest[on_right[branch]]
        self._copies = slice(self.size + WIDEST, None)
        places = np.arange(self.size)
        places[self._shared] = self._copies.start + np.arange(len(self._shared))
        panels.divert(self._right, places)


def _decompose(matrix: Sparse) -> tuple[Sparse, Floats]:
    """L, and the diagonal of D."""
    if matrix.nnz > MOST_ENTRIES:
        raise AnalysisError(
            f"the matrix has {matrix.nnz:,} entries, and the limit is {MOST_ENTRIES:,}; use larger cells"
        )
    try:
        lu = splu(matrix.tocsc(), "NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except (RuntimeError, SystemError) as error:
        if "singular" not in str(error):  # its other failures are those of making room
            raise MemoryError(str(error)) from error
        raise AnalysisError(f"the equations have no unique solution ({error})") from error
    if not np.array_equal(lu.perm_r, np.arange(matrix.shape[0])):
        raise AnalysisError("the equations have no unique solution (a pivot is zero)")
    return lu.L, lu.U.diagonal()


def _with_ancestors(links: Sparse, chosen: Bools) -> Bools:
    """The chosen panels, and all that a load on them reaches."""
    newest = chosen
    while newest.any():
        newest = (newest @ links) & ~chosen
        chosen = chosen | newest
    return chosen


def _subtree_sums(links: Sparse, values: Ints) -> Ints:
    """Each panel's value with those of its descendants. A panel's parent is the first that it links to."""
    children = np.flatnonzero(np.diff(links.indptr))
    sums = values.tolist()
    for child, parent in zip(children.tolist(), links.indices[links.indptr[children]].tolist(), strict=True):
        sums[parent] += sums[child]
    return np.array(sums)
