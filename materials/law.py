"""What every soil law offers the solver.

Stress is effective, in Pa, positive in tension, and ordered (xx, yy, zz, xy). A strain increment is
(xx, yy, xy), with engineering shear. Every array has one row for each point.
"""

from dataclasses import dataclass
from typing import Protocol, Self, runtime_checkable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Points:
    """All that changes at a set of points. The caller owns the arrays, and a law fills them.

    Attributes:
        stress: (points, 4) the stress of the skeleton.
        viscous_stress: (points, 4) what damping adds to it while the soil strains.
        plastic_flow: (points, 4) the plastic strain of the last step, with engineering shear.
        memory: (points, names) whatever else the law remembers.
    """

    stress: Floats
    viscous_stress: Floats
    plastic_flow: Floats
    memory: Floats

    @classmethod
    def at_rest(cls, stress: Floats, memory: Floats | None = None) -> "Points":
        """Points that carry a copy of this stress and memory, and do not strain."""
        if memory is None:
            memory = np.zeros((len(stress), 0))
        return cls(stress.copy(), np.zeros(stress.shape), np.zeros(stress.shape), memory.copy())


class SoilLaw(Protocol):
    """The frozen constants of a set of points. The solver needs no tangent."""

    @property
    def memory_names(self) -> tuple[str, ...]:
        """What each column of `Points.memory` holds."""

    def start(self, stress: Floats) -> Points:
        """Points with no history, under the (points, 4) stress that earlier stages left."""

    def moduli(self, now: Points) -> tuple[Floats, Floats]:
        """The elastic shear modulus and Lamé's constant, in Pa. The step's matrix is made of them."""

    def strength(self, stress: Floats) -> Floats:
        """Roughly the largest shear stress, in Pa, at this confinement. Imbalance is judged against it."""

    def update(self, old: Points, strain: Floats, viscosity: Floats, new: Points) -> None:
        """Fill `new` with the state after a step. It never writes to `old`, so a step can be tried again.

        Args:
            strain: (points, 3) the true increment of strain.
            viscosity: (points,) the relaxation time over the step's length. Elastic soil has a viscous
                stress of this times its elastic increment.
        """

    def reduced(self, factor: float) -> Self:
        """The same soil, with its strength divided by a safety factor."""


@runtime_checkable
class Consolidates(Protocol):
    """A `SoilLaw` that acts otherwise while its water drains than while it is shaken."""

    def consolidating(self) -> SoilLaw:
        """The law of a consolidation stage. It has the same memory."""


@runtime_checkable
class Liquefiable(SoilLaw, Protocol):
    """A law that is made for cycles of load, and for what follows them. Until then the static law holds."""

    def settling(self) -> Self:
        """The same soil as it reconsolidates, in a stage with no cycles."""

    def resume(self, stress: Floats, memory: Floats) -> Points:
        """Points that had this memory, until static stages brought them to this stress."""
