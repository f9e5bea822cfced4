"""The joint of Goodman, Taylor and Brekke (1968), with Mohr-Coulomb friction.

A closed joint is a pair of springs up to |shear| = cohesion + friction * compression, and then slides
without dilating. It carries no tension: it opens, and must close its gap before it bears again.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from materials.compiling import kernel

Floats = NDArray[np.float64]

STUCK = 0
SLIDING = 1
OPEN = 2


@dataclass(frozen=True)
class JointStrength:
    """Static and residual strength of a set of points, one value for each."""

    static_friction: Floats
    residual_friction: Floats
    cohesion: Floats
    residual_cohesion: Floats

    @property
    def drops(self) -> NDArray[np.bool_]:
        """Where sliding weakens the joint."""
        return (self.residual_friction < self.static_friction) | (self.residual_cohesion < self.cohesion)

    def reduced(self, factor: float) -> "JointStrength":
        """The same joint with its strength divided by a safety factor."""
        return JointStrength(
            self.static_friction / factor,
            self.residual_friction / factor,
            self.cohesion / factor,
            self.residual_cohesion / factor,
        )

    def current(self, weakened: NDArray[np.bool_], parted: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """Friction and cohesion. Faces that have parted have no cohesion."""
        friction = np.where(weakened, self.residual_friction, self.static_friction)
        return friction, np.where(weakened, self.residual_cohesion, self.cohesion) * ~parted


@kernel
def return_traction(
    shear: Floats, normal: Floats, friction: Floats, cohesion: Floats, status: Floats
) -> None:
    """Bring trial tractions, in place, within the joint's strength.

    `normal` is positive in tension, and its trial counts the gap as a stretched spring.
    """
    for i in range(len(shear)):
        status[i] = OPEN if normal[i] > 0 else STUCK
        normal[i] = min(normal[i], 0.0)
        strength = cohesion[i] - friction[i] * normal[i]
        if abs(shear[i]) > strength:
            shear[i] = np.copysign(strength, shear[i])
            status[i] = max(status[i], SLIDING)
