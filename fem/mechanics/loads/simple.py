"""Pressures, pseudo-static loads and base motion."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from fem.arrays import Floats, Ints
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.mechanics.loads.pattern import STEPS_IN_A_PERIOD, LoadPattern
from fem.mechanics.system import System
from fem.model import PressureLoad, SeismicLoad
from fem.model.loads import PlacedLoad
from fem.motions import GroundMotion
from meshes.shapes import place


def exposed_faces(system: System, edge: str) -> Ints:
    """The faces of an edge that a load can reach at this stage."""
    _refuse_free_plates(system, edge)
    faces = system.section.edge(edge, "on")
    faces = faces[system.exposed[tuple(faces.T)]]
    if not len(faces):
        raise InputError(f"on: no part of edge {edge!r} is on the surface of the regions that are in place")
    return np.asarray(faces)


def _refuse_free_plates(system: System, edge: str) -> None:
    """A plate that touches no soil has two open faces, and a load on its edge could mean either."""
    strips = system.section.plates
    is_free = system.lining.in_place & ~system.lining.touches.any(axis=1)
    for name, plate in system.section.description.plates.items():
        free = strips.nodes[is_free & strips.of(name), 2] if plate.along == edge else ()
        for node in free:
            raise InputError(
                f"on: plate {name!r} stands free of the soil at {place(system.layout.mesh.points[node])}, "
                "where a pressure cannot reach it; use line loads there, and a shorter edge for the rest"
            )


def pressure_loads(spec: PressureLoad, system: System, in_time: bool) -> list[LoadPattern]:
    """A uniform pressure, with the mass of the cargo that gives it."""
    return [pressure_on(exposed_faces(system, spec.on), spec, system)]


def pressure_on(faces: Ints, spec: PressureLoad, system: System) -> LoadPattern:
    """The same on some of its edge's exposed faces."""
    points = system.lining.surface(faces)
    mass = points.traction_force(np.full((1, 2), spec.value / GRAVITY)) if spec.mass else None
    return with_history(LoadPattern(points.pressure_force(spec.value), mass=mass), spec)


def with_history(pattern: LoadPattern, spec: PlacedLoad) -> LoadPattern:
    """The pattern under a load's history. Before and after that, it keeps the first and the last factor."""
    if spec.history is None:
        return pattern
    times, factors = np.array(spec.history).T
    steepest = np.abs(np.diff(factors) / np.diff(times)).max()
    # A sine as high and as steep as the history has this period.
    period = 2 * math.pi * np.abs(factors).max() / steepest if steepest else math.inf
    return replace(
        pattern, history=partial(_interpolate, times, factors), time_step=period / STEPS_IN_A_PERIOD
    )


def seismic_loads(spec: SeismicLoad, system: System, in_time: bool) -> list[LoadPattern]:
    """A steady acceleration of the base."""
    return [LoadPattern(acceleration=(spec.coefficient * GRAVITY, spec.vertical_coefficient * GRAVITY))]


def motion_load(motion: GroundMotion, direction: tuple[float, float]) -> LoadPattern:
    """The base shaken along a direction."""
    step = motion.period / STEPS_IN_A_PERIOD if motion.period else motion.time_step
    return LoadPattern(
        acceleration=direction, history=motion.at, shakes=True, time_step=step, duration=motion.duration
    )


def _interpolate(times: Floats, factors: Floats, at: Floats) -> Floats:
    return np.asarray(np.interp(at, times, factors))
