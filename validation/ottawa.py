"""Ottawa F-65 sand in undrained cyclic simple shear. One test sets hpo, and the others are predicted."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from materials.pm4sand.constants import ATMOSPHERE, blow_count_of, modulus_number_of
from materials.pm4sand.law import PM4Sand
from materials.simple_shear import Sample, undrained_cycles

# The specimens' density is not given. The source seeks it between 0.1 and 0.6.
_RELATIVE_DENSITY = 0.35
_AT_REST = 0.5
_FITTED_RATIO = 0.130
_FAILURE_STRAIN = 0.035
_MOST_CYCLES = 1000


def ottawa_lines(folder: Path) -> Iterator[str]:
    """The comparison, as a table in Markdown."""
    ratios, measured = np.loadtxt(folder / "ottawa-simple-shear-strength.csv", delimiter=",", skiprows=1).T
    target = measured[np.isclose(ratios, _FITTED_RATIO)].mean()
    rate = brentq(lambda rate: _cycles(_FITTED_RATIO, rate) - target, 0.05, 10, rtol=1e-3)
    computed = np.array([_cycles(ratio, rate) for ratio in ratios])
    yield f"| Cyclic stress ratio | {' | '.join(f'{ratio:.3f}' for ratio in ratios)} | b |"
    yield "|---" * (len(ratios) + 2) + "|"
    for label, cycles in (("measured cycles", measured), (f"computed, with hpo {rate:.2f}", computed)):
        slope = -np.polyfit(np.log(cycles), np.log(ratios), 1)[0]
        yield f"| {label} | {' | '.join(f'{count:.3g}' for count in cycles)} | {slope:.2f} |"


def _cycles(stress_ratio: float, contraction_rate: float) -> float:
    modulus_number = modulus_number_of(blow_count_of(_RELATIVE_DENSITY))
    sample = Sample(
        PM4Sand.uniform(1, _RELATIVE_DENSITY, modulus_number, contraction_rate), ATMOSPHERE, _AT_REST
    )
    cycles = undrained_cycles(sample, stress_ratio, _MOST_CYCLES, _FAILURE_STRAIN)
    return _MOST_CYCLES if cycles is None else cycles
