"""How well the mesh can follow the steep gradient of pore pressure at a drained edge."""

import numpy as np

from fem.arrays import Bools, Floats
from fem.mechanics.system import System


def drained_skin(system: System, drained: Bools) -> tuple[Floats, Floats]:
    """For each saturated cell that touches a drained place: its thickness from there, and its soil's c_v."""
    section = system.section
    points = system.section.field_points
    steepest = np.zeros(len(section.areas))
    np.maximum.at(steepest, points.cell, np.hypot(*(points.pressure_gradient @ drained).reshape(-1, 2).T))
    cells = np.flatnonzero(system.water.saturated & (steepest * section.extent > 1e-3))
    constrained = (system.soil.lame + 2 * system.soil.shear_modulus)[cells]
    waters = [
        section.pore_water(section.materials[number], vertical=True)
        for number in section.cell_material[cells]
    ]
    return 1 / steepest[cells], np.array(
        [w.consolidation_coefficient(m) for w, m in zip(waters, constrained, strict=True)]
    )
