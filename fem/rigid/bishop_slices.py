"""Bishop's simplified equation on many arcs at once. Arrays are (arcs,) or (arcs, slices)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.constants import GRAVITY
from fem.rigid.bishop_ground import Ground

# A smaller share of the slices' moments than this is only the error of slicing a balanced mass.
_LEAST_NET_MOMENT = 2e-3


@dataclass(frozen=True, eq=False)
class Arcs:
    """Parts of the lower halves of circles, from x = `left` to `right`. Each array is (arcs, 1)."""

    x: Floats
    y: Floats
    radius: Floats
    left: Floats
    right: Floats

    def angle(self, x: Floats) -> Floats:
        """Radians from straight down, toward +x."""
        return np.asarray(np.arcsin(np.clip((x - self.x) / self.radius, -1, 1)))

    def crossings(self, edges: Floats) -> Floats:
        """The x at which each lower half meets each edge (x0, y0, x1, y1), or else `right`."""
        x0, y0, dx, dy = edges[:, 0] - self.x, edges[:, 1] - self.y, *(edges[:, 2:] - edges[:, :2]).T
        nearest = -(x0 * dx + y0 * dy) / (dx**2 + dy**2)
        reach_squared = nearest**2 - (x0**2 + y0**2 - self.radius**2) / (dx**2 + dy**2)
        reach = np.sqrt(np.maximum(reach_squared, 0))
        found = []
        for along in (nearest - reach, nearest + reach):
            meets = (reach_squared > 0) & (np.abs(along - 0.5) <= 0.5 + 1e-9) & (y0 + along * dy <= 1e-9)
            found.append(np.where(meets, self.x + x0 + along * dx, self.right))
        return np.hstack(found)


class Slices:
    """The masses above some arcs, cut so that no slice spans a change of soil, slope or load.

    Water enters as buoyancy and, under a sloping table, a seepage force. That equals total weights with
    water pressure all round the mass, but does not lose the answer in the difference under deep water.

    Attributes:
        own_weight: (arcs,) the effective weight of each mass, without the loads on it.
        relief: (arcs,) how far the ground on each mass rises above the lower end of its arc.
    """

    def __init__(self, ground: Ground, arcs: Arcs, count: int) -> None:
        self._ground = ground
        self._arcs = arcs
        sides = _slice_sides(ground, arcs, count)
        self._width = np.diff(sides)
        self._x = (sides[:, 1:] + sides[:, :-1]) / 2
        self._real = self._width > 1e-7 * (arcs.right - arcs.left)
        sine = np.where(self._real, np.clip((self._x - arcs.x) / arcs.radius, -1, 1), 0)
        self._cosine = np.sqrt(np.maximum(1 - sine**2, 1e-12))
        self._y = arcs.y - arcs.radius * self._cosine
        self._water = ground.water_level(self._x)
        self.region: Ints = np.where(self._real, ground.region_at(self._x, self._y), ground.void)

        own, own_moments = self._weights(sides)
        carried, carried_moments = self._surcharges()
        self.own_weight: Floats = own.sum(axis=1)
        weight = own + carried
        moments = own_moments + carried_moments + weight * (arcs.x - self._x)
        net = moments.sum(axis=1) + self._water_moment()
        self.direction: Floats = np.sign(net)
        self.driving_moment: Floats = np.abs(net)
        self.is_driven: Bools = self.driving_moment > _LEAST_NET_MOMENT * np.abs(moments).sum(axis=1)
        self._sine = -self.direction[:, None] * sine
        self._weight = np.maximum(weight, 0)
        base_length = arcs.radius * np.diff(arcs.angle(sides))
        self._cohesion = ground.cohesion(self.region, self._y) * base_length * self._cosine
        self._friction = ground.friction[self.region]

        top = ground.top(self._x)
        lower_end = arcs.y - arcs.radius * np.cos(arcs.angle(sides[:, [0, -1]])).max(axis=1, keepdims=True)
        self.relief: Floats = np.where(self._real, top - lower_end, 0).max(axis=1)
        cover = np.where(self._real, top - self._y, 0)
        self.depth: Floats = cover.max(axis=1)
        slack = 1e-9 * ground.size
        outside = self._real & ((cover < -slack) | (self._y < ground.bottom(self._x) - slack))
        self.is_admissible: Bools = ~(outside | ground.is_body[self.region]).any(axis=1)

    def factors(self, cohesion_scale: Floats | float = 1.0, friction_scale: Floats | float = 1.0) -> Floats:
        """The safety factor of each arc; infinite where it is inadmissible or nothing drives it.

        Bishop's equation is solved as sum(strength / (F cos a + tan phi sin a)) = M / R. The sum falls
        steadily above its last pole, so it has one root at which every base is pressed the right way.
        """
        usable = self.is_admissible & self.is_driven
        friction = self._friction * friction_scale * usable[:, None]
        strength = self._cohesion * cohesion_scale + self._weight * friction + 1e-30
        tilt = friction * self._sine
        demand = np.where(usable, self.driving_moment / self._arcs.radius[:, 0], 1)
        pole = np.maximum((-tilt / self._cosine).max(axis=1), 0)
        factor = pole + (strength / self._cosine).sum(axis=1) / demand
        for _ in range(40):
            divisor = np.maximum(factor[:, None] * self._cosine + tilt, 1e-100)
            shares = strength / divisor
            total = shares.sum(axis=1)
            fall = (shares * self._cosine / divisor).sum(axis=1)
            # Newton's step on the sum's reciprocal, which is nearly straight, kept short of the pole.
            step = np.maximum(total / fall * (total / demand - 1), 0.8 * (pole - factor))
            factor = factor + step
            if (np.abs(step) <= 1e-7 * (factor + 1e-3)).all():
                break
        return np.where(usable, factor, np.inf)

    @property
    def is_cohesionless(self) -> Bools:
        """Whether friction alone holds each mass."""
        return np.asarray(~(self._cohesion * self._real).any(axis=1))

    def least_m_alpha(self, factors: Floats) -> Floats:
        """The least cos a + tan phi sin a / F where the base rises in the direction of sliding."""
        m_alpha = self._cosine + self._friction * self._sine / factors[:, None]
        return np.asarray(np.where(self._friction * self._sine < 0, m_alpha, 1).min(axis=1))

    def inertia(self) -> Floats:
        """The polar moment of inertia of each mass about its centre (kg m2/m), pore water included."""
        total = np.zeros_like(self._x)
        for low, level, high, region in self._columns():
            for start, end, weights in (
                (low, level, self._ground.wet_weight),
                (level, high, self._ground.dry_weight),
            ):
                vertical = ((end - self._arcs.y) ** 3 - (start - self._arcs.y) ** 3) / 3
                total += weights[region] * ((self._x - self._arcs.x) ** 2 * (end - start) + vertical)
        return np.asarray((total * self._width).sum(axis=1) / GRAVITY)

    def _columns(self) -> Iterator[tuple[Floats, Floats, Floats, Ints]]:
        """Each band above the arc: its bottom, the water level within it, its top, and its region."""
        for bottom, top, region in self._ground.bands(self._x):
            low = np.maximum(bottom, self._y)
            high = np.maximum(top, low)
            yield low, np.clip(self._water, low, high), high, region

    def _weights(self, sides: Floats) -> tuple[Floats, Floats]:
        """Each slice's effective weight, and the moment of its inertia and seepage force.

        Moments are positive for sliding toward +x.
        """
        ground = self._ground
        centre = self._arcs.y
        seismic = ground.section.seismic_coefficient
        head_loss = -np.diff(ground.water_level(sides)) if len(ground.water) > 1 else 0.0
        weight = np.zeros_like(self._x)
        moment = np.zeros_like(self._x)
        for low, level, high, region in self._columns():
            wet = ground.wet_weight[region] * self._width
            dry = ground.dry_weight[region] * self._width
            weight += (wet - ground.water_weight * self._width) * (level - low) + dry * (high - level)
            push = ground.water_weight * head_loss - seismic * wet
            moment += push * (level - low) * (centre - (level + low) / 2)
            moment -= seismic * dry * (high - level) * (centre - (high + level) / 2)
        return weight, moment

    def _surcharges(self) -> tuple[Floats, Floats]:
        """The downward load on each slice, and the moment of the shear on it."""
        ground = self._ground
        centre = self._arcs.y
        weight = np.zeros_like(self._x)
        moment = np.zeros_like(self._x)
        for load in ground.loads:
            loaded = self._width * ((load.left < self._x) & (self._x < load.right))
            weight += load.pressure * loaded
            if load.shear:
                moment += load.shear * loaded * (centre - ground.top(self._x))
        return weight, moment

    def _water_moment(self) -> Floats:
        arcs = self._arcs
        x, y, push, lift = self._ground.water_forces.T
        on_mass = (arcs.left < x) & (x < arcs.right)
        return np.asarray(((push * (arcs.y - y) + lift * (x - arcs.x)) * on_mass).sum(axis=1))


def _slice_sides(ground: Ground, arcs: Arcs, count: int) -> Floats:
    """`count` slices of equal angle, split further. Arcs with fewer splits end in slices of no width."""
    first = arcs.angle(arcs.left)
    last = arcs.angle(arcs.right)
    even = arcs.x + arcs.radius * np.sin(first + (last - first) * np.arange(1, count) / count)
    breaks = np.broadcast_to(ground.breaks, (len(even), len(ground.breaks)))
    inner = np.hstack([even, breaks, arcs.crossings(ground.edges)])
    inside = (inner > arcs.left) & (inner < arcs.right)
    inner = np.sort(np.where(inside, inner, arcs.right))[:, : inside.sum(axis=1).max()]
    return np.hstack([arcs.left, inner, arcs.right])
