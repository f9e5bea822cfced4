"""The plan of a section: the patches into which its regions, edges and cuts divide it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from meshes import network
from meshes.mesh import Floats, Ints, MeshError
from meshes.shapes import Polyline, checked_polyline, checked_ring, coincidence, extent, place, rounding
from meshes.topology import on_bounding_box

_HAIRLINE = 0.02  # m, or a thousandth of a small section


@dataclass(frozen=True)
class Patch:
    """A connected part of one region.

    Attributes:
        loops: closed chains of points: the outline, then the holes.
        buried: numbers of the lines that lie inside it.
    """

    region: str
    shape: shapely.Polygon
    loops: list[Ints]
    buried: Ints


@dataclass(frozen=True)
class Plan:
    """Lines that meet only at their ends, and the patches between them.

    Attributes:
        lines: (lines, 2) point numbers.
        edges: line numbers by name, the sides of the bounding box among them.
        opposite: (pairs, 2) a left line and the right line that repeats it; none unless periodic.
    """

    points: Floats
    lines: Ints
    patches: list[Patch]
    edges: Mapping[str, Ints]
    opposite: Ints


def draw_plan(
    regions: Mapping[str, Polyline],
    edges: Mapping[str, Polyline],
    cuts: Sequence[Polyline] = (),
    periodic: bool = False,
) -> Plan:
    """Check the shapes, and join them into one plan."""
    if not regions:
        raise MeshError("a section needs at least one region")
    rings = [checked_ring(polygon, name) for name, polygon in regions.items()]
    named = [checked_polyline(line, f"edge {name!r}") for name, line in edges.items()]
    unnamed = [checked_polyline(line, f"cut {number}") for number, line in enumerate(cuts, 1)]
    tolerance = coincidence(np.vstack(rings))
    points, chains = _join(rings, named, unnamed, tolerance)
    if periodic:
        points = _mirror_sides(points, chains[: len(rings)], tolerance)
        chains = [network.divide(points, chain, tolerance) for chain in chains]

    patches, lines = _patches(points, dict(zip(regions, chains, strict=False)), chains)
    outline, owners = _outline(patches, lines)
    _refuse_hairlines(points, lines[outline], owners, patches, tolerance)
    sides = {name: outline[on] for name, on in on_bounding_box(points[lines[outline]]).items()}
    followed = {
        name: _lines_of_edge(name, chain, points, lines)
        for name, chain in zip(edges, chains[len(rings) :], strict=False)
    }
    opposite = _pair_sides(points[lines], sides, tolerance) if periodic else np.empty((0, 2), dtype=int)
    return Plan(points, lines, patches, sides | followed, opposite)


def line_numbers(lines: Ints, chain: Ints) -> Ints:
    """The number of the line under each segment of a chain, or -1. `lines` are in ascending order."""
    weights = np.array([max(lines.max(), chain.max()) + 1, 1])
    keys = lines @ weights
    wanted = np.sort(network.segments_of(chain), axis=1) @ weights
    found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[found] == wanted, found, -1)


def _join(
    rings: list[Floats], edges: list[Floats], cuts: list[Floats], tolerance: float
) -> tuple[Floats, list[Ints]]:
    """Shared points, and a chain of them for each ring, edge and cut, divided wherever two meet."""
    corners = np.vstack(rings)
    steps = np.concatenate([np.linalg.norm(np.diff(ring, axis=0), axis=1) for ring in rings])
    limit = 0.1 * float(steps[steps > tolerance].min())  # rounding must not swallow a thin layer
    shapes = [*rings, *(_snap_to_corners(edge, corners, limit) for edge in edges), *cuts]
    points, numbers = network.merge(np.empty((0, 2)), np.vstack(shapes), tolerance)
    chains = np.split(numbers, np.cumsum([len(shape) for shape in shapes])[:-1])

    sides = network.distinct_segments(chains[: len(rings)])
    points = network.settle(points, sides, network.distinct_segments(chains), tolerance, limit)
    chains = [
        network.divide(points, chain, tolerance, 0.0 if number < len(rings) else limit)
        for number, chain in enumerate(chains)
    ]
    points, _ = network.merge(points, network.crossings(points, network.distinct_segments(chains)), tolerance)
    return points, [network.divide(points, chain, tolerance) for chain in chains]


def _snap_to_corners(edge: Floats, corners: Floats, limit: float) -> Floats:
    nearest = corners[shapely.STRtree(np.asarray(shapely.points(corners))).nearest(shapely.points(edge))]
    reach = min(limit, float(rounding(np.linalg.norm(np.diff(edge, axis=0), axis=1)).min()))
    return np.where(np.linalg.norm(nearest - edge, axis=1, keepdims=True) <= reach, nearest, edge)


def _mirror_sides(points: Floats, rings: list[Ints], tolerance: float) -> Floats:
    """Give each of the left and right sides a point at the height of every point of the other."""
    x, y = points[np.concatenate(rings)].T
    heights = y[(x <= x.min() + tolerance) | (x >= x.max() - tolerance)]
    mirrored = np.column_stack([np.repeat([x.min(), x.max()], len(heights)), np.tile(heights, 2)])
    return network.merge(points, mirrored, tolerance)[0]


def _patches(points: Floats, rings: Mapping[str, Ints], chains: list[Ints]) -> tuple[list[Patch], Ints]:
    """The patches inside the regions, and the lines that bound them or lie in them."""
    segments = network.distinct_segments(chains)
    number = {(x, y): index for index, (x, y) in enumerate(points.tolist())}
    outlines = {name: shapely.Polygon(points[ring]) for name, ring in rings.items()}
    found = []
    for shape in shapely.get_parts(shapely.polygonize(np.asarray(shapely.linestrings(points[segments])))):
        inside = shapely.get_coordinates(shape.representative_point())[0]
        owners = [name for name, outline in outlines.items() if shapely.contains_xy(outline, *inside)]
        if len(owners) > 1:
            raise MeshError(
                f"regions {owners[0]!r} and {owners[1]!r} overlap at {place(inside)}; "
                "regions may share a border, but no area"
            )
        if owners:
            loops = [np.array([number[xy] for xy in ring.coords]) for ring in shapely.get_rings(shape)]
            found.append((owners[0], shape, loops))
    for name in rings.keys() - {region for region, _, _ in found}:
        raise MeshError(
            f"region {name!r} at {place(points[rings[name][0]])} is so thin that it has zero area"
        )

    free = np.ones(len(segments), dtype=bool)
    for loop in (loop for _, _, loops in found for loop in loops):
        free[line_numbers(segments, loop)] = False
    middles = points[segments].mean(axis=1)
    buried = [free & shapely.contains_xy(shape, *middles.T) for _, shape, _ in found]
    kept = ~free | np.any(buried, axis=0)
    patches = [Patch(*part, np.flatnonzero(inner[kept])) for part, inner in zip(found, buried, strict=True)]
    return patches, segments[kept]


def _outline(patches: list[Patch], lines: Ints) -> tuple[Ints, list[str]]:
    """The lines that have a patch on one side only, and the region of that patch."""
    uses = np.zeros(len(lines), dtype=int)
    owner = np.zeros(len(lines), dtype=int)
    for index, patch in enumerate(patches):
        for loop in patch.loops:
            numbers = line_numbers(lines, loop)
            uses[numbers] += 1
            owner[numbers] = index
    outline = np.flatnonzero(uses == 1)
    return outline, [patches[index].region for index in owner[outline]]


def _refuse_hairlines(
    points: Floats, outline: Ints, owners: list[str], patches: list[Patch], tolerance: float
) -> None:
    """Refuse two regions that face each other across a gap too thin to be meant."""
    ends = points[outline].reshape(-1, 2)
    corners = np.asarray(shapely.points(ends))
    lines = np.asarray(shapely.linestrings(points[outline]))
    hairline = min(_HAIRLINE, 1e-3 * extent(ends))
    shapes = shapely.STRtree([patch.shape for patch in patches])
    for corner, line in shapely.STRtree(lines).query(corners, "dwithin", hairline).T:
        own = corner // 2
        if owners[own] == owners[line] or outline.flat[corner] in outline[line]:
            continue
        link = shapely.shortest_line(corners[corner], lines[line])
        # In the tip of an open notch the two sides also come close, but they part again at a wide angle.
        (ax, ay), (bx, by) = (np.diff(points[outline[side]], axis=0)[0] for side in (own, line))
        parallel = abs(ax * by - ay * bx) < 0.02 * abs(ax * bx + ay * by)
        meet = lines[own].intersects(lines[line])
        if (parallel or not meet) and not len(shapes.query(link.centroid, "dwithin", tolerance / 4)):
            raise MeshError(
                f"regions {owners[own]!r} and {owners[line]!r} leave a hairline gap of {link.length:.2g} m "
                f"at {place(ends[corner])}; give them the same corners, or part them by over {hairline:.2g} m"
            )


def _lines_of_edge(name: str, chain: Ints, points: Floats, lines: Ints) -> Ints:
    numbers = line_numbers(lines, chain)
    if not (numbers >= 0).any():
        raise MeshError(
            f"edge {name!r}, from {place(points[chain[0]])} to {place(points[chain[-1]])}, "
            "lies on no part of the section"
        )
    return np.unique(numbers[numbers >= 0])


def _pair_sides(ends: Floats, sides: Mapping[str, Ints], tolerance: float) -> Ints:
    """Pair the lines of the left and right sides, from the bottom up."""
    heights = np.sort(ends[:, :, 1], axis=1)
    left, right = (sides.get(name, np.empty(0, dtype=int)) for name in ("left", "right"))
    left = left[heights[left, 0].argsort()]
    right = right[heights[right, 0].argsort()]
    if len(left) == len(right) > 0 and np.abs(heights[left] - heights[right]).max() <= 2 * tolerance:
        return np.column_stack([left, right])
    raise MeshError(
        "periodic sides must be vertical and cover the same heights, but "
        f"the left covers {_spans(heights[left])} and the right covers {_spans(heights[right])}"
    )


def _spans(heights: Floats) -> str:
    values, counts = np.unique(heights, return_counts=True)
    spans = [f"y = {low:.10g} to {high:.10g}" for low, high in values[counts == 1].reshape(-1, 2)]
    return ", ".join(spans) or "only a point"
