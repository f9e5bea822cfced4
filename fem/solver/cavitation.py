"""Pore water cannot fall below vacuum. Where the soil would pull harder, vapour fills a part of its pores.

At each pore pressure p, the volume c of vapour obeys

    p >= vacuum,    c >= 0,    c (p - vacuum) = 0

A change of c is a source of water in the step's equations. The few nodes that boil make a dense problem,
whose matrix is the rise in each one's pressure for a unit of vapour at each other.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, optimize

from fem.arrays import Bools, Floats, Ints
from fem.constants import CAVITATION_PRESSURE
from fem.mechanics.unknowns import Unknowns
from fem.solver.linear.factor import Factor
from fem.threads import ONE_THREAD
from materials.compiling import kernel

_PRESSURE_TOLERANCE = 100.0  # Pa
_MOST_ROUNDS = 30


class Vapour:
    """The vapour in the soil during a stage.

    Args:
        field, volume: nodal vectors at the start: of the pore pressure, and of the vapour in m2.
        in_joints: the slots of the pressures whose cavities the joints look after.

    Attributes:
        stored: the work of opening it, J/m.
    """

    def __init__(self, unknowns: Unknowns, field: Floats, volume: Floats | None, in_joints: Ints) -> None:
        is_own = unknowns.is_pressure.copy()
        is_own[unknowns.spread[in_joints].indices] = False
        self._unknowns = unknowns
        self._rows = np.flatnonzero(is_own)
        self._pressure = unknowns.nearest(field)[self._rows]
        self._volume = np.zeros(len(self._rows)) if volume is None else unknowns.nearest(volume)[self._rows]
        self._trial = self._volume.copy()
        self._has_boiled = self._volume > 0
        self._movement = np.zeros(unknowns.size)
        self._factor: Factor | None = None
        self._rises: dict[int, Floats] = {}
        self.stored = 0.0

    @property
    def volume(self) -> Floats | None:
        """The nodal vector of the vapour, if there is any."""
        return self._nodal(self._volume) if self._volume.any() else None

    @property
    def has_boiled(self) -> Floats:
        """A nodal vector that is 1 where there has been vapour in this stage."""
        return self._nodal(self._has_boiled.astype(float))

    def settle(self, solve: Callable[[Floats], Floats], load: Floats, factor: Factor) -> Floats | None:
        """The movement that `solve` gives under the load and the right vapour; None if there is no such.

        The dense problem takes the joints as stuck, so a few rounds may be needed while they slide.
        """
        if not len(self._rows):
            return solve(load)
        for _ in range(_MOST_ROUNDS):
            self._movement = solve(_with_sources(load, self._rows, self._volume, self._trial))
            if _is_settled(self._pressure, self._movement, self._rows, self._trial):
                return self._movement
            self._correct(factor)
        self._trial = self._volume.copy()
        return None

    def commit(self) -> None:
        """Accept the last trial."""
        if len(self._rows):
            state = (self._pressure, self._volume, self._has_boiled)
            self.stored += _commit(self._movement, self._rows, self._trial, *state)

    def _correct(self, factor: Factor) -> None:
        margin = self._pressure + self._movement[self._rows] - CAVITATION_PRESSURE
        nodes = np.flatnonzero((margin < 0) | (self._trial > 0))
        rises = np.array([self._rise(node, factor)[nodes] for node in nodes.tolist()])
        without_vapour = margin[nodes] - rises @ self._trial[nodes]
        # With rises = U^T U, the one-sided problem is one of least squares in c >= 0.
        upper = linalg.cholesky(rises + 1e-9 * np.diag(rises.diagonal()))
        target = -linalg.solve_triangular(upper, without_vapour, trans="T")
        self._trial[nodes] = optimize.nnls(upper, target, maxiter=30 * len(nodes))[0]

    def _rise(self, node: int, factor: Factor) -> Floats:
        """The rise in every pressure for a unit of vapour at one node."""
        if factor is not self._factor:
            self._factor = factor
            self._rises = {}
        if node not in self._rises:
            source = np.zeros(self._unknowns.size)
            source[self._rows[node]] = -1
            self._rises[node] = factor.solve(source, ONE_THREAD)[self._rows]
        return self._rises[node]

    def _nodal(self, values: Floats) -> Floats:
        of_unknowns = np.zeros(self._unknowns.size)
        of_unknowns[self._rows] = values
        return np.asarray(self._unknowns.spread @ of_unknowns)


@kernel
def _with_sources(load: Floats, rows: Ints, volume: Floats, trial: Floats) -> Floats:
    total = load.copy()
    for i in range(len(rows)):
        total[rows[i]] -= trial[i] - volume[i]
    return total


@kernel
def _is_settled(pressure: Floats, movement: Floats, rows: Ints, trial: Floats) -> bool:
    """A movement that is not finite is left for the equilibrium iteration to refuse."""
    is_settled = True
    for i in range(len(rows)):
        margin = pressure[i] + movement[rows[i]] - CAVITATION_PRESSURE
        if not np.isfinite(margin):
            return True
        if margin < -_PRESSURE_TOLERANCE or (trial[i] > 0 and margin > _PRESSURE_TOLERANCE):
            is_settled = False
    return is_settled


@kernel
def _commit(
    movement: Floats, rows: Ints, trial: Floats, pressure: Floats, volume: Floats, has_boiled: Bools
) -> float:
    work = 0.0
    for i in range(len(rows)):
        work -= (pressure[i] + movement[rows[i]] / 2) * (trial[i] - volume[i])
        pressure[i] += movement[rows[i]]
        volume[i] = trial[i]
        has_boiled[i] |= trial[i] > 0
    return work
