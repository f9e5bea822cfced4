"""Goda's wave pressures on the structure, and those of the same standing wave on the ground in front."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.errors import InputError, RangeWarning
from fem.mechanics.elements.faces import FacePoints
from fem.mechanics.loads.pattern import STEPS_IN_A_PERIOD, LoadPattern
from fem.mechanics.structure import StructureShape
from fem.mechanics.system import System
from fem.model import GodaLoad
from fem.waves.goda import GodaWave, WavePressures, goda_pressures, standing_wave_share
from fem.waves.history import WaveHistory, wave_history

DEFAULT_UPLIFT = "goda"


@dataclass(frozen=True, kw_only=True)
class StandingWave(LoadPattern):
    """A Goda load's pressure on the ground and under the structure, with its parts for the hand methods.

    Attributes:
        on_bed: the nodal forces on the bed and mound in front of the structure.
        goda_uplift: the nodal forces of Goda's triangle on the structure's base.
    """

    on_bed: Floats
    goda_uplift: Floats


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
        base_depth=_base_depth(spec, body, level),
        freeboard=body.crest_level - level,
        width=body.back - body.front,
        water_density=system.section.water_density,
    )


def _base_depth(spec: GodaLoad, body: StructureShape, level: float) -> float:
    """Goda's pressures end at the bed, so a base below it takes the uplift that it would have there."""
    depth = level - body.base_level
    return min(depth, spec.depth) if body.on_front.any() else depth


def goda_history(spec: GodaLoad, system: System) -> WaveHistory:
    """The wave's forces in time."""
    options = {key: getattr(spec, key) for key in ("shape", "waves", "seed", "pulse_duration", "history")}
    return wave_history(goda_wave(spec, system), **options)


def goda_loads(spec: GodaLoad, system: System, in_time: bool) -> list[LoadPattern]:
    """In time, each wave has its own forces, spread as the design wave's pressures are."""
    design = goda_pressures(goda_wave(spec, system))
    if not in_time:
        peak = getattr(design, spec.phase)
        return [_face(system, peak), _standing_wave(spec, system, peak)]
    forces = goda_history(spec, system)
    crest = design.crest
    trough = design.trough

    def timed(load: LoadPattern, history: Callable[[Floats], Floats]) -> LoadPattern:
        step = forces.shortest_period / STEPS_IN_A_PERIOD
        return replace(load, history=history, time_step=step, duration=forces.duration)

    return [
        timed(_face(system, crest), lambda t: np.maximum(forces.horizontal(t), 0) / crest.horizontal_force),
        timed(_face(system, trough), lambda t: np.minimum(forces.horizontal(t), 0) / trough.horizontal_force),
        timed(_standing_wave(spec, system, crest), lambda t: forces.uplift(t) / crest.uplift_force),
    ]


def _caisson(system: System) -> tuple[StructureShape, float]:
    if system.structure is None or system.water.table is None:
        raise InputError("a goda load needs a [structure] and a water.level")
    return system.structure, system.water.table.level


def _face(system: System, wave: WavePressures) -> LoadPattern:
    body, level = _caisson(system)
    faces = FacePoints(system.section.layout, system.free_faces[body.cells[system.free_faces[:, 0]]])
    is_struck = (faces.normals[:, 0] < -1e-6) & ~_is_sheltered(system, faces.positions)
    pressure = wave.pressure(faces.positions[:, 1] - level) * is_struck
    return LoadPattern(faces.pressure_force(pressure) + _between_blocks(system, wave))


def _is_sheltered(system: System, positions: Floats) -> Bools:
    """(points,) true where more of the structure stands to seaward: in a void, or behind a parapet."""
    body, _ = _caisson(system)
    mesh = system.section.mesh
    outline = mesh.face_nodes(np.argwhere(system.section.outline(body.cells)))
    start, end, _ = mesh.points[outline].transpose(1, 0, 2)
    x, y = positions.T
    is_sheltered = np.zeros(len(x), dtype=bool)
    # A face with the structure on its left looks landward if it rises.
    for low, high in zip(start, end, strict=True):
        if high[1] > low[1]:
            back = np.interp(y, [low[1], high[1]], [low[0], high[0]], left=np.inf, right=np.inf)
            is_sheltered |= back < x - 1e-3 * body.height
    return is_sheltered


def _between_blocks(system: System, wave: WavePressures) -> Floats:
    """The wave enters each level joint of a stack. Like the uplift, it falls to nothing at the back."""
    body, level = _caisson(system)
    joints = system.section.joints
    mesh = system.section.mesh
    force = np.zeros(system.layout.size)
    start, end, middle = mesh.points[mesh.face_nodes(joints.faces_a)].transpose(1, 0, 2)
    close = 1e-6 * body.height
    is_level = body.within & (np.abs(end[:, 1] - start[:, 1]) < close)
    while is_level.any():
        y = middle[is_level, 1].min()
        course = is_level & (middle[:, 1] < y + close)
        ends = np.concatenate([start[course, 0], end[course, 0]])
        points = FacePoints(system.layout, np.vstack([joints.faces_a[course], joints.faces_b[course]]))
        share = (ends.max() - points.positions[:, 0]) / np.ptp(ends)
        force += points.pressure_force(wave.pressure(points.positions[:, 1] - level) * share)
        is_level &= ~course
    return force


def _standing_wave(spec: GodaLoad, system: System, wave: WavePressures) -> StandingWave:
    """The pressure on the ground: the standing wave's in front of the wall, and the uplift under it.

    A joint on porous ground passes its pore pressure to both of its sides, so there the uplift is a
    pore pressure and never a force. Goda's triangle prescribes it, and seepage leaves it to be found.
    """
    section = system.section
    mesh = system.section.mesh
    water = system.water
    body, level = _caisson(system)
    design = goda_wave(spec, system)

    def in_front(positions: Floats) -> Floats:
        x, y = positions.T
        return wave.pu * standing_wave_share(design, np.maximum(body.front - x, 0), level - y)

    def uplift_on(faces: Ints) -> Floats:
        points = FacePoints(section.layout, faces)
        return points.pressure_force(wave.uplift(points.positions[:, 0] - body.front))

    bed = _bed_in_front(system)
    bed_points = FacePoints(section.layout, bed)
    on_bed = bed_points.pressure_force(in_front(bed_points.positions) * (bed_points.positions[:, 1] < level))
    drains = water.on_faces(bed)
    pore = np.zeros(len(drains))
    system.layout.pressures(pore)[:] = in_front(mesh.points)

    under = body.on_base[section.joints.point[2::3]] & section.joints.joined(system.active)
    sides = np.stack([section.joints.faces_a[under], section.joints.faces_b[under]])
    is_porous = np.asarray(water.saturated[sides[:, :, 0]].any(axis=0))
    if spec.uplift == "seepage":
        _check_seepage(system, under, is_porous)
    else:
        in_base = water.on_faces(sides[:, is_porous].reshape(-1, 2))
        system.layout.pressures(pore)[system.layout.pressures(in_base)] = wave.uplift(
            mesh.points[system.layout.pressures(in_base), 0] - body.front
        )
        drains |= in_base
    return StandingWave(
        force=on_bed + uplift_on(sides[:, ~is_porous].reshape(-1, 2)),
        pressure=pore * drains,
        drains=drains,
        on_bed=on_bed,
        goda_uplift=uplift_on(sides[body.cells[sides[:, :, 0]]]),
    )


def _bed_in_front(system: System) -> Ints:
    """The faces of the ground that the sea reaches on the seaward side of the structure."""
    body, level = _caisson(system)
    mesh = system.section.mesh
    faces = system.free_faces
    x, y = mesh.points[mesh.face_nodes(faces)[:, 2]].T
    # Ground may lie on a toe, landward of the base's edge.
    is_seaward = x < (body.front + body.back) / 2
    return np.asarray(faces[is_seaward & (y < level) & ~body.cells[faces[:, 0]]])


def _check_seepage(system: System, under: Bools, is_porous: Bools) -> None:
    section = system.section
    if not is_porous.any():
        raise InputError('uplift = "seepage" needs a joint under the structure, on porous ground')
    for number in np.unique(section.joints.face_joint[under][is_porous]):
        if section.joint_specs[number].drained:
            message = (
                f"joint {section.joint_names[number]} is drained, so seepage brings it none of the wave's "
                'uplift; set uplift = "goda", or drained = false'
            )
            warnings.warn(message, RangeWarning, stacklevel=2)
