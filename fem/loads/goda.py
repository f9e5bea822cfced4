"""Goda's wave pressures on the structure's seaward face and base."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fem.arrays import Floats
from fem.elements.faces import FacePoints
from fem.errors import InputError
from fem.loads.load import STEPS_IN_A_PERIOD, Load
from fem.model import GodaLoad
from fem.system.structure import StructureShape
from fem.system.system import System
from fem.waves.goda import GodaWave, WavePressures, goda_pressures
from fem.waves.history import WaveHistory, wave_history


def goda_wave(spec: GodaLoad, system: System) -> GodaWave:
    """The design wave, with the caisson's dimensions taken from the section."""
    body, level = _caisson(system)
    if not body.base_level < level <= body.crest_level:
        raise InputError(
            f"a goda load needs water.level ({level:g} m) between the structure's base "
            f"({body.base_level:g} m) and its crest ({body.crest_level:g} m)"
        )
    keys = {"height", "period", "depth", "berm_depth", "berm_width", "significant_height", "seabed_slope"}
    return GodaWave(
        **{key: getattr(spec, key) for key in (*keys, "angle", "impulsive")},
        base_depth=level - body.base_level,
        freeboard=body.crest_level - level,
        width=body.back - body.front,
        water_density=system.section.water_density,
    )


def goda_history(spec: GodaLoad, system: System) -> WaveHistory:
    """The wave's forces in time."""
    options = {key: getattr(spec, key) for key in ("shape", "waves", "seed", "pulse_duration", "history")}
    return wave_history(goda_wave(spec, system), **options)


def goda_loads(spec: GodaLoad, system: System, in_time: bool) -> list[Load]:
    """In time, each wave has its own forces, spread as the design wave's pressures are."""
    design = goda_pressures(goda_wave(spec, system))
    uplift = _seepage if spec.uplift == "seepage" else _uplift
    if not in_time:
        peak = getattr(design, spec.phase)
        return [_face(system, peak), uplift(system, peak)]
    forces = goda_history(spec, system)
    crest, trough = design.crest, design.trough

    def timed(load: Load, history: Callable[[Floats], Floats]) -> Load:
        step = forces.shortest_period / STEPS_IN_A_PERIOD
        return replace(load, history=history, time_step=step, duration=forces.duration)

    return [
        timed(_face(system, crest), lambda t: np.maximum(forces.horizontal(t), 0) / crest.horizontal_force),
        timed(_face(system, trough), lambda t: np.minimum(forces.horizontal(t), 0) / trough.horizontal_force),
        timed(uplift(system, crest), lambda t: forces.uplift(t) / crest.uplift_force),
    ]


def _caisson(system: System) -> tuple[StructureShape, float]:
    if system.structure is None or system.water.table is None:
        raise InputError("a goda load needs a [structure] and a water.level")
    return system.structure, system.water.table.level


def _face(system: System, wave: WavePressures) -> Load:
    body, level = _caisson(system)
    faces = FacePoints(system.section.mesh, system.free_faces[body.cells[system.free_faces[:, 0]]])
    return Load(
        faces.pressure_force(wave.pressure(faces.positions[:, 1] - level) * (faces.normals[:, 0] < -1e-6))
    )


def _uplift(system: System, wave: WavePressures) -> Load:
    """Goda's triangle under the base. It presses on impermeable ground too.

    On a porous mound it stands for the pore pressure, so the joint is drained, lest that act a second time.
    """
    section, joints = system.section, system.section.joints
    body, _ = _caisson(system)
    under = body.on_base[joints.point[2::3]]
    sides = np.vstack([joints.faces_a[under], joints.faces_b[under]])
    pressed = sides[body.cells[sides[:, 0]] | ~system.water.saturated[sides[:, 0]]]
    faces = FacePoints(section.mesh, pressed)
    force = faces.pressure_force(wave.uplift(faces.positions[:, 0] - body.front))
    return Load(force, drains=system.water.on_faces(sides))


def _seepage(system: System, wave: WavePressures) -> Load:
    """Goda's pressure at the toe acts on all ground in front, and reaches the base through the pores."""
    section, water = system.section, system.water
    body, level = _caisson(system)
    if not (water.joint_pressure[np.flatnonzero(body.on_base)]).nnz:
        raise InputError('uplift = "seepage" needs a joint under the structure, on porous ground')
    x, y = section.mesh.points[section.mesh.face_nodes(system.free_faces)[:, 2]].T
    faces = system.free_faces[(x < body.front) & (y < level) & ~body.cells[system.free_faces[:, 0]]]
    drains = water.on_faces(faces)
    return Load(
        FacePoints(section.mesh, faces).pressure_force(wave.pu), np.where(drains, wave.pu, 0.0), drains
    )
