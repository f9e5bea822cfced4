"""Fill a plan with linear cells, by gmsh."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from meshes.gmsh_session import gmsh_model
from meshes.mesh import Floats, Ints
from meshes.network import lengths
from meshes.plan import Plan, line_numbers
from meshes.shapes import extent, fraction_along
from meshes.sizing import Refinement

_LINE, _TRIANGLE, _QUADRILATERAL = 1, 2, 3  # gmsh's element types
_FRONTAL, _FRONTAL_FOR_QUADRILATERALS = 6, 8  # gmsh's algorithms


@dataclass(frozen=True)
class LinearCells:
    """What gmsh made.

    Attributes:
        points: (nodes, 2); some belong to no cell.
        patches: (cells, 4) corners in each patch, in either direction; a triangle's last is -1.
        lines: (faces, 2) nodes on each line.
    """

    points: Floats
    patches: list[Ints]
    lines: list[Ints]


def fill_plan(plan: Plan, size: float, refined: list[Refinement], quadrilaterals: bool) -> LinearCells:
    """Mesh the plan near the origin and at unit size, so that gmsh's tolerances suit any section."""
    corners = plan.points[plan.lines].reshape(-1, 2)
    origin = corners.min(axis=0)
    unit = min(size, extent(corners))
    width = float(np.ptp(corners[:, 0])) / unit
    local = replace(plan, points=(plan.points - origin) / unit)
    options = {
        "Mesh.MeshSizeMax": size / unit,
        "Mesh.Algorithm": _FRONTAL_FOR_QUADRILATERALS if quadrilaterals else _FRONTAL,
        "Mesh.RecombineAll": quadrilaterals,
    }
    with gmsh_model(options) as model:
        _draw(model, local)
        shifts = [0.0, -width, width] if len(plan.opposite) else [0.0]
        fields = []
        for item in refined:
            # Periodic sides are one line, so a refinement near either must reach both.
            ends = np.vstack([(item.ends - origin) / unit + [shift, 0] for shift in shifts])
            fields.append(_size_field(model, Refinement(ends, item.size / unit, item.growth), size / unit))
        model.geo.synchronize()
        _constrain(model, local, width, fields)
        if quadrilaterals and not refined and is_column(plan, size):
            _one_cell_each(model, plan)
        model.mesh.generate(2)
        made = _collect(model, plan)
    return replace(made, points=_restore_points(made, plan, origin, unit))


def _draw(model: Any, plan: Plan) -> None:
    for point in np.unique(plan.lines):
        model.geo.addPoint(*plan.points[point], 0, tag=point + 1)
    for tag, (start, end) in enumerate(plan.lines + 1, 1):
        model.geo.addLine(start, end, tag)
    for tag, patch in enumerate(plan.patches, 1):
        loops = [(line_numbers(plan.lines, loop) + 1) * np.sign(np.diff(loop)) for loop in patch.loops]
        model.geo.addPlaneSurface([model.geo.addCurveLoop(loop.tolist()) for loop in loops], tag)


def _size_field(model: Any, item: Refinement, largest: float) -> int:
    """A field of the wanted size, measured from loose copies of the refined lines."""
    geo = model.geo
    field = model.mesh.field
    points = [[geo.addPoint(x, y, 0) for x, y in ends] for ends in item.ends]
    distance = field.add("Distance")
    field.setNumbers(distance, "PointsList", np.ravel(points))
    field.setNumbers(distance, "CurvesList", [geo.addLine(*pair) for pair in points])
    field.setNumber(distance, "Sampling", math.ceil(4 * lengths(item.ends).max() / item.size) + 2)
    margin = item.size / 8  # the most by which sampling overstates a distance
    threshold: int = field.add("Threshold")
    field.setNumber(threshold, "InField", distance)
    field.setNumber(threshold, "SizeMin", item.size)
    field.setNumber(threshold, "SizeMax", largest)
    field.setNumber(threshold, "DistMin", margin)
    field.setNumber(threshold, "DistMax", margin + (largest - item.size) / item.growth)
    return threshold


def _constrain(model: Any, plan: Plan, width: float, fields: list[int]) -> None:
    for tag, patch in enumerate(plan.patches, 1):
        if len(patch.buried):
            model.mesh.embed(1, patch.buried + 1, 2, tag)
    if len(plan.opposite):
        shift = np.eye(4)
        shift[0, 3] = width
        left, right = plan.opposite.T + 1
        model.mesh.setPeriodic(1, right, left, shift.ravel())
    if fields:
        smallest = model.mesh.field.add("Min")
        model.mesh.field.setNumbers(smallest, "FieldsList", fields)
        model.mesh.field.setAsBackgroundMesh(smallest)


def is_column(plan: Plan, size: float) -> bool:
    """Whether the plan is a stack of rectangles between periodic sides, each small enough to be a cell."""
    if len(plan.patches) < 2 or len(plan.opposite) != len(plan.patches):
        return False
    spans = np.abs(np.diff(plan.points[plan.lines], axis=1))[:, 0]
    is_ladder = len(plan.lines) == 3 * len(plan.patches) + 1 and not spans.min(axis=1).any()
    return bool(is_ladder and spans.max() <= size * (1 + 1e-6))


def _one_cell_each(model: Any, plan: Plan) -> None:
    """Left to itself, gmsh halves every line and skews the cells."""
    for tag in range(1, len(plan.lines) + 1):
        model.mesh.setTransfiniteCurve(tag, 2)
    for tag in range(1, len(plan.patches) + 1):
        model.mesh.setTransfiniteSurface(tag)


def _collect(model: Any, plan: Plan) -> LinearCells:
    def nodes(element_type: int, tag: int, count: int) -> Ints:
        return np.array(model.mesh.getElementsByType(element_type, tag)[1], dtype=np.int64).reshape(-1, count)

    tags, coordinates, _ = model.mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, 2))
    points[tags] = coordinates.reshape(-1, 3)[:, :2]
    patches = [
        np.vstack([np.insert(nodes(_TRIANGLE, tag, 3), 3, -1, axis=1), nodes(_QUADRILATERAL, tag, 4)])
        for tag in range(1, len(plan.patches) + 1)
    ]
    return LinearCells(points, patches, [nodes(_LINE, tag, 2) for tag in range(1, len(plan.lines) + 1)])


def _restore_points(made: LinearCells, plan: Plan, origin: Floats, unit: float) -> Floats:
    """Go back to the section's coordinates, with corners, level lines and periodic heights exact."""
    points = made.points * unit + origin
    for faces, (start, end) in zip(made.lines, plan.points[plan.lines], strict=True):
        nodes = np.unique(faces)
        along = fraction_along(points[nodes], start, end)
        points[nodes] = start + along[:, None] * (end - start)
        points[nodes[[along.argmin(), along.argmax()]]] = start, end
    for pair in plan.opposite:
        left, right = (np.unique(made.lines[line]) for line in pair)
        points[right[points[right, 1].argsort()], 1] = np.sort(points[left, 1])
    return points
