"""What the keys of a `pm4sand` material mean: their ranges, and the constants that follow from them."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fem.model.base import KeyFault
from materials.pm4sand import constants

if TYPE_CHECKING:
    from materials.pm4sand.law import PM4Sand

SAND_KEYS = ("modulus_number", "contraction_rate", "cyclic_strength")
NOT_OF_SAND = ("cohesion", "undrained_strength", "strength_gradient", "tensile_strength")
# The law's stiffness grows with the root of the pressure. Without a little damping, dilation makes spikes.
SAND_DEFAULTS = {"stiffness_exponent": 0.5, "damping": 0.01}
# Beyond this the field curve of cyclic strength is too steep to calibrate to.
_DENSEST_CORRELATED = constants.density_of(26)
_DENSEST = 0.9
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

    def check(self, density_key: str, modulus_key: str, is_correlated: bool) -> None:
        """Refuse a sand that is outside the law's range, and blame the key that put it there."""
        if self.relative_density > _DENSEST:
            raise KeyFault(
                density_key,
                f"is beyond pm4sand, whose densest sand has a relative_density of {_DENSEST:g} and a "
                f"blow_count of {constants.blow_count_of(_DENSEST):.0f}; denser sand does not liquefy",
            )
        if is_correlated and self.relative_density > _DENSEST_CORRELATED:
            raise KeyFault(
                density_key,
                "is too high to give a cyclic strength, as the field curve is nearly vertical beyond a "
                "blow_count of 26, or a relative_density of 0.75; add cyclic_strength or contraction_rate",
            )
        if not LEAST_MODULUS_NUMBER <= self.modulus_number <= GREATEST_MODULUS_NUMBER:
            raise KeyFault(
                modulus_key,
                f"gives pm4sand a modulus_number of {self.modulus_number:.3g} at the reference_pressure, but "
                f"should give {LEAST_MODULUS_NUMBER} to {GREATEST_MODULUS_NUMBER}; check its unit",
            )

    def law(self, points: int) -> "PM4Sand":
        """The law of so many points."""
        from materials.pm4sand.law import PM4Sand

        rate = self.contraction_rate()
        return PM4Sand.uniform(points, self.relative_density, self.modulus_number, rate, self.poisson)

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
