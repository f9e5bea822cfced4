"""The contraction rate has no formula. It is found by simulating the test that defines a cyclic strength."""

import math
from functools import lru_cache

from materials.pm4sand.constants import ATMOSPHERE, STANDARD_AT_REST, STANDARD_CYCLES
from materials.pm4sand.law import PM4Sand
from materials.simple_shear import Sample, undrained_cycles

_LEAST_RATE = 0.01
_GREATEST_RATE = 100.0
_PRECISION = 1.01


class OutOfReach(ValueError):
    """No contraction rate gives this sand that cyclic strength."""


@lru_cache(maxsize=256)
def contraction_rate_for(
    cyclic_strength: float, relative_density: float, modulus_number: float, poisson: float
) -> float:
    """hpo, to 1 % and on the weak side, at which this stress ratio gives 3 % strain in 15 cycles."""

    def survives(rate: float) -> bool:
        law = PM4Sand.uniform(1, relative_density, modulus_number, rate, poisson)
        sample = Sample(law, ATMOSPHERE, STANDARD_AT_REST)
        return undrained_cycles(sample, cyclic_strength, STANDARD_CYCLES) is None

    weak = _LEAST_RATE
    strong = _GREATEST_RATE
    while strong > _PRECISION * weak:
        middle = math.sqrt(weak * strong)
        if survives(middle):
            strong = middle
        else:
            weak = middle
    if weak == _LEAST_RATE or strong == _GREATEST_RATE:
        raise OutOfReach(
            f"{cyclic_strength:.3g} is too {'low' if weak == _LEAST_RATE else 'high'} for sand of relative "
            f"density {relative_density:.2f}: no contraction_rate from {_LEAST_RATE:g} to {_GREATEST_RATE:g} "
            "gives it"
        )
    return weak
