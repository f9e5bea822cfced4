"""The section as plain data, for drawing it without the solver."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem.arrays import Bools, Ints
from fem.mechanics.section import Section
from fem.mechanics.structure import structure_among
from fem.model import Model, PressureLoad
from fem.model.plan import removals

Line = list[list[float]]

_SEA_MARGIN = 0.04  # of the section's width: the sea is drawn this far beyond a free side


def sketch(model: Model, section: Section) -> dict[str, Any]:
    """What section.json holds, for a general model.

    A line is a list of [x, y]; one on the outline has the section on its left. An area is a list of closed
    lines, anticlockwise round it and clockwise round its holes.
    """
    mesh = section.mesh
    body = structure_among(section)
    solid = _area(section, np.ones(len(mesh.cells), dtype=bool))
    materials = {
        name: _area(section, section.cell_material == number)
        for number, name in enumerate(model.materials)
        if (section.cell_material == number).any()
    }
    dug = [name for stage in model.stages for name in removals(stage) if name in model.regions]
    pressures = [
        {"stage": stage.name, "value": load.value, "lines": _lines(section, mesh.edges[load.on])}
        for stage in model.stages
        for load in stage.loads
        if isinstance(load, PressureLoad)
    ]
    return {
        "bounds": list(shapely.MultiPoint(mesh.points).bounds if model.plates else solid.bounds),
        "outline": _rings(solid),
        "materials": {name: _rings(area) for name, area in materials.items()},
        "joints": {name: _lines(section, mesh.seams[name].faces_a) for name in section.joint_names},
        "supports": {
            name: {"kind": kind, "lines": _lines(section, mesh.edges[name])}
            for name, kind in model.supports.items()
        },
        "dug": _rings(_area(section, section.cells_in(*dug))) if dug else [],
        **_members(model, section),
        "pressures": pressures,
        "probes": {name: list(probe.at) for name, probe in model.probes.items()},
        "structure": [body.front, body.base_level, body.back, body.crest_level] if body else None,
        "structure_outline": _rings(_area(section, body.cells)) if body else None,
        "water": _water(section, solid),
    }


def _members(model: Model, section: Section) -> dict[str, Any]:
    """The plates and anchors as lines, the plate that is the structure, and the joints wholly on plates."""
    mesh = section.mesh
    lines = {name: mesh.points[[*each.nodes[:, 0], each.nodes[-1, 1]]] for name, each in mesh.plates.items()}
    joints = section.joints
    return {
        "plates": {name: line.tolist() for name, line in lines.items()},
        "anchors": {name: [list(anchor.start), list(anchor.end)] for name, anchor in model.anchors.items()},
        "wall_plate": model.structure and model.structure.plate,
        "plate_joints": np.setdiff1d(joints.face_joint, joints.face_joint[joints.strips < 0]).tolist(),
    }


def _water(section: Section, solid: BaseGeometry) -> dict[str, Any] | None:
    if section.table is None:
        return None
    left, bottom, right, _ = solid.bounds
    margin = _SEA_MARGIN * (right - left)
    left -= margin * ("left" in section.mesh.edges and "left" not in section.supports)
    right += margin * ("right" in section.mesh.edges and "right" not in section.supports)
    table = section.table.line(left, right)
    floor = min(bottom, *(y for _, y in table))
    under = shapely.make_valid(shapely.Polygon([(left, floor), *table, (right, floor)]))
    return {"table": [list(point) for point in table], "open": _rings(under - solid)}


def _area(section: Section, cells: Bools) -> BaseGeometry:
    faces = np.argwhere(section.outline(cells))
    return shapely.build_area(_sides(section, faces)).simplify(1e-7 * section.extent)


def _sides(section: Section, faces: Ints) -> shapely.MultiLineString:
    return shapely.MultiLineString(section.mesh.points[section.mesh.face_nodes(faces)[:, [0, 2, 1]]].tolist())


def _rings(area: BaseGeometry) -> list[Line]:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
    return [shapely.get_coordinates(ring).tolist() for ring in rings if not ring.is_empty]


def _lines(section: Section, faces: Ints) -> list[Line]:
    merged = shapely.line_merge(_sides(section, faces), directed=True)
    parts = shapely.get_parts(merged.simplify(1e-7 * section.extent))
    return [shapely.get_coordinates(part).tolist() for part in parts]
