"""The keys that give hysteretic soil its curve: their checks, and the law that follows from them."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

from fem.model.base import KeyFault

if TYPE_CHECKING:  # reading a model must not load the compiler
    from materials.hysteretic import Hysteretic
    from materials.mohr_coulomb import MohrCoulomb

CURVE_KEYS = ("plasticity_index", "overconsolidation", "reference_strain", "modulus_curve")

_SMALLEST_STRAIN = 1e-8
_LARGEST_STRAIN = 0.1
_LEAST_FIRST_RATIO = 0.9
_LARGEST_MISFIT = 0.04
# Darendeli's curve holds at least so far. A user's table holds to its end.
_TRUSTED_STRAIN = 1e-3


@dataclass(frozen=True)
class SoilCurve:
    """How a material's shear modulus falls with strain. The attributes are its keys."""

    plasticity_index: float | None
    overconsolidation: float | None
    reference_strain: float | None
    modulus_curve: tuple[tuple[float, float], ...] | None

    def check(self, model: str, is_clay: bool) -> None:
        """Refuse a curve that a material of this `model` cannot use, or that the law cannot follow."""
        stated = [key for key in CURVE_KEYS if getattr(self, key) is not None]
        if model != "hysteretic":
            if stated:
                raise KeyFault(stated[0], f'needs model = "hysteretic"; the model is "{model}"')
            return
        if is_clay and not stated:
            raise KeyFault(
                "plasticity_index", "is missing; clay needs it, a reference_strain or a modulus_curve"
            )
        if self.overconsolidation is not None and not self.plasticity_index:
            raise KeyFault("overconsolidation", "changes the curve only with a plasticity_index above 0")
        if self.plasticity_index and self.plasticity_index < 1:
            raise KeyFault(
                "plasticity_index",
                f"is a bare number of per cent, such as 30, or 0 for sand; got {self.plasticity_index:g}",
            )
        if self.modulus_curve:
            _check_points(self.modulus_curve)
            _check_fit(self.modulus_curve)

    def law(self, bound: "MohrCoulomb", stiffness_exponent: float, reference_pressure: float) -> "Hysteretic":
        """The law that follows this curve up to the strength of `bound`."""
        from materials import modulus_curves
        from materials.hysteretic import Hysteretic

        table = self.modulus_curve
        law = Hysteretic(
            bound,
            modulus_curves.tabulated_surfaces(table) if table else modulus_curves.darendeli_surfaces(),
            stiffness_exponent=stiffness_exponent,
            reference_pressure=reference_pressure,
        )
        if table:
            return law
        law = replace(law, trusted_strain=_TRUSTED_STRAIN)
        if self.reference_strain:
            return replace(law, strain_unit=self.reference_strain)
        strain = modulus_curves.darendeli_strain(self.plasticity_index or 0, self.overconsolidation or 1)
        return replace(law, strain_unit=strain, strain_exponent=modulus_curves.DARENDELI_STRESS_EXPONENT)


def _check_points(curve: tuple[tuple[float, float], ...]) -> None:
    for number, (strain, ratio) in enumerate(curve):
        key = f"modulus_curve.{number}"
        if not _SMALLEST_STRAIN <= strain <= _LARGEST_STRAIN:
            raise KeyFault(
                key,
                f"should have a strain from {_SMALLEST_STRAIN:g} to {_LARGEST_STRAIN:g}; got {strain:g}. "
                'Each point is [strain, G/G0], and a strain in per cent is written as "0.1 %"',
            )
        if not 0 < ratio <= 1:
            raise KeyFault(key, f"should have a G/G0 above 0 and at most 1; got {ratio:g}")
    for number, ((last_strain, last_ratio), (strain, ratio)) in enumerate(pairwise(curve), start=1):
        key = f"modulus_curve.{number}"
        if strain <= last_strain:
            raise KeyFault(key, f"should have a larger strain than the point before; got {strain:g}")
        if ratio > last_ratio:
            raise KeyFault(key, f"has a G/G0 that rises with strain, from {last_ratio:g} to {ratio:g}")
        if strain * ratio < last_strain * last_ratio * (1 - 1e-9):
            raise KeyFault(
                key,
                "gives less stress (strain times G/G0) than the point before, and the law cannot soften; "
                "end the curve before this point",
            )
    if curve[0][1] < _LEAST_FIRST_RATIO:
        raise KeyFault(
            "modulus_curve.0",
            f"should lie at small strain, with a G/G0 of at least {_LEAST_FIRST_RATIO}; got {curve[0][1]:g}",
        )


def _check_fit(curve: tuple[tuple[float, float], ...]) -> None:
    import numpy as np

    from materials.modulus_curves import tabulated_surfaces

    strains, ratios = np.array(curve).T
    followed = tabulated_surfaces(curve).modulus_ratio(strains)
    worst = int(np.abs(followed - ratios).argmax())
    if abs(followed[worst] - ratios[worst]) > _LARGEST_MISFIT:
        raise KeyFault(
            f"modulus_curve.{worst}",
            f"has a G/G0 of {ratios[worst]:g}, but the nearest curve that the law can follow has "
            f"{followed[worst]:.2f}; stress against strain must flatten steadily, with no step or sharp bend",
        )
