"""`quayfem calc stability`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any, ClassVar

from fem.cli.calc.calculation import Calculation
from fem.model.units import ForcePerLength, Length, Measure, Number
from fem.rigid.stability import gravity_stability

MomentPerLength = Annotated[float, Measure("a moment per length", "N m/m", "4000 kN m/m")]


class StabilityCalculation(Calculation):
    """Safety of a caisson or wall against sliding and overturning, and its toe pressure.

    The toe is the edge of the base toward which the load pushes. Moments are about it.
    """

    result_units: ClassVar[Mapping[str, str]] = {
        "normal_force": "N/m",
        "resultant_from_toe": "m",
        "contact_width": "m",
        "toe_pressure": "Pa",
        "heel_pressure": "Pa",
    }

    weight: ForcePerLength
    """In air, with any steady downward load."""
    buoyancy: ForcePerLength = 0.0
    """In still water."""
    width: Length
    """Of the base."""
    weight_arm: Length | None = None
    """From the toe to the line of the submerged weight; by default half the width."""
    static_friction: Number
    """Coefficient of the base."""
    horizontal_force: ForcePerLength
    """The size of the load, such as `quayfem calc goda` gives."""
    overturning_moment: MomentPerLength
    """Of the horizontal force."""
    uplift_force: ForcePerLength = 0.0
    """Beyond the buoyancy."""
    uplift_moment: MomentPerLength | None = None
    """By default that of a triangle with its peak at the heel."""

    def run(self) -> dict[str, Any]:
        return asdict(gravity_stability(**dict(self)))
