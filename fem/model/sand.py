"""What the keys of a `pm4sand` material mean: their ranges, and the constants that follow from them."""

import math
from dataclasses import dataclass

from fem.model.base import KeyFault
from materials.pm4sand import constants

SAND_KEYS = ("modulus_number", "contraction_rate", "cyclic_strength")
NOT_OF_SAND = ("cohesion", "undrained_strength", "strength_gradient", "tensile_strength")
# The law's own stiffness grows with the root of the pressure. Without a little damping, dilation makes spikes.
SAND_DEFAULTS = {"stiffness_exponent": 0.5, "damping": 0.01}
# Beyond this the field curve of cyclic strength is too steep to calibrate to.
DENSEST_CORRELATED = constants.density_of(26)
LEAST_MODULUS_NUMBER = 50
GREATEST_MODULUS_NUMBER = 5000


@dataclass(frozen=True)
class Sand:
    """The constants of PM4Sand, as far as they are known without simulating a test.

    Attributes:
        stated_rate: the contraction rate hpo, if the user gave it.
        target_strength: the cyclic strength to which it is calibrated otherwise.
    """

    relative_density: float
    modulus_number: float
    poisson: float
    stated_rate: float | None
    target_strength: float

    def contraction_rate(self) -> float:
        """hpo, as stated or as calibrated."""
        # Reading a model must not load the compiler.
        from materials.pm4sand.calibration import OutOfReach, contraction_rate_for

        try:
            return self.stated_rate or contraction_rate_for(
                self.target_strength, self.relative_density, self.modulus_number, self.poisson
            )
        except OutOfReach as error:
            raise KeyFault("cyclic_strength", str(error)) from None


def modulus_at_unit_number(pressure: float) -> float:
    """sqrt(p pA): the shear modulus in Pa for each unit of G0, at a mean effective stress in Pa."""
    return math.sqrt(pressure * constants.ATMOSPHERE)
