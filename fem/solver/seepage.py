"""Steady seepage."""

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from fem.arrays import Bools, Floats, Sparse
from fem.constants import GRAVITY
from fem.mechanics.elements.operators import diagonal
from fem.mechanics.loads.pattern import LoadSet
from fem.mechanics.system import System
from fem.mechanics.unknowns import AT_REST


def steady_pressure(system: System, loads: LoadSet) -> Floats:
    """The pore pressure under the steady loads, as a nodal vector.

    Water that has no way out is hydrostatic: under the water table, or else from its own highest point.
    """
    water = system.water
    if not water.wet.any():
        return np.zeros(len(water.wet))
    anchors = _sealed_tops(system, loads.drained)
    pressure = loads.pressures[0] + anchors * water.hydrostatic_pressure * loads.accelerations[0, 1] / GRAVITY
    free = _free_pressures(system, loads.drained | anchors)
    if free.shape[1]:
        # Rows are scaled to a unit diagonal, as permeabilities can differ by ten orders of magnitude.
        outflow = free.T @ water.permeability
        outflow = diagonal(1 / (outflow @ free).diagonal()) @ outflow
        head = pressure + system.section.water_density * loads.translations[0]
        pressure -= free @ np.atleast_1d(spsolve((outflow @ free).tocsc(), outflow @ head))
    return np.asarray(pressure)


def _free_pressures(system: System, held: Bools) -> Sparse:
    unknowns = system.unknowns(AT_REST, held)
    return unknowns.spread[:, np.flatnonzero(unknowns.is_pressure)]


def _sealed_tops(system: System, drained: Bools) -> Bools:
    """(slots,) the highest point of each body of pore water that is nowhere drained."""
    mesh = system.section.mesh
    tops = np.zeros_like(drained)
    every = _free_pressures(system, tops)
    pools = connected_components(every.T @ system.water.permeability @ every, directed=False)[1]
    slots, columns = every.nonzero()
    height = np.zeros(len(drained))
    height[system.layout.pressure_slots(np.arange(len(mesh.points)))] = mesh.points[:, 1]
    for pool in np.setdiff1d(pools, pools[columns[drained[slots]]]):
        top = columns[np.where(pools[columns] == pool, height[slots], -np.inf).argmax()]
        tops[slots[columns == top]] = True
    return tops
