"""Reference cells. Displacement is quadratic on all nodes, and pore pressure linear on the corners."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Floats


@dataclass(frozen=True)
class Basis:
    """Lagrange functions, defined by their nodes and the monomials x^i y^j that they span."""

    nodes: Floats
    powers: tuple[tuple[int, int], ...]

    def values(self, at: Floats) -> Floats:
        """(points, nodes) the value of each function at (points, 2) reference coordinates."""
        return self._monomials(at, np.array(self.powers)) @ self._coefficients

    def gradients(self, at: Floats) -> Floats:
        """(points, 2, nodes) derivatives along the reference axes."""
        powers = np.array(self.powers)
        slopes = [
            powers[:, axis] * self._monomials(at, np.maximum(powers - step, 0))
            for axis, step in enumerate(np.eye(2, dtype=int))
        ]
        return np.asarray(np.stack(slopes, axis=1) @ self._coefficients)

    @cached_property
    def _coefficients(self) -> Floats:
        return np.asarray(np.linalg.inv(self._monomials(self.nodes, np.array(self.powers))), dtype=float)

    @staticmethod
    def _monomials(at: Floats, powers: Floats) -> Floats:
        return np.asarray(np.prod(at[:, None, :] ** powers, axis=2))


@dataclass(frozen=True)
class Rule:
    """Integration points (points, 2) and their weights."""

    points: Floats
    weights: Floats


@dataclass(frozen=True)
class Shape:
    """One kind of cell.

    Attributes:
        stress_rule: where stress is stored and the soil law applied.
        field_rule: exact for a product of two shape functions, as mass needs.
        smooths_volume: fit the volumetric strain with a plane (B-bar), for a cell whose stress points
            would otherwise lock when the soil keeps its volume.
    """

    displacement: Basis
    pressure: Basis
    stress_rule: Rule
    field_rule: Rule
    smooths_volume: bool

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.displacement.nodes)


def _triangle_rule(*orbits: tuple[float, float]) -> Rule:
    points = [point for a, _ in orbits for point in ((a, a), (1 - 2 * a, a), (a, 1 - 2 * a))]
    return Rule(np.array(points), np.repeat([weight / 2 for _, weight in orbits], 3))


def _square_rule(order: int) -> Rule:
    along, weights = np.polynomial.legendre.leggauss(order)
    return Rule(np.array([(x, y) for y in along for x in along]), np.outer(weights, weights).ravel())


_TRIANGLE_NODES = np.array([(0, 0), (1, 0), (0, 1), (0.5, 0), (0.5, 0.5), (0, 0.5)])
_SQUARE_NODES = np.array([(-1.0, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0), (0, 0)])

TRIANGLE = Shape(
    displacement=Basis(_TRIANGLE_NODES, ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))),
    pressure=Basis(_TRIANGLE_NODES[:3], ((0, 0), (1, 0), (0, 1))),
    stress_rule=_triangle_rule((1 / 6, 1 / 3)),
    field_rule=_triangle_rule(
        (0.44594849091596489, 0.22338158967801147), (0.09157621350977074, 0.10995174365532187)
    ),
    smooths_volume=False,
)
QUADRILATERAL = Shape(
    displacement=Basis(_SQUARE_NODES, tuple((i, j) for i in range(3) for j in range(3))),
    pressure=Basis(_SQUARE_NODES[:4], ((0, 0), (1, 0), (0, 1), (1, 1))),
    stress_rule=_square_rule(3),
    field_rule=_square_rule(3),
    smooths_volume=True,
)
SHAPES = (TRIANGLE, QUADRILATERAL)
