"""The way from the curve to the strength."""

import numpy as np
import pytest
from pytest import approx

from fem.model import Material
from fem.model.laboratory import Laboratory
from materials.simple_shear import drained_loops, undrained_monotonic

MODULUS = 5e7


def laboratory(strength, **curve):
    keys = {"shear_modulus": MODULUS, "poisson": 0.3, "density": 1800, "undrained_strength": strength}
    return Laboratory(Material(model="hysteretic", **keys, **curve), 3e5, at_rest_coefficient=1)


def stress_at(strains, strength, **curve):
    sample = laboratory(strength, **curve).sample()
    undrained_monotonic(sample, 0.04)
    readings = sample.readings()
    return np.interp(strains, readings.shear_strain, readings.shear_stress)


@pytest.mark.parametrize("strength", [2e4, 3e4, 5e4, 8e4])
def test_the_curve_holds_at_small_strain_and_reaches_the_strength_by_three_per_cent(strength):
    strains = np.array([1e-4, 1e-3, 0.015, 0.03])
    stress = stress_at(strains, strength, reference_strain=3e-4)
    assert stress[:2] == approx(MODULUS * strains[:2] / (1 + (strains[:2] / 3e-4) ** 0.919), rel=0.02)
    assert stress[3] == approx(strength)
    assert stress[2] < 0.9 * strength or strength < 3e4


def test_no_strength_however_large_changes_the_curve_at_small_strain():
    strong, weak = (drained_loops(laboratory(each, plasticity_index=0).sample(), 1e-3) for each in (1e7, 3e4))
    assert strong == approx(weak)


def test_a_table_holds_to_its_end_whatever_the_strength():
    table = [[1e-5, 0.96], [1e-4, 0.7], [1e-3, 0.26], [1e-2, 0.04]]
    assert stress_at(0.01, 2e5, modulus_curve=table) == approx(MODULUS * 0.01 * 0.04, rel=0.02)
