"""The search for the weakest arc.

A trial is (start, end, bulge): two distances along the ground's surface, and the arc's half angle as a
share of the largest that does not overhang. Layers, bodies and the base put creases and cliffs into the
factor, which stall a grid or gradient search. So a broad sample seeds several small populations, and
differential evolution refines each. Half of all trials are made to graze a boundary, since chance alone
misses a thin weak layer. The seed is fixed: a section always gives the same circle.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.rigid.bishop_ground import Ground
from fem.rigid.bishop_slices import Arcs, Slices

_SLICES = 24
_SAMPLES = 10_000
_POPULATIONS = 12
_MEMBERS = 18
_GENERATIONS = 60
_BATCH = 500
_LEAST_BULGE = 0.02
_LEAST_CHORD = 1e-3  # of the section's size


@dataclass(frozen=True)
class Search:
    """Where arcs may start and end, and the way they slide: toward +x (1), -x (-1) or either (0).

    `admits` says which arcs belong to the kind that is sought; without it, all do.
    """

    ground: Ground
    starts: tuple[float, float]
    ends: tuple[float, float]
    direction: int
    minimum_depth: float = 0.0
    admits: Callable[[Arcs, Slices], Bools] | None = None

    def weakest(self) -> tuple[float, Arcs]:
        """The lowest factor and its arc. The factor is infinite if no arc can slide."""
        random = np.random.default_rng(0)
        # With one end pinned there are only two unknowns, and far fewer trials do.
        pinned = self.starts[0] == self.starts[1] or self.ends[0] == self.ends[1]
        thinning = 4 if pinned else 1
        trials = self._sample(random, _SAMPLES // thinning)
        factors = self._factors(trials)
        if np.isfinite(factors).any():
            trials, factors = _populations(trials, factors, _POPULATIONS // thinning)
            for _ in range(_GENERATIONS):
                self._evolve(random, trials, factors)
        best = np.argmin(factors)
        return float(factors.flat[best]), self.arcs(trials.reshape(-1, 3)[[best]])

    def _sample(self, random: np.random.Generator, count: int) -> Floats:
        """A third anywhere; the rest of every size, round the corners of the surface and of loads."""
        ground = self.ground
        length = ground.stations[-1]
        corners = np.r_[ground.stations, [ground.station_at(x, 1) for x in ground.load_ends]]
        size = length * 10 ** random.uniform(-2.3, 0, (count, 1))
        reach = size * np.maximum(random.uniform(-0.1, 1, (count, 2)), 0) * (-1, 1)
        stations = random.choice(corners, (count, 1)) + reach
        stations[: count // 3] = np.sort(random.uniform(0, length, (count // 3, 2)))
        trials = self._bounded(np.column_stack([stations, random.uniform(_LEAST_BULGE, 1, count)]))
        trials[::2, 2] = self._grazing_bulges(trials[::2])
        return trials

    def _evolve(self, random: np.random.Generator, trials: Floats, factors: Floats) -> None:
        """One generation, in place; `trials` is (populations, members, 3)."""
        rows = np.arange(len(trials))[:, None]
        best = trials[rows, factors.argmin(axis=1)[:, None]]
        one, other = trials[rows, random.integers(trials.shape[1], size=(2, *factors.shape))]
        pull, stir = random.uniform(0.3, 1, (2, *factors.shape, 1))
        children = self._bounded(trials + pull * (best - trials) + stir * (one - other))
        grazing = random.random(factors.shape) < 0.5
        children[grazing, 2] = self._grazing_bulges(children[grazing])
        found = self._factors(children.reshape(-1, 3)).reshape(factors.shape)
        better = found < factors
        trials[better] = children[better]
        factors[better] = found[better]

    def _grazing_bulges(self, trials: Floats) -> Floats:
        """The nearest bulge at which each arc just touches an edge from above, or passes under a corner."""
        # Points are complex numbers, measured from the chord's middle and turned to make it level.
        first, last = (x + 1j * y for x, y in (self.ground.point_at(trials[:, [end]]) for end in (0, 1)))
        half = np.abs(last - first) / 2
        incline = np.angle(last - first)
        edges = self.ground.edges[:, ::2] + 1j * self.ground.edges[:, 1::2]
        a, b = ((corner - (first + last) / 2) * np.exp(-1j * incline) for corner in edges.T)
        with np.errstate(invalid="ignore", divide="ignore"):
            normal = 1j * (b - a) / np.abs(b - a)
            normal *= -np.sign((a / normal).real)
            distance = -(a / normal).real
            root = np.sqrt(distance**2 - (half * normal.real) ** 2)
            touching = (half**2 - distance**2) / (distance * normal.imag + root)
            along = ((1j * touching - np.hypot(half, touching) * normal - a) / (b - a)).real
            above = np.where(np.abs(along - 0.5) <= 0.5, np.arctan2(half, touching), np.nan)
            under = np.where(a.imag < 0, np.arctan2(half, (np.abs(a) ** 2 - half**2) / (2 * a.imag)), np.nan)
            bulges = np.hstack([above * (1 - 1e-7), under * (1 + 1e-7)]) / (math.pi / 2 - np.abs(incline))
        gaps = np.where((bulges >= _LEAST_BULGE) & (bulges <= 1), np.abs(bulges - trials[:, [2]]), np.inf)
        nearest = bulges[np.arange(len(trials)), gaps.argmin(axis=1)]
        return np.asarray(np.where(np.isfinite(gaps.min(axis=1)), nearest, trials[:, 2]))

    def _bounded(self, trials: Floats) -> Floats:
        return np.asarray(np.clip(trials, *np.transpose([self.starts, self.ends, (_LEAST_BULGE, 1)])))

    def _factors(self, trials: Floats) -> Floats:
        factors = np.full(len(trials), np.inf)
        x, _ = self.ground.point_at(trials[:, :2])
        wide = np.flatnonzero(x[:, 1] - x[:, 0] > _LEAST_CHORD * self.ground.size)
        for start in range(0, len(wide), _BATCH):
            batch = wide[start : start + _BATCH]
            arcs = self.arcs(trials[batch])
            slices = Slices(self.ground, arcs, _SLICES)
            wanted = (slices.depth >= self.minimum_depth) & (slices.direction * self.direction >= 0)
            if self.admits:
                wanted &= self.admits(arcs, slices)
            factors[batch] = np.where(wanted, slices.factors(), np.inf)
        return factors

    def arcs(self, trials: Floats) -> Arcs:
        """The arcs of (trials, 3)."""
        (x0, y0), (x1, y1) = (self.ground.point_at(trials[:, [end]]) for end in (0, 1))
        incline = np.arctan2(y1 - y0, x1 - x0)
        half_angle = np.maximum(trials[:, [2]] * (math.pi / 2 - np.abs(incline)), 1e-6)
        radius = np.hypot(x1 - x0, y1 - y0) / (2 * np.sin(half_angle))
        rise = radius * np.cos(half_angle)
        x = (x0 + x1) / 2 - rise * np.sin(incline)
        y = (y0 + y1) / 2 + rise * np.cos(incline)
        return Arcs(x, y, radius, x0, x1)


def _populations(trials: Floats, factors: Floats, count: int) -> tuple[Floats, Floats]:
    """Groups of neighbours, each round the weakest trial that is unlike those of the groups before it."""
    trials = trials[np.isfinite(factors)]
    factors = factors[np.isfinite(factors)]
    unclaimed = factors.copy()
    groups: list[Ints] = []
    while len(groups) < count and np.isfinite(unclaimed).any():
        leader = trials[unclaimed.argmin()]
        span = leader[1] - leader[0]
        distance = np.linalg.norm((trials - leader) / (span, span, 1), axis=1)
        groups.append(np.argsort(distance, kind="stable")[:_MEMBERS])
        unclaimed[distance < 0.35] = np.inf
    return trials[np.array(groups)], factors[np.array(groups)]
