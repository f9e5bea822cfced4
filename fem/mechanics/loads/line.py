"""A force and a mass at one point of the section, for each metre of length."""

import numpy as np

from fem.arrays import Floats, Sparse
from fem.errors import InputError
from fem.mechanics.elements.cells import CellPoints, locate
from fem.mechanics.elements.faces import FacePoints
from fem.mechanics.fastening import on_plate
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.loads.simple import with_history
from fem.mechanics.system import System
from fem.model import LineLoad

_ON_A_FACE = 1e-3  # of the face's length


def line_loads(spec: LineLoad, system: System, in_time: bool) -> list[LoadPattern]:
    """The nodal forces that do the same work as the load."""
    movement = line_place(spec, system)
    if movement is None:
        where = f"region {spec.region!r}" if spec.region else "all that is in place"
        raise InputError(f"at: the line load at ({spec.at[0]:g}, {spec.at[1]:g}) lies outside {where}")
    force = np.array(spec.whole_force)
    mass = None
    if spec.mass:
        # A shape function can be negative, and a mass cannot.
        shares = np.maximum(movement.T @ np.ones(2), 0)
        mass = spec.mass * shares / (shares.sum() / 2)
    pattern = LoadPattern(movement.T @ force, mass=mass, spread=_spread(spec, system, movement))
    return [with_history(pattern, spec)]


def line_place(spec: LineLoad, system: System) -> Sparse | None:
    """(2, slots) the displacement of the point that a line load acts on; None if nothing is there."""
    section = system.section
    held = None if spec.region else on_plate(section, system.configuration.members, np.array(spec.at))
    if held is not None:
        return held
    cells = system.active & section.cells_in(*([spec.region] if spec.region else section.region_names))
    places = locate(section.mesh, np.array(spec.at), np.flatnonzero(cells))
    if not places:
        return None
    rows = CellPoints.at(system.layout, places).displacement
    if system.lining.are_parted(rows):
        regions = sorted({section.region_names[section.cell_region[cell]] for cell, _ in places})
        cure = f"give its region ({' or '.join(regions)})" if len(regions) > 1 else "move it to one side"
        raise InputError(f"at: the line load at ({spec.at[0]:g}, {spec.at[1]:g}) lies on a joint; {cure}")
    return rows[:2]


def _spread(spec: LineLoad, system: System, movement: Sparse) -> Floats:
    faces = np.argwhere(system.exposed)
    nodes = system.section.mesh.face_nodes(faces)
    start, end = (system.section.mesh.points[nodes[:, each]] - spec.at for each in (0, 1))
    lengths = np.hypot(*(end - start).T)
    detour = np.hypot(*start.T) + np.hypot(*end.T) - lengths
    is_loaded = system.layout.displacements(abs(movement).T @ np.ones(2))[nodes, 0].max(axis=1) > 0.1
    chosen = is_loaded & (detour < _ON_A_FACE * lengths)
    if not chosen.any():
        return np.zeros(system.layout.size)
    return FacePoints(system.layout, faces[chosen]).traction_force(np.ones((1, 2)) / lengths[chosen].sum())
