"""The keys of a material, against the closed forms of a level layer and of a uniformly stressed sample."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx

from fem.constants import GRAVITY

DEPTH = 10
CONSTRAINED_MODULUS = 60e6
POROUS = {"porosity": 0.4, "permeability": 1e-6}
# A tight tolerance, so that the factor shows the strength alone.
SAFETY = {"name": "safety", "type": "safety", "tolerance": 1e-5}
# The search for a safety factor ends within this share of it.
FACTOR_STEP = 0.01


def soil(**keys):
    """Changes to the material. None removes a key."""
    return {f"materials.soil.{key}": value for key, value in keys.items()}


def pressed(**pressures):
    """A static stage with a pressure on each named edge."""
    loads = [{"type": "pressure", "on": edge, "value": value} for edge, value in pressures.items()]
    return {"name": "load", "type": "static", "loads": loads}


def settlement(results, stage):
    return -results[stage].summary["probes"]["top"]["uy"]


def safety_factor(sample, load, **keys):
    results = sample.run(soil(model="mohr-coulomb", **keys) | {"stages": [load, SAFETY]})
    return results["safety"].summary["safety_factor"]


@pytest.mark.keys("Material", "shear_modulus", "young_modulus", "shear_wave_velocity", "poisson")
@pytest.mark.parametrize(
    ("keys", "shear_modulus", "poisson"),
    [
        ({}, 20e6, 0.25),
        ({"shear_modulus": 50e6}, 50e6, 0.25),
        ({"poisson": 0.4}, 20e6, 0.4),
        ({"shear_modulus": None, "young_modulus": 75e6}, 30e6, 0.25),
        ({"shear_modulus": None, "shear_wave_velocity": 200}, 80e6, 0.25),
    ],
)
def test_the_elastic_keys_give_hookes_law(sample, keys, shear_modulus, poisson):
    corner = sample.run(soil(**keys))["load"].summary["probes"]["corner"]
    assert corner["uy"] == approx(-100e3 * (1 - poisson) / (2 * shear_modulus))
    assert corner["ux"] == approx(100e3 * poisson / (2 * shear_modulus))


@pytest.mark.keys("Material", "density", "unit_weight")
@pytest.mark.parametrize(
    ("keys", "unit_weight"),
    [({"density": 1500}, 1500 * GRAVITY), ({"density": None, "unit_weight": "17 kN/m3"}, 17e3)],
)
def test_a_layer_settles_in_proportion_to_its_weight(column, keys, unit_weight):
    expected = unit_weight * DEPTH**2 / (2 * CONSTRAINED_MODULUS)
    assert settlement(column.run(soil(**keys)), "gravity") == approx(expected)


@pytest.mark.keys("Material", "saturated_density", "saturated_unit_weight")
@pytest.mark.parametrize("keys", [{"saturated_density": 2300}, {"saturated_unit_weight": 2300 * GRAVITY}])
def test_the_saturated_weight_counts_under_the_water_table_only(column, keys):
    results = column.run(soil(**POROUS, **keys) | {"water.level": -4})
    assert results["gravity"].summary["reaction"][1] == approx((4 * 2000 + 6 * 2300) * GRAVITY)


@pytest.mark.keys("Material", "stiffness_exponent", "reference_pressure")
@pytest.mark.parametrize(("exponent", "reference"), [(0.5, 100e3), (1.0, 100e3), (0.5, 50e3)])
def test_the_modulus_follows_the_mean_stress(column, exponent, reference):
    stages = [pressed(top=360e3), {"name": "modes", "type": "modal", "modes": 1}]
    keys = soil(stiffness_exponent=exponent, reference_pressure=reference)
    results = column.run(keys | {"self_weight": False, "stages": stages})
    mean_stress = 360e3 * (1 + 2 / 3) / 3
    velocity = 100 * (mean_stress / reference) ** (exponent / 2)
    assert results["modes"].summary["frequencies"] == approx([velocity / (4 * DEPTH)], rel=1e-3)


@pytest.mark.keys("Material", "damping")
@pytest.mark.parametrize("damping", [0.02, 0.1])
def test_damping_bounds_the_resonance_of_a_layer(column, damping):
    stage = {
        "name": "shake",
        "type": "harmonic",
        "frequency": 2.5,
        "motion": {"type": "sine", "amplitude": 1},
    }
    results = column.run(soil(damping=damping) | {"stages": [stage]})
    amplification = 1 / abs(cmath.cos(math.pi / 2 / cmath.sqrt(1 + 2j * damping)))
    assert results["shake"].summary["probes"]["top"]["peak_ax"] == approx(amplification, rel=1e-3)


@pytest.mark.keys("Material", "friction_angle", "cohesion")
@pytest.mark.parametrize(("angle", "cohesion"), [(30, 0), (40, 0), (30, 20e3), (0, 80e3)])
def test_friction_and_cohesion_give_coulombs_strength(sample, angle, cohesion):
    factor = safety_factor(sample, pressed(top=200e3, right=100e3), friction_angle=angle, cohesion=cohesion)
    # Mohr's circle touches the reduced line where F^2 r^2 = (c + s1 tan phi)(c + s3 tan phi).
    slope = math.tan(math.radians(angle))
    expected = math.sqrt((cohesion + 200e3 * slope) * (cohesion + 100e3 * slope)) / 50e3
    assert factor == approx(expected, rel=FACTOR_STEP)


@pytest.mark.keys("Material", "undrained_strength")
@pytest.mark.parametrize("strength", [60e3, 90e3])
def test_clay_bears_twice_its_undrained_strength(sample, strength):
    factor = safety_factor(sample, pressed(top=110e3, right=10e3), undrained_strength=strength)
    assert factor == approx(2 * strength / 100e3, rel=FACTOR_STEP)


@pytest.mark.keys("Material", "strength_gradient", "strength_level")
@pytest.mark.parametrize(
    ("gradient", "level", "strength"),
    [(100, 200, 80e3), (200, 200, 100e3), (100, 400, 100e3), (1e4, -5, 60e3)],
)
def test_strength_grows_below_its_level_only(sample, gradient, level, strength):
    keys = {"undrained_strength": 60e3, "strength_gradient": gradient, "strength_level": level}
    factor = safety_factor(sample, pressed(top=110e3, right=10e3), **keys)
    assert factor == approx(2 * strength / 100e3, rel=FACTOR_STEP)


@pytest.mark.keys("Material", "tensile_strength")
@pytest.mark.parametrize("strength", [15e3, 25e3])
def test_a_pulled_sample_parts_at_its_tensile_strength(sample, strength):
    factor = safety_factor(sample, pressed(top=-10e3), cohesion=100e3, tensile_strength=strength)
    assert factor == approx(strength / 10e3, rel=FACTOR_STEP)


@pytest.mark.keys("Material", "model", "dilation_angle")
@pytest.mark.parametrize(("model", "dilation"), [("elastic", 0), ("mohr-coulomb", 0), ("mohr-coulomb", 20)])
def test_confined_soil_yields_at_the_active_ratio_and_dilates(column, model, dilation):
    keys = soil(model=model, poisson=0, friction_angle=30, dilation_angle=dilation)
    results = column.run(keys | {"self_weight": False, "stages": [pressed(top=100e3) | {"tolerance": 1e-6}]})
    # With no Poisson's ratio, plastic spreading must equal the elastic strain of the lateral stress.
    ratio = 1 / 3 if model == "mohr-coulomb" else 0
    spreading = math.tan(math.radians(45 + dilation / 2)) ** 2
    strain = 100e3 / 40e6 * (1 + 2 * ratio / spreading)
    assert settlement(results, "load") == approx(strain * DEPTH, rel=1e-3)


@pytest.mark.keys("Material", "at_rest_coefficient")
@pytest.mark.keys("StaticStage", "initial_stress")
@pytest.mark.parametrize(
    ("start", "keys", "ratio"),
    [
        ("gravity", {}, 0.25 / 0.75),
        ("k0", {"at_rest_coefficient": 0.8}, 0.8),
        ("k0", {"model": "mohr-coulomb", "friction_angle": 30}, 0.5),
    ],
)
def test_the_ground_starts_with_its_ratio_of_stresses(column, start, keys, ratio):
    results = column.run(soil(**keys) | {"stages.gravity.initial_stress": start})
    stress = results["gravity"].frame().cell_data["effective_stress"]
    assert stress[:, 0] / stress[:, 1] == approx(ratio)


@pytest.mark.keys("Material", "porosity", "fluid_bulk_modulus")
@pytest.mark.parametrize(("porosity", "fluid_modulus"), [(0.4, 24e6), (0.2, 24e6), (0.4, 240e6)])
def test_sealed_pore_water_shares_a_load_by_its_stiffness(column, porosity, fluid_modulus):
    stage = pressed(top=100e3) | {"type": "consolidation", "duration": 1, "time_step": 1}
    keys = soil(porosity=porosity, permeability=1e-6, fluid_bulk_modulus=fluid_modulus)
    results = column.run(keys | {"self_weight": False, "stages": [stage]})
    share = 1 / (1 + porosity * CONSTRAINED_MODULUS / fluid_modulus)
    assert results["load"].summary["probes"]["middle"]["pore_pressure"] == approx(100e3 * share)


@pytest.mark.keys("Material", "permeability")
@pytest.mark.keys("Water", "drained")
@pytest.mark.keys("ConsolidationStage", "type", "duration", "loads")
@pytest.mark.parametrize(
    ("permeability", "duration", "drained"),
    [(1e-6, 2000, ["top"]), (3e-6, 2000, ["top"]), (1e-6, 4000, ["top"]), (1e-6, 2000, ["top", "bottom"])],
)
def test_a_layer_consolidates_as_terzaghi_says(column, permeability, duration, drained):
    stage = pressed(top=100e3) | {"type": "consolidation", "duration": duration}
    keys = soil(porosity=0.4, permeability=permeability, fluid_bulk_modulus=1e14)
    results = column.run(keys | {"self_weight": False, "water.drained": drained, "stages": [stage]})
    coefficient = permeability * CONSTRAINED_MODULUS / (1000 * GRAVITY)
    time_factor = coefficient * duration / (DEPTH / len(drained)) ** 2
    roots = np.pi * (np.arange(100) + 0.5)
    degree = 1 - np.sum(2 / roots**2 * np.exp(-(roots**2) * time_factor))
    assert settlement(results, "load") == approx(degree * 100e3 * DEPTH / CONSTRAINED_MODULUS, rel=0.01)
