"""What the plates of a model ask of its mesh: their lines, nodes under their point forces, and the water."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem.errors import InputError
from fem.mechanics.water_table import WaterTable
from fem.model import Model
from fem.model.member_checks import plate_marks
from fem.model.plan import Configuration
from meshes.mesh import Mesh
from meshes.plates import PlateLine
from meshes.shapes import Polyline, coincidence, fraction_along, rounding


def plate_lines(model: Model) -> dict[str, PlateLine]:
    """The line of each plate of a general model."""
    return {
        name: PlateLine(plate.along, model.edges.get(plate.along), not plate.permeable)
        for name, plate in model.plates.items()
    }


def marked_shapes(
    model: Model, polygons: Mapping[str, Polyline]
) -> tuple[Mapping[str, Polyline], Mapping[str, Polyline]]:
    """The polygons and edges to mesh, with a corner wherever a force or another plate meets a plate."""
    if not model.plates:
        return polygons, model.edges
    lines = {plate.along for plate in model.plates.values()}
    marks = [*plate_marks(model), *(point for name in lines for point in model.edges.get(name, ()))]
    solid = shapely.union_all([shapely.make_valid(shapely.Polygon(each)) for each in polygons.values()])
    edges = {
        name: _with_corners(line, marks) if name in lines else line
        for name, line in model.edges.items()
        if name not in lines or _lies_on(solid, line)
    }
    if lines - set(model.edges):
        polygons = {name: _with_corners([*each, each[0]], marks) for name, each in polygons.items()}
    return polygons, edges


def table_at_wall(mesh: Mesh, plate: str, held_back: Sequence[Configuration]) -> WaterTable:
    """The water table that steps at a plate, with the levels of the first stage in which they differ."""
    x, y = mesh.points[mesh.plates[plate].nodes.ravel()].T
    tolerance = coincidence(mesh.points)
    if np.ptp(x) > tolerance:
        raise InputError(f"water.residual_level: plate {plate!r} must be vertical to hold the water back")
    for level in (level for each in held_back for level in (each.level, each.residual_level)):
        if level is not None and not y.min() < level <= y.max() + tolerance:
            raise InputError(
                f"water.residual_level: plate {plate!r} reaches from y = {y.min():g} to {y.max():g}, so it "
                f"cannot part two levels of which one is {level:g}"
            )
    return WaterTable(0.0, 0.0, float(x[0]), float(x[0])).at(held_back[0])


def _lies_on(solid: BaseGeometry, line: Polyline) -> bool:
    """Whether more than a point of a line does."""
    drawn = shapely.LineString(line)
    reach = float(rounding(np.array(drawn.length)))
    return bool(drawn.intersection(solid.buffer(reach)).length > 10 * reach)


def _with_corners(line: Polyline, marks: Sequence[Sequence[float]]) -> list[tuple[float, ...]]:
    points = np.array(line, dtype=float)
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    reach = rounding(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())
    for mark in np.reshape(marks, (-1, 2)) if len(points) > 1 else ():
        start = points[:-1]
        end = points[1:]
        feet = start + fraction_along(mark, start, end).clip(0, 1)[:, None] * (end - start)
        misses = np.hypot(*(feet - mark).T)
        if misses.min() <= reach < np.hypot(*(points - mark).T).min():
            points = np.insert(points, misses.argmin() + 1, feet[misses.argmin()], axis=0)
    return [tuple(point) for point in points.tolist()]
