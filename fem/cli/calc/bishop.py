"""`quayfem calc bishop`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

from pydantic import model_validator

from fem.cli.calc._section import SLIP_UNITS, SectionKeys, slip_results
from fem.cli.calc.calculation import Calculation
from fem.model.base import KeyFault, Table
from fem.model.units import Count, ForcePerLength, Length, Number, Point
from fem.rigid.bishop import BaseLoad, Circle, Section, Toward, slip_circle
from fem.rigid.bishop_scatter import factor_scatter
from fem.rigid.settlement_section import loaded_section


class BaseLoadKeys(Table):
    """What a caisson, left out of the regions, puts on the ground."""

    left: Length
    """The x of its base's seaward edge."""
    right: Length
    """The x of its landward edge."""
    vertical: ForcePerLength
    """Weight less buoyancy and uplift."""
    horizontal: ForcePerLength = 0.0
    """Toward +x."""
    position: Length
    """The x at which the resultant meets the base."""


class CircleKeys(Table):
    """A fixed circle."""

    centre: Point
    """[x, y]."""
    radius: Length
    """Of the circle."""
    ends: Point | None = None
    """The two x at which the arc meets the ground, to choose among several."""


class BishopCalculation(Calculation, SectionKeys):
    """Bishop's simplified safety factor of a slope or a caisson's mound, with a search for the circle."""

    result_units: ClassVar[Mapping[str, str]] = SLIP_UNITS

    seismic_coefficient: Number = 0.0
    """Positive pushes toward -x."""
    base_load: BaseLoadKeys | None = None
    """{ left, right, vertical, horizontal, position }: a caisson's effective load, for bearing failure."""
    circle: CircleKeys | None = None
    """{ centre, radius, ends }. Left out, the weakest is sought."""
    toward: Toward | None = None
    """The way the mass slides: "sea" (-x) or "land". Left out, either."""
    minimum_depth: Length = 0.0
    """Of the circles that the search tries, below the surface."""
    variation: Number | None = None
    """Coefficient of variation of each c and tan(phi); it adds the factor's scatter."""
    samples: Count = 1000
    """For the scatter."""
    seed: Count = 0
    """The same seed gives the same scatter."""

    @model_validator(mode="after")
    def _check_loads(self) -> Self:
        self.at_most_one("base_load", "caisson")
        if self.caisson and self.seismic_coefficient:
            raise KeyFault("seismic_coefficient", "does not go with a caisson under a wave; give a base_load")
        return self

    def run(self) -> dict[str, Any]:
        section = self._section()
        options: dict[str, Any] = {
            "circle": self.circle and Circle(**dict(self.circle)),
            "toward": self.toward,
            "minimum_depth": self.minimum_depth,
        }
        results = slip_results(slip_circle(section, **options))
        if self.variation is not None:
            scatter = factor_scatter(
                section, variation=self.variation, samples=self.samples, seed=self.seed, **options
            )
            names = ("mean", "deviation", "failure_probability")
            results["scatter"] = {name: getattr(scatter, name) for name in names}
        return results

    def _section(self) -> Section:
        if self.caisson or self.wave:
            caisson, wave = self.caisson_and_wave()
            return loaded_section(section=self.ground(), caisson=caisson, wave=wave)
        load = None if self.base_load is None else BaseLoad(**dict(self.base_load))
        return replace(self.ground(), seismic_coefficient=self.seismic_coefficient, base_load=load)
