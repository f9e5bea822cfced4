"""`quayfem calc caisson`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, ClassVar

from pydantic import Field

from fem.cli.calc.calculation import Calculation
from fem.model.units import Force, ForcePerLength, Length, Mass, Number, Time
from fem.rigid.caisson import CaissonLoad, caisson_on_spring


class CaissonCalculation(Calculation):
    """Ko's caisson on a mound spring: its first slip, and the weight that would prevent it.

    Mass, stiffness, weight and force are all for the same length of caisson, such as one metre.
    """

    result_units: ClassVar[Mapping[str, str]] = {
        "slip": "m",
        "formula_slip": "m",
        "limiting_weight": "N",
        "apparent_limiting_weight": "N",
        "integrated_limiting_weight": "N",
        "natural_period": "s",
    }

    load: CaissonLoad
    """Half a sine of force, a triangular pulse, or a sine of ground displacement."""
    mass: Mass
    """With the added mass of water."""
    stiffness: ForcePerLength
    """Of the mound, horizontally."""
    weight: Force
    """Less buoyancy and uplift."""
    static_friction: Number
    """Coefficient of the base."""
    residual_friction: Number | None = None
    """Coefficient while it slides; by default the static one."""
    force: Force | None = None
    """Peak force of a wave."""
    displacement: Length | None = None
    """Amplitude of the ground, in an earthquake."""
    period: Time | None = None
    """Of a standing wave or an earthquake."""
    rise_time: Time | None = None
    """Of a breaking wave: half the pulse's length."""
    weight_ratios: tuple[Number, ...] = Field(default=(), max_length=1000)
    """Weights over the limiting weight, at which to give a curve of slip."""

    def run(self) -> dict[str, Any]:
        results = asdict(caisson_on_spring(**dict(self)))
        if not self.weight_ratios:
            del results["curve"]
        return results
