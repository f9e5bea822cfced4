"""Bishop's (1955) simplified method of slices, on a given circle or the weakest one."""

import math
import warnings
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from fem.errors import InputError, RangeWarning
from fem.rigid.bishop_ground import Ground
from fem.rigid.bishop_search import Search
from fem.rigid.bishop_section import BaseLoad, Body, Section, Soil, Surcharge
from fem.rigid.bishop_slices import Arcs, Slices
from fem.waves.checks import require_finite, require_not_negative, require_positive

__all__ = ["BaseLoad", "Body", "Circle", "Section", "SlipCircle", "Soil", "Surcharge", "slip_circle"]

Toward = Literal["sea", "land"]

SLICES = 400
_DIRECTIONS = {None: 0, "sea": -1, "land": 1}


@dataclass(frozen=True, kw_only=True)
class Circle:
    """A circle. `ends` are the x at which its arc meets the ground, where that needs saying."""

    centre: tuple[float, float]
    radius: float
    ends: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        require_finite(centre=self.centre[0] + self.centre[1])
        require_positive(radius=self.radius)


@dataclass(frozen=True, kw_only=True)
class SlipCircle:
    """A mass that slides `toward` the sea (-x) or the land on the arc from `entry` to `exit`.

    The moments (N m/m) and the mass's moment of `inertia` (kg m2/m) are about the circle's centre.
    """

    factor: float
    circle: Circle
    entry: tuple[float, float]
    exit: tuple[float, float]
    toward: Toward
    driving_moment: float
    resisting_moment: float
    inertia: float


def slip_circle(
    section: Section,
    *,
    circle: Circle | None = None,
    toward: Toward | None = None,
    minimum_depth: float = 0.0,
) -> SlipCircle:
    """The safety factor on `circle`, or else the lowest on any circle at least `minimum_depth` deep.

        F = R sum[(c b + W' tan phi) / (cos a + sin a tan phi / F)] / (moment of all loads)

    A mass may slide either way unless `toward` is given. With a `base_load` the search is for bearing
    failure, as in Japanese port practice: circles start at one end of the loaded strip, pass under it,
    and come out beyond the base. Without cohesion the weakest circle is a skin, unless kept deep.

    Args:
        section: the ground, its water and its loads.
        circle: the only circle to try.
        toward: the only way in which the mass may slide.
        minimum_depth: of a circle below the surface, m.
    """
    if toward not in _DIRECTIONS:
        raise InputError(f'toward should be "sea" or "land"; got {toward!r}')
    require_not_negative(minimum_depth=minimum_depth)
    ground = Ground(section)
    direction = _DIRECTIONS[toward]
    if circle is None:
        arcs = _search(ground, direction, minimum_depth)
    else:
        arcs = _weakest_part(ground, circle, direction)
    slices = Slices(ground, arcs, SLICES)
    if not np.isfinite(slices.factors()[0]):
        raise InputError("nothing drives a slip: the section has no slope, load or seismic coefficient")
    result = slip_on(arcs, slices)
    for doubt in doubts_about(ground, result, slices, searched=circle is None):
        warnings.warn(doubt, RangeWarning, stacklevel=2)
    return result


def slices_on(section: Section, circle: Circle, count: int) -> Slices:
    """The slices of the mass that slides on a circle."""
    ground = Ground(section)
    return Slices(ground, _weakest_part(ground, circle, 0), count)


def bearing_searches(
    ground: Ground, base: BaseLoad, limits: tuple[float, float], minimum_depth: float = 0.0
) -> list[Search]:
    """Landward and seaward: from one end of the loaded strip to beyond the base, within two stations."""
    left = ground.station_at(base.strip.left, 1)
    right = ground.station_at(base.strip.right, -1)
    return [
        Search(ground, (left, left), (ground.station_at(base.right, -1), limits[1]), 1, minimum_depth),
        Search(ground, (limits[0], ground.station_at(base.left, 1)), (right, right), -1, minimum_depth),
    ]


def _search(ground: Ground, direction: int, minimum_depth: float) -> Arcs:
    length = float(ground.stations[-1])
    if base := ground.section.base_load:
        searches = bearing_searches(ground, base, (0.0, length), minimum_depth)
        searches = [search for search in searches if search.direction * direction >= 0]
    else:
        searches = [Search(ground, (0, length), (0, length), direction, minimum_depth)]
    factor, arcs = min((search.weakest() for search in searches), key=lambda found: found[0])
    if math.isinf(factor):
        raise InputError(
            "no circle can slide: none that stays in the soil, is as deep as minimum_depth "
            "and moves the way asked is driven by a slope, load or seismic coefficient"
        )
    return arcs


def _weakest_part(ground: Ground, circle: Circle, direction: int) -> Arcs:
    """A circle that dips into the ground more than once bounds several masses."""
    x = circle.centre[0]
    radius = circle.radius
    surface = np.hstack([ground.surface[:-1], ground.surface[1:]])
    whole = Arcs(*np.array([*circle.centre, radius, x - radius, np.inf])[:, None, None])
    meetings = np.unique(whole.crossings(surface))
    meetings = meetings[np.isfinite(meetings)]
    if circle.ends is None:
        spans = [span for span in pairwise(meetings) if span[1] - span[0] > 1e-6 * radius]
    elif all(np.isclose(meetings, end, rtol=0, atol=1e-3 * radius).any() for end in circle.ends):
        spans = [(min(circle.ends), max(circle.ends))]
    else:
        raise InputError(f"ends should be among the x at which the circle meets the ground: {meetings}")
    if not spans:
        raise InputError("the circle should meet the ground's surface twice, below its centre")
    parts = np.array([(*circle.centre, radius, *span) for span in spans], dtype=float).T[:, :, None]
    slices = Slices(ground, Arcs(*parts), SLICES)
    if not slices.is_admissible.any():
        raise InputError("the circle should stay in the soil: it cuts a body or leaves the section")
    factors = np.where(slices.direction * direction >= 0, slices.factors(), np.inf)
    if np.isinf(factors).all():
        raise InputError("nothing drives the mass above the circle" + (" that way" if direction else ""))
    return Arcs(*parts[:, [factors.argmin()]])


def slip_on(arcs: Arcs, slices: Slices) -> SlipCircle:
    """The result for a single arc and its slices."""
    factor = float(slices.factors()[0])
    x, y, radius, left, right = (
        value.item() for value in (arcs.x, arcs.y, arcs.radius, arcs.left, arcs.right)
    )
    ends = [(end, y - math.sqrt(max(radius**2 - (end - x) ** 2, 0))) for end in (left, right)]
    direction = int(slices.direction[0])
    driving = float(slices.driving_moment[0])
    start, finish = ends[::direction]
    return SlipCircle(
        factor=factor,
        circle=Circle(centre=(x, y), radius=radius, ends=(left, right)),
        entry=start,
        exit=finish,
        toward="land" if direction > 0 else "sea",
        driving_moment=driving,
        resisting_moment=factor * driving,
        inertia=float(slices.inertia()[0]),
    )


def doubts_about(ground: Ground, slip: SlipCircle, slices: Slices, *, searched: bool) -> list[str]:
    """The reasons to distrust a circle's factor."""
    doubts = []
    m_alpha = float(slices.least_m_alpha(np.array([slip.factor]))[0])
    if m_alpha < 0.2:
        doubts.append(
            f"the slip circle comes out so steeply that m_alpha is {m_alpha:.2f}; "
            "below 0.2 Bishop's method is unreliable"
        )
    seismic = ground.section.seismic_coefficient
    if seismic * _DIRECTIONS[slip.toward] > 0:
        doubts.append(
            f"the seismic coefficient ({seismic:g}) holds the slip circle back, since a positive one "
            "pushes toward -x; try the other sign"
        )
    sides = ground.corners[[0, -1]]
    near = 1e-3 * ground.size
    for side, height in zip(sides, ground.top(sides) - ground.bottom(sides), strict=True):
        if searched and height > near and min(abs(slip.entry[0] - side), abs(slip.exit[0] - side)) < near:
            doubts.append(
                f"the weakest slip circle reaches the section's side at x = {side:g} m; "
                "a wider section may give a lower factor"
            )
    return doubts
