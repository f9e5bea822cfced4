"""A linear wave's pressure and shear on the bed."""

import math
from functools import partial

import numpy as np

from fem.arrays import Floats
from fem.mechanics.loads.pattern import STEPS_IN_A_PERIOD, LoadPattern
from fem.mechanics.loads.simple import exposed_faces
from fem.mechanics.system import System
from fem.model import WaveLoad
from fem.waves.linear import bed_pressure, wave_number


def wave_loads(spec: WaveLoad, system: System, in_time: bool) -> list[LoadPattern]:
    """P0 cos(kx - wt) = P0 cos kx cos wt + P0 sin kx sin wt. A standing wave has the first term only.

    The shear follows the water's velocity at the bed: in phase with the pressure of a travelling wave,
    and b sin kx sin wt under a standing one. A static stage gets the instant t = 0.
    """
    section = system.section
    faces = exposed_faces(system, spec.on)
    bed = system.lining.surface(faces)
    drains = system.water.on_faces(system.lining.unsealed(faces))
    k = wave_number(spec.period, spec.depth)
    peak = bed_pressure(spec.height, spec.period, spec.depth, section.water_density)
    landward = bed.normals[:, ::-1] * [1, -1]
    # Each row: the phase of the pattern in x and t, and its shares of the pressure and the shear.
    terms = (
        [(0.0, 1.0, 0.0), (math.pi / 2, 0.0, 1.0)] if spec.standing else [(0.0, 1, 1), (math.pi / 2, 1, 1)]
    )
    loads = []
    for phase, pressing, shearing in terms if in_time else terms[:1]:
        shape = peak * np.cos(k * bed.positions[:, :1] - phase)
        force = bed.traction_force(shape * (shearing * spec.shear_ratio * landward - pressing * bed.normals))
        pore = np.zeros(len(drains))
        system.layout.pressures(pore)[:] = pressing * peak * np.cos(k * section.mesh.points[:, 0] - phase)
        history = partial(_cosine, spec.period, phase) if in_time else None
        step = spec.period / (2 * STEPS_IN_A_PERIOD)
        loads.append(
            LoadPattern(
                force, pore * drains, drains, history=history, amplitude=np.exp(1j * phase), time_step=step
            )
        )
    return loads


def _cosine(period: float, phase: float, times: Floats) -> Floats:
    return np.cos(2 * math.pi * times / period - phase)
