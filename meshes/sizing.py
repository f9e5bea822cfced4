"""The cell size that is wanted at each place, and how many nodes that makes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from meshes.mesh import Floats, MeshError
from meshes.network import lengths
from meshes.plan import Plan
from meshes.shapes import Polyline, place, unknown_name

_EDGE_GROWTH = 0.15
_ZONE_GROWTH = 0.35
_MOST_HATCHES = 2000  # a zone that needs more is far beyond the limit on size
_DETAIL_GROWTH = 0.6
_FINEST_DETAIL = 6  # halvings of the cell size
_TRIANGLES_PER_SQUARE = 2.4  # 4/sqrt(3) if all were equilateral; fitted to gmsh's meshes


@dataclass(frozen=True)
class Refinement:
    """Cells of `size` on the (segments, 2, 2) `ends`, larger by `growth` times the distance from them."""

    ends: Floats
    size: float
    growth: float


def refinements(plan: Plan, size: float, refine: Sequence[tuple[str | Polyline, float]]) -> list[Refinement]:
    """The refinements that were asked for, and a quick grading round each line much shorter than a cell."""
    _check_size(size, "the mesh size")
    ends = plan.points[plan.lines]
    found = []
    for name, fine in refine:
        if not isinstance(name, str):
            _check_size(fine, "the size in a zone")
            found += [Refinement(_hatching(plan, name, fine), fine, _ZONE_GROWTH)] if fine < size else []
            continue
        if name not in plan.edges:
            raise unknown_name("edge", name, plan.edges)
        _check_size(fine, f"the size on edge {name!r}")
        if fine < size:
            found.append(Refinement(ends[plan.edges[name]], fine, _EDGE_GROWTH))
    halvings = np.floor(math.log2(size) - np.log2(lengths(ends))).clip(max=_FINEST_DETAIL)
    for count in np.unique(halvings[halvings >= 2]):
        found.append(Refinement(ends[halvings == count], size / 2**count, _DETAIL_GROWTH))
    return found


def _hatching(plan: Plan, corners: Polyline, size: float) -> Floats:
    """(segments, 2, 2) level lines across the section's part of a zone, half a cell apart."""
    zone: BaseGeometry = shapely.Polygon(corners)
    label = f"the zone to refine that starts at {place(np.asarray(corners[0]))}"
    if not zone.is_valid:
        raise MeshError(f"{label} crosses itself, or has no area")
    zone = zone.intersection(shapely.union_all([patch.shape for patch in plan.patches]))
    if not zone.area:
        raise MeshError(f"{label} lies outside the section")
    left, bottom, right, top = zone.bounds
    count = min(math.ceil(2 * (top - bottom) / size), _MOST_HATCHES)
    levels = bottom + (np.arange(count) + 0.5) * (top - bottom) / count
    lines = shapely.MultiLineString([[(left, y), (right, y)] for y in levels]).intersection(zone)
    pieces = [shapely.get_coordinates(piece) for piece in shapely.get_parts(lines) if piece.length]
    return np.array([piece[[0, -1]] for piece in pieces])


def _check_size(size: float, label: str) -> None:
    if not 0 < size < math.inf:
        raise MeshError(f"{label} is {size}; it must be a positive length")


def count_nodes(plan: Plan, size: float, refined: list[Refinement]) -> float:
    """Two nodes for each triangle, from the integral of 1/size^2, and one for each face of the outline."""
    section = shapely.union_all([patch.shape for patch in plan.patches])
    # A strip thinner than a cell still has a triangle on each of its faces.
    triangles = sum(
        max(_TRIANGLES_PER_SQUARE * patch.shape.area / size, patch.shape.length) / size
        for patch in plan.patches
    )
    nodes = 2 * triangles + section.length / size + 1
    if not refined:
        return nodes
    # Each step down in size adds its extra nodes over the zone that wants cells at least so fine.
    finest = min(item.size for item in refined)
    steps = np.unique([*np.geomspace(finest, size, 24), *(item.size for item in refined)]).tolist()
    for fine, coarse in pairwise(steps):
        zone = _zone(refined, 2 * fine / (1 + fine / coarse))
        area = zone.intersection(section).area
        outline = zone.intersection(section.boundary).length
        nodes += 2 * _TRIANGLES_PER_SQUARE * area / fine / fine * (1 - (fine / coarse) ** 2)
        nodes += outline / fine * (1 - fine / coarse)
    # A zone too thin for the arithmetic above has no area, but its edge still has its own nodes.
    return max(nodes, *(2 * float(lengths(item.ends).sum()) / item.size for item in refined))


def _zone(refined: list[Refinement], size: float) -> BaseGeometry:
    """Where cells are no larger than `size`."""
    reached = [
        shapely.buffer(shapely.linestrings(item.ends), (size - item.size) / item.growth, quad_segs=4)
        for item in refined
        if item.size < size
    ]
    return shapely.union_all(np.concatenate([np.empty(0, dtype=object), *map(np.asarray, reached)]))
