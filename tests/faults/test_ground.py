"""Level ground, whose stresses and settlements are known, where two features meet."""

import math

import pytest
from pytest import approx

from .small_models import GRAVITY, WATER, WEIGHT, constrained_modulus, layer, pressure, stage

SOIL = {"shear_modulus": 3e7, "poisson": 0.3, "density": 1800}
PORES = {"porosity": 0.45, "permeability": 1e-4}
AT_REST = WEIGHT | {"initial_stress": "k0"}


def settlement(stage_results):
    return -stage_results.summary["probes"]["top"]["uy"]


@pytest.mark.parametrize("tip", [2.0, 5.0])
def test_a_joint_with_a_buried_tip_carries_the_whole_pressure_at_rest(run, tip):
    tables = layer(SOIL | {"at_rest_coefficient": 0.6}, 7, "roller", AT_REST, width=6)
    tables["edges"] = {"cut": [[3, 0], [3, -tip]]}
    tables["joints"] = {"cut": {"along": "cut", "friction_angle": 25}}
    force = run(tables)["weight"].summary["joints"]["cut"]["normal_force"]
    assert force == approx(0.6 * 1800 * GRAVITY * tip**2 / 2, rel=0.01)


@pytest.mark.parametrize("sea", [1.0, 40.0])
def test_the_depth_of_the_sea_does_not_shear_clay_with_no_pores(run, sea):
    clay = SOIL | {"model": "mohr-coulomb", "undrained_strength": 25e3, "at_rest_coefficient": 0.55}
    tables = layer(clay, 6, "roller", AT_REST, stage("load", "static", loads=[pressure(2e4)]))
    results = run(tables | {"water": {"level": sea}})
    assert settlement(results["load"]) == approx(2e4 * 6 / constrained_modulus(SOIL), rel=0.005)
    across, upward = results["weight"].frame().cell_data["effective_stress"][:, :2].mean(axis=0)
    assert upward == approx(-(1800 * GRAVITY - WATER) * 3, rel=0.005)
    assert across == approx(0.55 * upward, rel=0.005)


def test_clay_goes_on_consolidating_under_a_kept_load(run):
    """Terzaghi's degree of consolidation is 0.5 at a time factor of 0.197, and 0.9 at 0.848."""
    clay = SOIL | {"porosity": 0.5, "permeability": 2e-9, "fluid_bulk_modulus": 1e15}
    unit_time = 5**2 * WATER / (2e-9 * constrained_modulus(SOIL))
    first = stage("first", "consolidation", duration=0.197 * unit_time, loads=[pressure(6e4, keep=True)])
    second = stage("second", "consolidation", duration=(0.848 - 0.197) * unit_time)
    results = run(layer(clay, 5, "roller", WEIGHT, first, second, size=0.5) | {"water": {"level": 0}})
    final = 6e4 * 5 / constrained_modulus(SOIL)
    assert settlement(results["first"]) == approx(0.5 * final, rel=0.02)
    assert settlement(results["second"]) == approx(0.4 * final, rel=0.02)


@pytest.mark.parametrize("exponent", [0.5, 1.0])
@pytest.mark.parametrize("kind", ["static", "consolidation"])
def test_stiffening_soil_settles_by_the_integral_of_stress_over_modulus(run, kind, exponent):
    soil = SOIL | PORES | {"stiffness_exponent": exponent, "reference_pressure": 1e5}
    timing = {"duration": 200} if kind == "consolidation" else {}
    seat = stage("seat", "static", loads=[pressure(4e4)])
    load = stage("load", kind, loads=[pressure(46e4)], **timing)
    tables = layer(soil, 2, "roller", seat, load, size=0.5)
    results = run(tables | {"self_weight": False, "water": {"drained": ["top"]}})
    # In an oedometer the mean stress is a fixed share of the vertical one.
    mean_share = (1 + 2 * 0.3 / 0.7) / 3
    integral = math.log(50e4 / 4e4) if exponent == 1 else 2 * (math.sqrt(50e4) - math.sqrt(4e4))
    strain = integral * (1e5 / mean_share) ** exponent / constrained_modulus(SOIL)
    assert settlement(results["load"]) == approx(2 * strain, rel=0.02)


def test_a_load_on_the_surface_goes_on_beyond_a_free_field_side(run):
    slow = pressure(3e4, history=[[0, 0], [1, 1]])
    load = stage("load", "dynamic", duration=2, time_step=0.02, loads=[slow])
    results = run(layer(SOIL | {"damping": 0.05}, 6, "free-field", WEIGHT, load, width=12, size=3))
    assert settlement(results["load"]) == approx(3e4 * 6 / constrained_modulus(SOIL), rel=0.01)
