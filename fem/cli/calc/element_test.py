"""`quayfem calc element-test`."""

import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from fem.cli.calc.calculation import Calculation
from fem.errors import InputError, RangeWarning
from fem.model.base import KeyFault
from fem.model.materials import Material
from fem.model.units import Number, Pressure

if TYPE_CHECKING:  # listing the calculations must not load the compiler
    from matplotlib.figure import Figure

    from fem.model.laboratory import Laboratory
    from materials.simple_shear import Readings


class ElementTest(Calculation):
    """A laboratory test in simple shear, simulated on one point of a material.

    The material follows the law of its dynamic stages, without viscous damping. Stresses are effective, and
    positive in compression. `--plot FILE` draws the test.
    """

    result_units: ClassVar[Mapping[str, str]] = dict.fromkeys(
        ("shear_stress", "vertical_stress", "horizontal_stress", "small_strain_modulus"), "Pa"
    )

    material: Material
    """As in a model file."""
    test: Literal["undrained-cyclic", "undrained-monotonic", "drained-cyclic"]
    """Cycles of stress to 3 % strain, one push, or loops of strain."""
    vertical_stress: Pressure = Field(default=101.3e3, ge=100, le=1e7)
    """At the start."""
    at_rest_coefficient: Number | None = Field(default=None, gt=0)
    """K0 at the start. Left out, that of the material, or else 0.5."""
    stress_ratio: Number | None = Field(default=None, ge=0.001, le=10)
    """Of an undrained cyclic test: the amplitude of the shear stress over the first vertical stress."""
    static_stress_ratio: Number = Field(default=0.0, ge=0)
    """The shear stress at the start, over the vertical stress."""
    strain: Number | None = Field(default=None, ge=1e-8, le=0.5)
    """The last shear strain of a monotonic test, or the amplitude of a drained one."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        is_stressed = self.test == "undrained-cyclic"
        needed = "stress_ratio" if is_stressed else "strain"
        other = "strain" if is_stressed else "stress_ratio"
        if getattr(self, needed) is None:
            raise KeyFault(needed, f"is missing; the {self.test} test needs it")
        if getattr(self, other) is not None:
            raise KeyFault(other, f"has no meaning in the {self.test} test, which takes {needed}")
        if self.material.strength_gradient:
            raise KeyFault("material.strength_gradient", "needs a depth; state the sample's own strength")
        return self

    def run(self) -> dict[str, Any]:
        results = {**self._outcome[0], "small_strain_modulus": self._laboratory.sample().first_modulus}
        if self.material.model == "pm4sand":
            sand = self.material.sand
            results["relative_density"] = sand.relative_density
            results["modulus_number"] = sand.modulus_number
            results["contraction_rate"] = sand.contraction_rate()
        return results

    def figure(self) -> "Figure":
        from fem.results.report import element_figures

        results, readings = self._outcome
        if self.stress_ratio:
            test = (results["cycles"], self.stress_ratio)
            return element_figures.cyclic_figure(readings, self._laboratory.strength_curve(), test)
        if self.test == "drained-cyclic":
            return element_figures.drained_figure(readings, self._laboratory.modulus_curve())
        return element_figures.monotonic_figure(readings)

    @cached_property
    def _laboratory(self) -> "Laboratory":
        from fem.model.laboratory import Laboratory

        at_rest = self.at_rest_coefficient or self.material.at_rest_coefficient or 0.5
        laboratory = Laboratory(self.material, self.vertical_stress, at_rest, self.static_stress_ratio)
        if not laboratory.can_stand():
            raise InputError(
                f"the material is too weak for the first stress, with an at_rest_coefficient of {at_rest:g} "
                f"and a static_stress_ratio of {self.static_stress_ratio:g}"
            )
        return laboratory

    @cached_property
    def _outcome(self) -> tuple[dict[str, Any], "Readings"]:
        from fem.model.laboratory import MOST_CYCLES
        from materials import simple_shear

        sample = self._laboratory.sample()
        if self.stress_ratio:
            cycles = simple_shear.undrained_cycles(sample, self.stress_ratio, MOST_CYCLES)
            if cycles is None:
                message = f"the strain does not reach 3 % in {MOST_CYCLES:g} cycles"
                warnings.warn(message, RangeWarning, stacklevel=1)
            readings = sample.readings()
            ratio = 1 - readings.vertical_stress.min() / self.vertical_stress
            return {"cycles": cycles, "peak_pore_pressure_ratio": ratio}, readings
        assert self.strain is not None
        if self.test == "drained-cyclic":
            modulus_ratio, damping = simple_shear.drained_loops(sample, self.strain)
            results = {"modulus_ratio": modulus_ratio, "damping": damping, "compression": sample.compression}
            return results, sample.readings()
        simple_shear.undrained_monotonic(sample, self.strain)
        readings = sample.readings()
        stresses = ("shear_stress", "vertical_stress", "horizontal_stress")
        return {key: getattr(readings, key)[-1] for key in stresses}, readings
