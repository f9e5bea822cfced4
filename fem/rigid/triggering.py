"""Whether an earthquake liquefies level sand: the simplified procedure of Boulanger and Idriss (2014).

With N the blow count (N1)60 of clean sand, M the magnitude and z the depth in metres:

    CSR = 0.65 (peak/g) (total stress/effective stress) rd,    factor = CRR MSF K / CSR
    rd  = exp(-1.012 - 1.126 sin(z/11.73 + 5.133) + (0.106 + 0.118 sin(z/11.28 + 5.142)) M)
    MSF = 1 + (min(1.09 + (N/31.5)^2, 2.2) - 1) (8.64 exp(-M/4) - 1.325)
    K   = min(1 - C ln(effective stress/pA), 1.1),    C = min(1/(18.9 - 2.55 sqrt(N)), 0.3)
"""

import math
from dataclasses import dataclass

from fem.constants import GRAVITY
from fem.errors import InputError
from materials.pm4sand.constants import ATMOSPHERE, cyclic_strength_of

# m. The fit for rd turns upward below this, so deeper sand takes the value here.
DEEPEST = 34.0
# The curve of CRR has reached 2 here, and denser sand is given no more.
_DENSEST = 37.5


@dataclass(frozen=True)
class Triggering:
    """The terms of the check at one depth.

    Attributes:
        stress_ratio: CSR, what the earthquake asks.
        cyclic_strength: CRR, at magnitude 7.5 and one atmosphere.
        stress_reduction, magnitude_factor, overburden_factor: rd, MSF and K.
        safety_factor: below 1, the sand is expected to liquefy.
    """

    stress_ratio: float
    cyclic_strength: float
    stress_reduction: float
    magnitude_factor: float
    overburden_factor: float
    safety_factor: float


def triggering(
    *,
    depth: float,
    total_stress: float,
    effective_stress: float,
    blow_count: float,
    magnitude: float,
    peak: float,
    cyclic_strength: float | None = None,
) -> Triggering:
    """Check sand at one depth.

    Args:
        depth: below the ground's surface, m.
        total_stress, effective_stress: vertical, Pa. Open water above the ground is no part of the total.
        blow_count: (N1)60 of clean sand.
        magnitude: the moment magnitude.
        peak: the acceleration that the surface would have without liquefaction, m/s2.
        cyclic_strength: a measured CRR, in place of that of the blow count.
    """
    if not 0 < effective_stress <= total_stress:
        raise InputError(
            f"effective_stress should be above 0 and at most the total_stress ({total_stress:g} Pa); "
            f"got {effective_stress:g}"
        )
    z = min(depth, DEEPEST)
    blows = min(blow_count, _DENSEST)
    of_depth = -1.012 - 1.126 * math.sin(z / 11.73 + 5.133)
    of_magnitude = 0.106 + 0.118 * math.sin(z / 11.28 + 5.142)
    reduction = math.exp(of_depth + of_magnitude * magnitude)
    demand = 0.65 * peak / GRAVITY * total_stress / effective_stress * reduction
    greatest_factor = min(1.09 + (blows / 31.5) ** 2, 2.2)
    magnitude_factor = 1 + (greatest_factor - 1) * (8.64 * math.exp(-magnitude / 4) - 1.325)
    sensitivity = min(1 / (18.9 - 2.55 * math.sqrt(blows)), 0.3)
    overburden_factor = min(1 - sensitivity * math.log(effective_stress / ATMOSPHERE), 1.1)
    strength = cyclic_strength or cyclic_strength_of(blows)
    factor = strength * magnitude_factor * overburden_factor / demand
    return Triggering(demand, strength, reduction, magnitude_factor, overburden_factor, factor)
