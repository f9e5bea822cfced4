"""Turn overlapping shapes into regions that share their borders exactly."""

from collections.abc import Mapping

import shapely
import shapely.ops

from meshes.mesh import MeshError

Corners = tuple[tuple[float, float], ...]

_GRID = 1e-6  # m


class DrawingError(MeshError):
    """A drawing that cannot be built, and the dimension at fault."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(key, reason)
        self.key = key
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.key}: {self.reason}"


def overlay(
    shapes: Mapping[str, shapely.Geometry | tuple[shapely.Geometry, ...]],
) -> dict[str, list[shapely.Polygon]]:
    """The pieces of each shape that no earlier one covers, from sea to land. None of them has a hole.

    Several shapes under one name stand for the area that lies within them all.
    """
    groups = {name: each if isinstance(each, tuple) else (each,) for name, each in shapes.items()}
    distinct = dict.fromkeys(shape for group in groups.values() for shape in group)
    outlines = [shapely.boundary(shape) for shape in distinct]
    faces = shapely.polygonize([shapely.union_all(outlines, grid_size=_GRID)])
    owned: dict[str, list[shapely.Geometry]] = {name: [] for name in shapes}
    for face in shapely.get_parts(faces):
        inside = face.representative_point()
        owners = (name for name, group in groups.items() if shapely.intersects(group, inside).all())
        if (owner := next(owners, None)) is not None:
            owned[owner].append(face)
    # Hidden lines leave corners on straight sides, and those would force short cells.
    joined = {name: shapely.union_all(parts).simplify(4 * _GRID) for name, parts in owned.items() if parts}
    return {name: without_holes(shape) for name, shape in joined.items()}


def without_holes(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """The polygons of a shape from sea to land, each cut along a vertical line through any hole."""
    whole: list[shapely.Polygon] = []
    for polygon in shapely.get_parts(shape):
        if not polygon.interiors:
            whole.append(polygon)
            continue
        left, _, right, _ = polygon.interiors[0].bounds
        _, bottom, _, top = polygon.bounds
        knife = shapely.LineString([((left + right) / 2, bottom - 1), ((left + right) / 2, top + 1)])
        for half in shapely.ops.split(polygon, knife).geoms:
            whole += without_holes(half)
    return sorted(whole, key=lambda piece: piece.bounds[0])


def piece_names(name: str, count: int) -> list[str]:
    """Names for the pieces of one shape, from sea to land."""
    if count <= 2:
        return [name] if count == 1 else [f"{name}-sea", f"{name}-land"]
    return [f"{name}-part-{number}" for number in range(1, count + 1)]


def corners(polygon: shapely.Polygon) -> Corners:
    """The corners of an outline, without the closing one."""
    return tuple((x + 0.0, y + 0.0) for x, y, *_ in polygon.exterior.coords[:-1])


def share_a_side(one: shapely.Polygon, other: shapely.Polygon) -> bool:
    """Whether two regions touch along a length, and not only at a corner."""
    return bool(one.exterior.intersection(other.buffer(_GRID)).length > 100 * _GRID)
