"""`quayfem calc liquefaction`."""

import warnings
from dataclasses import asdict
from typing import Any

from pydantic import Field

from fem.cli.calc.calculation import Calculation
from fem.errors import RangeWarning
from fem.model.units import Acceleration, Length, Number, Pressure
from fem.rigid.triggering import DEEPEST, triggering


class LiquefactionCalculation(Calculation):
    """Whether an earthquake liquefies level sand at one depth (Boulanger and Idriss, 2014).

    It is expected to where the safety factor is below 1.
    """

    depth: Length = Field(ge=0)
    """Below the ground's surface."""
    total_stress: Pressure = Field(gt=0, le=5e6)
    """Vertical. Leave out the weight of any open water above the ground."""
    effective_stress: Pressure = Field(gt=0, le=2e6)
    """Vertical."""
    blow_count: Number = Field(ge=0, le=100)
    """(N1)60, corrected to clean sand."""
    magnitude: Number = Field(ge=5, le=9.5)
    """Moment magnitude."""
    peak: Acceleration = Field(gt=0)
    """Of the ground's surface, were it not to liquefy."""
    cyclic_strength: Number | None = Field(default=None, gt=0, le=2)
    """Measured, at magnitude 7.5 and one atmosphere. Left out, that of the blow count."""

    def run(self) -> dict[str, Any]:
        if self.depth > DEEPEST:
            message = f"the stress reduction is taken at {DEEPEST:g} m, where its formula ends"
            warnings.warn(message, RangeWarning, stacklevel=1)
        if self.total_stress < 1e3 * self.depth:
            message = f"a total_stress of {self.total_stress:g} Pa is very low; a bare number is in Pa"
            warnings.warn(message, RangeWarning, stacklevel=1)
        return asdict(triggering(**dict(self)))
