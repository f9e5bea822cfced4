"""The keys of hysteretic soil: a level layer, pushed slowly, leans as far as its curve says."""

import numpy as np
import pytest
from pytest import approx

from fem.constants import GRAVITY
from fem.errors import InputError

DEPTHS = np.linspace(0, 10, 201)
DENSITY = 2000
MODULUS = 20e6
PUSH = 0.4
SLOW_SINE = {"type": "sine", "amplitude": PUSH, "frequency": 0.025, "cycles": 0.25}
STAGES = [
    {"name": "gravity", "type": "static", "initial_stress": "k0"},
    {"name": "push", "type": "dynamic", "motion": SLOW_SINE, "time_step": 0.1, "alpha": 0.3},
]
CURVE = [[1e-5, 0.99], [1e-4, 0.91], [3e-4, 0.77], [1e-3, 0.5], ["1 %", 0.091]]


def clay(**keys):
    keys = {"model": "hysteretic", "undrained_strength": 12e3} | keys
    return {f"materials.soil.{key}": value for key, value in keys.items() if value is not None} | {
        "stages": STAGES
    }


def lean(reference_strain, curvature=0.919, modulus=MODULUS):
    """The depth integral of the strain at which G strain / (1 + (strain / reference)^a) = rho a z."""
    strains = np.geomspace(1e-6, 30, 2000)
    stress = DENSITY * PUSH * DEPTHS / (modulus * reference_strain)
    return np.trapezoid(
        reference_strain * np.interp(stress, strains / (1 + strains**curvature), strains), DEPTHS
    )


def top(column, changes):
    return -column.run(changes)["push"].summary["probes"]["top"]["ux"]


def darendeli(plasticity_index, overconsolidation, density=DENSITY):
    atmospheres = np.maximum(density * GRAVITY * DEPTHS / 101325, 0.05)
    return (0.0352 + 0.001 * plasticity_index * overconsolidation**0.3246) / 100 * atmospheres**0.3483


@pytest.mark.keys("Material", "plasticity_index", "overconsolidation")
@pytest.mark.parametrize(("index", "ratio"), [(0, None), (30, None), (30, 8)])
def test_plasticity_and_overconsolidation_give_darendelis_curve(column, index, ratio):
    found = top(column, clay(plasticity_index=index, overconsolidation=ratio))
    assert found == approx(lean(darendeli(index, ratio or 1)), rel=0.03)


@pytest.mark.keys("Material", "reference_strain")
def test_a_reference_strain_holds_at_every_depth(column):
    assert top(column, clay(reference_strain="0.05 %")) == approx(lean(5e-4), rel=0.03)


@pytest.mark.keys("Material", "modulus_curve")
def test_a_table_gives_its_own_curve(column):
    assert top(column, clay(modulus_curve=CURVE)) == approx(lean(1e-3, curvature=1), rel=0.03)


@pytest.mark.parametrize("sea", [1, 100])
def test_under_the_sea_the_curve_and_the_modulus_follow_the_effective_stress(column, sea):
    changes = clay(plasticity_index=50, stiffness_exponent=0.5, reference_pressure=20e3) | {
        "water.level": sea
    }
    buoyant = DENSITY - 1000
    modulus = MODULUS * np.sqrt(np.maximum(buoyant * GRAVITY * DEPTHS / 20e3, 0.05))
    changes["water.density"] = 1000
    assert top(column, changes) == approx(lean(darendeli(50, 1, buoyant), modulus=modulus), rel=0.03)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "plasticity_index: is missing"),
        ({"plasticity_index": 30, "undrained_strength": None}, "model: hysteretic needs friction_angle"),
        ({"plasticity_index": 30, "model": "mohr-coulomb"}, 'plasticity_index: needs model = "hysteretic"'),
        ({"plasticity_index": "30 %"}, "plasticity_index: is a bare number of per cent"),
        ({"plasticity_index": -1}, "plasticity_index"),
        ({"plasticity_index": 30, "overconsolidation": 0.5}, "overconsolidation"),
        ({"reference_strain": 1e-3, "overconsolidation": 2}, "overconsolidation: changes the curve only"),
        ({"reference_strain": 0.05}, "reference_strain"),
        ({"reference_strain": 1e-3, "plasticity_index": 30}, "reference_strain"),
        ({"modulus_curve": CURVE[:2]}, "modulus_curve"),
        ({"modulus_curve": [[0.001, 1], [0.1, 0.4], [1, 0.1]]}, r"modulus_curve.2: .* per cent"),
        ({"modulus_curve": [[0, 1], *CURVE]}, "modulus_curve.0: should have a strain from"),
        ({"modulus_curve": [[1e-6, 100], *CURVE]}, "modulus_curve.0: should have a G/G0"),
        ({"modulus_curve": CURVE[::-1]}, "modulus_curve.1: should have a larger strain"),
        ({"modulus_curve": [*CURVE, [0.02, 0.2]]}, "modulus_curve.5: .* rises with strain"),
        ({"modulus_curve": [*CURVE, [0.02, 0.03]]}, "modulus_curve.5: gives less stress"),
        ({"modulus_curve": CURVE[2:]}, "modulus_curve.0: should lie at small strain"),
        ({"modulus_curve": [[1e-5, 1], [1e-4, 1], [2e-4, 0.5], [1e-3, 0.5]]}, "nearest curve"),
    ],
)
def test_a_bad_curve_is_refused_by_name(column, keys, message):
    with pytest.raises(InputError, match=message):
        column.model(clay(**keys))
