"""Close the small gaps of a drawing, so that lines which nearly meet share their points exactly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from meshes import network
from meshes.mesh import Floats, Ints
from meshes.shapes import fraction_along
from meshes.topology import Flags

_LONG = 100  # gaps; a shorter side may slope on purpose
_EXACT = 1e-7  # m; a smaller move is the rounding of the file, and no gap


@dataclass(frozen=True)
class Gap:
    """A gap that was closed: its width and its place, m."""

    width: float
    at: tuple[float, float]


def close_gaps(lines: Sequence[Floats], gap: float) -> tuple[Floats, list[Ints], list[Gap]]:
    """Shared points, the chain of them that each line becomes, and the gaps closed, the widest first.

    Points within `gap` of each other become one, an end within it of a straight side moves on to that side,
    and a point within it of a curve joins the curve.
    """
    drawn = np.vstack(lines)
    is_end = np.concatenate([np.isin(np.arange(len(line)), (0, len(line) - 1)) for line in lines])
    points, numbers = _merged(drawn, is_end, gap)
    chains = np.split(numbers, np.cumsum([len(line) for line in lines])[:-1])
    straight = [chain for chain in chains if len(chain) == 2]
    if straight:
        sides = network.distinct_segments(straight)
        points = _moved_to_sides(_squared(points, sides, gap), np.unique(numbers[is_end]), sides, gap)
    widths = np.linalg.norm(points[numbers] - drawn, axis=1) * is_end
    widest = np.zeros(len(points))
    np.maximum.at(widest, numbers, widths)
    closed = [int(point) for point in np.argsort(-widest, kind="stable") if widest[point] > _EXACT]
    gaps = [Gap(float(widest[point]), (float(points[point, 0]), float(points[point, 1]))) for point in closed]
    return points, _divided(points, chains, gap), gaps


def _squared(points: Floats, sides: Ints, gap: float) -> Floats:
    """Make each run of all but level or plumb sides exactly so, or a support would miss part of one."""
    points = points.copy()
    is_long = network.lengths(points[sides]) > _LONG * gap
    for values in points.T:
        start, end = sides[is_long & (np.ptp(values[sides], axis=1) <= gap)].T
        links = coo_array((np.ones(len(start)), (start, end)), shape=(len(values),) * 2)
        run = connected_components(links, directed=False)[1]
        for number in np.unique(run[start[values[start] != values[end]]]):
            found, counts = np.unique(values[run == number], return_counts=True)
            if np.abs(found - found[counts.argmax()]).max() <= gap:
                values[run == number] = found[counts.argmax()]
    return points


def _merged(drawn: Floats, is_end: Flags, gap: float) -> tuple[Floats, Ints]:
    """Of near points, the one that lines up with most others stays, so level and plumb lines stay so."""
    company = np.zeros(len(drawn))
    for values in drawn.T:
        _, value, counts = np.unique(np.round(values / _EXACT), return_inverse=True, return_counts=True)
        company += counts[value]
    order = np.lexsort((drawn[:, 1], drawn[:, 0], -company, ~is_end))
    points, numbers = network.merge(np.empty((0, 2)), drawn[order], gap)
    return points, numbers[np.argsort(order)]


def _moved_to_sides(points: Floats, ends: Ints, sides: Ints, gap: float) -> Floats:
    points = points.copy()
    tree = shapely.STRtree(np.asarray(shapely.linestrings(points[sides])))
    for end, side in tree.query(shapely.points(points[ends]), "dwithin", gap).T:
        point = ends[end]
        if point not in sides[side]:
            start, finish = points[sides[side]]
            points[point] = start + fraction_along(points[point], start, finish) * (finish - start)
    return points


def _divided(points: Floats, chains: list[Ints], gap: float) -> list[Ints]:
    """Each chain with every point put in that lies within the gap of one of its segments."""
    tree = shapely.STRtree(np.asarray(shapely.points(points)))
    divided = []
    for chain in chains:
        pieces = [chain[:1]]
        for first, last in network.segments_of(chain):
            near = np.setdiff1d(tree.query(shapely.LineString(points[[first, last]]), "dwithin", gap), chain)
            along = fraction_along(points[near], points[first], points[last])
            between = np.flatnonzero((along > 0) & (along < 1))
            pieces += [near[between[along[between].argsort()]], np.array([last])]
        divided.append(np.concatenate(pieces))
    return divided
