"""Sheet-pile walls by limit equilibrium: free earth support with an anchor, or a cantilever without.

Depths count down from the ground behind the wall, and a pressure is positive when it pushes the wall seaward.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Floats
from fem.constants import GRAVITY, WATER_DENSITY
from fem.errors import InputError
from fem.waves.checks import require_not_negative, require_positive

_SLICES = 8000
_DEEPEST = 6  # times the retained height
_FACTORS = (0.2, 10.0)
_HALVINGS = 20


class NoEmbedment(InputError):
    """No depth of wall is in balance."""


@dataclass(frozen=True)
class WallLayer:
    """A level layer of soil beside a sheet pile.

    Attributes:
        bottom_depth: of its underside, m.
        unit_weight, saturated_unit_weight: above and under water, N/m3.
        friction_angle, wall_friction_angle: phi of the soil, and delta between it and the wall, degrees.
        cohesion: Pa. The wall has no adhesion.
    """

    bottom_depth: float
    unit_weight: float
    saturated_unit_weight: float
    friction_angle: float
    wall_friction_angle: float = 0.0
    cohesion: float = 0.0

    def weakened(self, factor: float) -> "WallLayer":
        """With its cohesion and the tangents of its angles divided by a factor."""
        phi, delta = np.degrees(np.arctan(np.tan(np.radians(self._angles)) / factor)).tolist()
        return replace(self, friction_angle=phi, wall_friction_angle=delta, cohesion=self.cohesion / factor)

    @property
    def _angles(self) -> tuple[float, float]:
        return self.friction_angle, self.wall_friction_angle


@dataclass(frozen=True)
class SheetPile:
    """A vertical wall between two level grounds.

    Attributes:
        height: the depth of the ground in front, m.
        layers: from the top down.
        anchor_depth: m; None for a cantilever.
        water_depth, residual_depth: of the water's surface in front and behind, m; None for a dry wall. Their
            difference acts in full down to the toe, which is safe, as seepage lessens it there.
        surcharge: on the ground behind, Pa. It is shaken with the soil.
        seismic_coefficient: kh, seaward. Pore water moves with the soil; the sea adds Westergaard's suction.
        front_layers: where the soil in front is not that of `layers`.
    """

    height: float
    layers: Sequence[WallLayer]
    anchor_depth: float | None = None
    water_depth: float | None = None
    residual_depth: float | None = None
    surcharge: float = 0.0
    seismic_coefficient: float = 0.0
    water_density: float = WATER_DENSITY
    front_layers: Sequence[WallLayer] | None = None


@dataclass(frozen=True)
class SheetPileDesign:
    """The shortest wall that stands, with no safety factor.

    Attributes:
        embedment: below the ground in front, m.
        anchor_force: horizontal, N/m; zero for a cantilever.
        peak_moment, moment_depth: the largest bending moment's magnitude in N m/m, and its depth in m.
        depths, pressures, moments: down the wall: m, the net pressure in Pa, and N m/m stretching the front.
    """

    embedment: float
    anchor_force: float
    peak_moment: float
    moment_depth: float
    depths: Floats
    pressures: Floats
    moments: Floats


def free_earth_support(wall: SheetPile) -> SheetPileDesign:
    """The embedment at which active pressure behind and passive pressure in front are just in balance.

    An anchored wall turns about its anchor, so the net pressure p has no moment there, and the anchor takes
    its force. A cantilever turns about a point near its toe, below which p changes linearly to passive behind
    less active in front; force and moment then both balance.

    Args:
        wall: its levels, soil and loads.

    Raises:
        InputError: no depth within the layers is in balance.
    """
    _check(wall)
    edges = _slices(wall)
    middles = (edges[1:] + edges[:-1]) / 2
    net, reversed_net = _net_pressures(wall, edges)
    force = np.r_[0, np.cumsum(net * np.diff(edges))]
    first_moment = np.r_[0, np.cumsum(net * middles * np.diff(edges))]
    about_toe = force * edges - first_moment
    if wall.anchor_depth is None:
        swing = np.maximum(np.r_[1.0, reversed_net - net], 1e-9)
        excess = about_toe + 2 * np.minimum(force, 0) ** 2 / (3 * swing)
    else:
        excess = first_moment - wall.anchor_depth * force
    toe = _first_balance(wall, edges, excess)
    tension = 0.0 if wall.anchor_depth is None else float(np.interp(toe, edges, force))
    depths = np.r_[edges[edges < toe], toe]
    moments = tension * np.maximum(depths - (wall.anchor_depth or 0.0), 0) - np.interp(
        depths, edges, about_toe
    )
    pressures = np.asarray(np.interp(depths, middles, net))
    if wall.anchor_depth is None and toe > wall.height:
        push = -float(np.interp(toe, edges, force))
        reach = 2 * push / float(np.interp(toe, edges, swing))
        below = np.maximum(depths - toe + reach, 0) / reach
        pressures = pressures + 2 * push / reach * below
        moments -= push * reach / 3 * below**3
    peak = int(np.abs(moments).argmax())
    return SheetPileDesign(
        toe - wall.height, tension, abs(float(moments[peak])), float(depths[peak]), depths, pressures, moments
    )


def strength_factor(wall: SheetPile, embedment: float) -> float | None:
    """The factor on cohesion and tan(friction) that a wall of this embedment has; None beyond 0.2 to 10.

    Args:
        wall: its levels, soil and loads.
        embedment: below the ground in front, m.
    """

    def weakened(factor: float) -> SheetPile:
        front = wall.front_layers and [layer.weakened(factor) for layer in wall.front_layers]
        return replace(wall, layers=[layer.weakened(factor) for layer in wall.layers], front_layers=front)

    return _largest(weakened, embedment, *_FACTORS)


def critical_coefficient(wall: SheetPile, embedment: float) -> float | None:
    """The seismic coefficient that a wall of this embedment just bears; None beyond 0 to 1.

    Args:
        wall: its levels, soil and loads.
        embedment: below the ground in front, m.
    """
    return _largest(lambda coefficient: replace(wall, seismic_coefficient=coefficient), embedment, 0.0, 1.0)


def limit_pressures(vertical: Floats, inertia: Floats, layers: Floats) -> tuple[Floats, Floats]:
    """The horizontal active and passive effective pressure, Pa, by plane wedges; NaN where the ground fails.

    Over all planes, the extremes of the inclined pressure p are the roots of

        (v - p cos delta)^2 + (h + p sin delta)^2 = (p sin(phi + delta) + v sin phi - (h - 2 c) cos phi)^2

    They are Coulomb's and Mononobe-Okabe's without cohesion, and Rankine's on a smooth, still wall.

    Args:
        vertical: v, the vertical effective stress, Pa.
        inertia: h, the seismic coefficient times the total weight of the soil above, Pa.
        layers: (3, points) phi and delta in radians, and c in Pa.
    """
    phi, delta, cohesion = layers
    sine = np.sin(phi + delta)
    offset = vertical * np.sin(phi) - (inertia - 2 * cohesion) * np.cos(phi)
    half = vertical * np.cos(delta) - inertia * np.sin(delta) + sine * offset
    square = half**2 - (1 - sine**2) * (vertical**2 + inertia**2 - offset**2)
    holds = (square >= 0) & (inertia <= vertical * np.tan(phi) + cohesion)
    root = np.sqrt(np.where(holds, square, np.nan))
    across = np.cos(delta) / (1 - sine**2)
    return np.maximum(half - root, 0) * across, (half + root) * across


def _check(wall: SheetPile) -> None:
    require_positive(height=wall.height, water_density=wall.water_density)
    require_not_negative(surcharge=wall.surcharge, seismic_coefficient=wall.seismic_coefficient)
    if wall.anchor_depth is not None and not 0 <= wall.anchor_depth < wall.height:
        raise InputError(
            f"anchor_depth should be from 0 to the height ({wall.height:g}); got {wall.anchor_depth:g}"
        )
    if wall.residual_depth is not None and wall.water_depth is None:
        raise InputError("residual_depth needs a water_depth")
    for layers in (wall.layers, wall.front_layers or wall.layers):
        bottoms = [layer.bottom_depth for layer in layers]
        if not bottoms or bottoms != sorted(set(bottoms)) or bottoms[-1] <= wall.height:
            raise InputError("layers should go from the top down, to below the ground in front")
        for layer in layers:
            if not 0 <= layer.wall_friction_angle <= layer.friction_angle < 90:
                raise InputError("wall_friction_angle should be from 0 to friction_angle, which is below 90")
            if wall.water_depth is not None and layer.saturated_unit_weight <= wall.water_density * GRAVITY:
                raise InputError("saturated_unit_weight should be the whole weight, above that of water")


def _slices(wall: SheetPile) -> Floats:
    """The depths between thin slices, with one wherever a pressure jumps or bends."""
    front = wall.front_layers or wall.layers
    deepest = min(_DEEPEST * wall.height, wall.layers[-1].bottom_depth, front[-1].bottom_depth)
    levels = [wall.height, wall.anchor_depth, wall.water_depth, wall.residual_depth]
    levels += [layer.bottom_depth for layer in (*wall.layers, *front)]
    inside = [level for level in levels if level is not None and 0 < level < deepest]
    return np.unique(np.r_[np.linspace(0, deepest, _SLICES), inside])


def _net_pressures(wall: SheetPile, edges: Floats) -> tuple[Floats, Floats]:
    """In each slice: with the wall moving seaward there, and with it moving landward."""
    depths = (edges[1:] + edges[:-1]) / 2
    sea = math.inf if wall.water_depth is None else wall.water_depth
    behind = sea if wall.residual_depth is None else wall.residual_depth
    weight = wall.water_density * GRAVITY
    water = weight * (np.maximum(depths - behind, 0) - np.maximum(depths - sea, 0))
    if sea < wall.height:
        open_water = np.maximum(depths - sea, 0) * (depths < wall.height)
        water += 7 / 8 * wall.seismic_coefficient * weight * np.sqrt((wall.height - sea) * open_water)
    back = _earth(wall, wall.layers, edges, 0.0, behind, wall.surcharge)
    front = _earth(wall, wall.front_layers or wall.layers, edges, wall.height, sea, 0.0)
    return water + back[0] - front[1], water + back[1] - front[0]


def _earth(
    wall: SheetPile,
    layers: Sequence[WallLayer],
    edges: Floats,
    surface: float,
    table: float,
    surcharge: float,
) -> tuple[Floats, Floats]:
    """The active and passive pressure in each slice of one side."""
    depths = (edges[1:] + edges[:-1]) / 2
    number = np.searchsorted([layer.bottom_depth for layer in layers], depths)
    rows = [
        (
            each.unit_weight,
            each.saturated_unit_weight,
            each.friction_angle,
            each.wall_friction_angle,
            each.cohesion,
        )
        for each in layers
    ]
    dry, wet, phi, delta, cohesion = np.array(rows)[number].T
    is_soil = depths > surface
    weights = np.where(depths > table, wet, dry) * np.diff(edges) * is_soil
    total = surcharge + np.cumsum(weights) - weights / 2
    buoyancy = wall.water_density * GRAVITY * np.maximum(depths - max(table, surface), 0)
    # Past 89 degrees a plane passive wedge has no answer.
    delta = np.minimum(delta, np.maximum(89 - phi, 0))
    strength = np.array([np.radians(phi), np.radians(delta), cohesion * is_soil])
    return limit_pressures(total - buoyancy, wall.seismic_coefficient * total, strength)


def _first_balance(wall: SheetPile, edges: Floats, excess: Floats) -> float:
    """The depth at which the moment that turns the wall seaward first falls to zero."""
    first = int(np.searchsorted(edges, wall.height))
    driven = np.flatnonzero(excess[first:] > 0)
    if not len(driven) and np.isfinite(excess[first]):
        if excess[first] < 0:
            raise NoEmbedment("the anchor is so low that the wall would turn landward about it")
        return wall.height
    first += int(driven[0]) if len(driven) else 0
    for at in first + np.flatnonzero(excess[first:] <= 0)[:1]:
        return float(np.interp(0, excess[[at, at - 1]], edges[[at, at - 1]]))
    for at in np.flatnonzero(np.isnan(excess))[:1]:
        raise NoEmbedment(
            f"the level ground itself fails at a depth of {edges[at]:.3g} m under this seismic coefficient"
        )
    raise NoEmbedment(f"no wall is in balance down to a depth of {edges[-1]:.3g} m: the soil is too weak")


def _largest(varied: Callable[[float], SheetPile], embedment: float, low: float, high: float) -> float | None:
    def stands(value: float) -> bool:
        try:
            return free_earth_support(varied(value)).embedment <= embedment
        except NoEmbedment:
            return False

    if not stands(low) or stands(high):
        return None
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if stands(middle):
            low = middle
        else:
            high = middle
    return low
