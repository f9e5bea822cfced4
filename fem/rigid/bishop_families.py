"""The kinds of slip circle that an engineer checks, each with a search of its own.

The lowest factor on any circle at all means little. At the edge of a load on sand it belongs to a circle of
no size, and under a seismic coefficient to one as long as the section happens to be drawn.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from fem.arrays import Bools, Floats
from fem.rigid.bishop import SLICES, SlipCircle, bearing_searches, doubts_about, slip_on
from fem.rigid.bishop_ground import Ground
from fem.rigid.bishop_search import Search
from fem.rigid.bishop_section import Soil
from fem.rigid.bishop_slices import Arcs, Slices

Span = tuple[float, float]

# A face flatter than this tangent is level ground.
_LEAST_SLOPE = 0.02
# An arc of this bulge along a face gives the infinite slope's factor to four figures.
_SKIN_BULGE = 0.005
# Without cohesion, a slip thinner than this share of the ground's relief is left to `shallow_slip`.
_SKIN_DEPTH = 0.05
# A wide load must bear on a circle over this share of the soil's depth, or the circle is only at its edge.
_LEAST_BEARING = 0.25


@dataclass(frozen=True)
class Slip:
    """The weakest circle of one kind.

    Attributes:
        depth: the greatest thickness of the sliding mass, in m.
        doubts: the reasons to distrust its factor.
        is_cut_short: whether it ends where the search did, so that a longer circle is weaker.
    """

    circle: SlipCircle
    depth: float
    doubts: tuple[str, ...]
    is_cut_short: bool

    @property
    def factor(self) -> float:
        """Bishop's safety factor."""
        return self.circle.factor


def search_limits(ground: Ground, structure: Span | None) -> Span:
    """The x between which circles are sought: round the structure, the slopes and the edges of loads.

    The weakest circle in deep clay comes out about 1.8 sqrt(D d) from its centre, where the soil's
    bottom lies D under the crest and d under that end. The limits are 2 sqrt(D d) beyond the works.
    """
    first, last = ground.corners[[0, -1]].tolist()
    works = ground.point_at(_sloping_faces(ground, ground.stations).ravel())[0].tolist()
    works += structure or [x for x in ground.load_ends.tolist() if first < x < last]
    if not works:
        return first, last
    ends = np.array([min(works), max(works)])
    outward = np.array([-1.0, 1.0])
    whole = _soil_depth(ground)
    beside = ground.top(ends + outward * 1e-6 * ground.size) - (ground.surface[:, 1].max() - whole)
    reach = 2 * np.sqrt(whole * np.maximum(beside, whole / 4))
    left, right = np.clip(ends + outward * reach, first, last).tolist()
    return left, right


def overall_slip(ground: Ground, structure: Span, limits: Span) -> Slip | None:
    """The weakest circle that passes under the whole structure, and carries it along."""
    first, last = _stations(ground, limits)
    front = ground.station_at(structure[0], -1)
    back = ground.station_at(structure[1], 1)
    return _weakest([Search(ground, (first, front), (back, last), 0)], limits)


def bearing_slip(ground: Ground, limits: Span, *, seaward_only: bool) -> Slip | None:
    """The weakest circle from one end of the strip that carries the section's `base_load`."""
    if ground.section.base_load is None:
        return None
    landward, seaward = bearing_searches(ground, ground.section.base_load, _stations(ground, limits))
    return _weakest([seaward] if seaward_only else [landward, seaward], limits)


def slope_slip(ground: Ground, structure: Span | None, limits: Span) -> Slip | None:
    """The weakest circle that leaves the structure standing, and that no load on the ground dominates."""
    skin = _SKIN_DEPTH * np.ptp(ground.surface[:, 1])
    front, back = structure or (-math.inf, math.inf)

    def admits(arcs: Arcs, slices: Slices) -> Bools:
        carries_structure = (arcs.left[:, 0] <= front) & (arcs.right[:, 0] >= back)
        is_skin = slices.is_cohesionless & (slices.depth < skin)
        return np.asarray(~carries_structure & ~is_skin & ~_dominant(ground, arcs, slices).any(axis=1))

    within = _stations(ground, limits)
    return _weakest([Search(ground, within, within, 0, admits=admits)], limits)


def surcharge_slip(ground: Ground, structure: Span | None) -> Slip | None:
    """The weakest circle that a load on the ground drives: under the whole of a narrow one."""
    if not ground.loads:
        return None
    widths = np.array([load.right - load.left for load in ground.loads])
    least = 0.999 * np.minimum(widths, _LEAST_BEARING * _soil_depth(ground))
    front, back = structure or (-math.inf, math.inf)

    def admits(arcs: Arcs, slices: Slices) -> Bools:
        carries_structure = (arcs.left[:, 0] <= front) & (arcs.right[:, 0] >= back)
        bears = _dominant(ground, arcs, slices) & (_covered(ground, arcs) >= least)
        return np.asarray(~carries_structure & bears.any(axis=1))

    whole = (0.0, float(ground.stations[-1]))
    return _weakest([Search(ground, whole, whole, 0, admits=admits)], None)


def shallow_slip(ground: Ground) -> Slip | None:
    """The skin of the weakest cohesionless face. Dry or under still water, F = tan(phi) / tan(slope)."""
    # A straight face is tried whole, and then in pieces, since its soil and its water may change along it.
    line = shapely.LineString(ground.surface)
    bends = shapely.points(shapely.get_coordinates(line.simplify(1e-6 * ground.size)))
    whole = _sloping_faces(ground, np.asarray(shapely.line_locate_point(line, bends)))
    faces = np.vstack([whole, _sloping_faces(ground, ground.stations)])
    if not len(faces):
        return None
    search = Search(ground, (0.0, 0.0), (0.0, 0.0), 0)
    trials = np.column_stack([faces, np.full(len(faces), _SKIN_BULGE)])
    # Stopping just short of each end keeps the arc out of the next soil.
    trials[:, :2] += 0.01 * np.diff(faces) * [1, -1]
    slices = Slices(ground, search.arcs(trials), SLICES)
    factors = np.where(slices.is_cohesionless, slices.factors(), np.inf)
    if np.isinf(factors).all():
        return None
    first_of_weakest = np.argmax(factors <= 1.001 * factors.min())
    return _slip(ground, search.arcs(trials[[first_of_weakest]]), None, searched=False)


def _weakest(searches: Sequence[Search], limits: Span | None) -> Slip | None:
    factor, arcs = min((search.weakest() for search in searches), key=lambda found: found[0])
    return None if math.isinf(factor) else _slip(searches[0].ground, arcs, limits, searched=True)


def _slip(ground: Ground, arcs: Arcs, limits: Span | None, *, searched: bool) -> Slip | None:
    slices = Slices(ground, arcs, SLICES)
    if math.isinf(slices.factors()[0]):
        return None
    circle = slip_on(arcs, slices)
    inner_limits = [x for x in limits or () if ground.corners[0] < x < ground.corners[-1]]
    gaps = np.abs(np.subtract.outer(inner_limits, [circle.entry[0], circle.exit[0]]))
    return Slip(
        circle=circle,
        depth=float(slices.depth[0]),
        doubts=tuple(doubts_about(ground, circle, slices, searched=searched)),
        is_cut_short=bool((gaps < 1e-3 * circle.circle.radius).any()),
    )


def _stations(ground: Ground, span: Span) -> Span:
    return ground.station_at(span[0], -1), ground.station_at(span[1], 1)


def _soil_depth(ground: Ground) -> float:
    """From the highest point of the section to the bottom of the lowest soil."""
    soils = [region for region in ground.section.regions.values() if isinstance(region, Soil)]
    lowest = min(np.asarray(soil.polygon)[:, 1].min() for soil in soils)
    return float(ground.surface[:, 1].max() - lowest)


def _sloping_faces(ground: Ground, stations: Floats) -> Floats:
    """(faces, 2) the neighbouring stations between which the surface is neither level nor vertical."""
    run, rise = np.abs(np.diff(ground.point_at(stations)))
    sloping = (rise > _LEAST_SLOPE * run) & (run > 1e-6 * ground.size)
    return np.asarray(np.column_stack([stations[:-1], stations[1:]])[sloping])


def _covered(ground: Ground, arcs: Arcs) -> Floats:
    """(arcs, loads) the width of each load that stands on each mass."""
    left, right = ground.load_ends.reshape(-1, 2).T
    return np.asarray(np.maximum(np.minimum(arcs.right, right) - np.maximum(arcs.left, left), 0))


def _dominant(ground: Ground, arcs: Arcs, slices: Slices) -> Bools:
    """(arcs, loads) where a load outweighs the mass, or has its edge on a mass in level ground."""
    intensity = np.array([math.hypot(load.pressure, load.shear) for load in ground.loads])
    covered = _covered(ground, arcs)
    chord = arcs.right - arcs.left
    is_level = slices.relief[:, None] < _LEAST_SLOPE * chord
    has_edge = (covered > 0) & (covered < chord)
    return np.asarray((covered * intensity > slices.own_weight[:, None]) | (is_level & has_edge))
