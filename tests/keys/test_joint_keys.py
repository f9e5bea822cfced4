"""The keys of a joint, against a rigid block on a plane."""

import math

import pytest
from pytest import approx

from fem.constants import GRAVITY

MASS = 24e3
WEIGHT = MASS * GRAVITY
WIDTH = 6
SELF_WEIGHT = {"name": "gravity", "type": "static"}
PUSH = {"name": "push", "type": "static", "loads": [{"type": "seismic", "coefficient": 0.2}]}
SAFETY = {"name": "safety", "type": "safety"}
# The block is thrown along its joint at 1 m/s, and stops within the stage.
THROW = {"name": "throw", "type": "dynamic", "duration": 0.6, "time_step": 0.002, "initial_velocity": 1}


def joint(**keys):
    """Changes to the joint. None removes a key."""
    return {f"joints.base.{key}": value for key, value in keys.items()}


def dragged(name, coefficient):
    """A stage of 0.3 s under a steady seismic coefficient."""
    loads = [{"type": "seismic", "coefficient": coefficient}]
    return {"name": name, "type": "dynamic", "duration": 0.3, "time_step": 0.001, "loads": loads}


def safety_factor(slider, changes):
    return slider.run(changes | {"stages": [SELF_WEIGHT, PUSH, SAFETY]})["safety"].summary["safety_factor"]


@pytest.mark.keys("Joint", "static_friction", "friction_angle", "cohesion")
@pytest.mark.keys("SafetyStage", "type")
@pytest.mark.parametrize(
    ("keys", "strength"),
    [
        ({}, 0.5 * WEIGHT),
        ({"static_friction": 0.3}, 0.3 * WEIGHT),
        ({"static_friction": None, "friction_angle": 20}, math.tan(math.radians(20)) * WEIGHT),
        ({"cohesion": 5e3}, 0.5 * WEIGHT + 5e3 * WIDTH),
    ],
)
def test_the_static_strength_gives_the_factor_against_sliding(slider, keys, strength):
    assert safety_factor(slider, joint(**keys)) == approx(strength / (0.2 * WEIGHT), rel=0.01)


@pytest.mark.keys("Joint", "residual_friction", "residual_friction_angle", "residual_cohesion")
@pytest.mark.parametrize(
    ("keys", "resistance"),
    [
        ({}, 0.2 * WEIGHT),
        ({"residual_friction": 0.1}, 0.1 * WEIGHT),
        ({"residual_friction_angle": 8}, math.tan(math.radians(8)) * WEIGHT),
        ({"cohesion": 5e3, "residual_cohesion": 2e3}, 0.2 * WEIGHT + 2e3 * WIDTH),
    ],
)
def test_the_residual_strength_resists_a_sliding_block(slider, keys, resistance):
    # On a rougher joint an elastic block chatters as it slides, and loses its cohesion wherever it lifts.
    changes = {"materials.concrete.damping": 0.05, "stages": [SELF_WEIGHT, dragged("slide", 0.6)]}
    results = slider.run(joint(static_friction=0.2, **keys) | changes)
    slip = results["slide"].summary["joints"]["base"]["slip"]
    acceleration = (0.6 * WEIGHT - resistance) / MASS
    assert slip == approx(-acceleration * 0.3**2 / 2, rel=0.01)


@pytest.mark.keys("Joint", "heals")
@pytest.mark.parametrize(("heals", "acceleration"), [(True, 0), (False, (0.3 - 0.2) * GRAVITY)])
def test_a_joint_that_does_not_heal_slides_again_under_a_smaller_load(slider, heals, acceleration):
    changes = {"materials.concrete.damping": 0.05, "stages": [SELF_WEIGHT, THROW, dragged("again", 0.3)]}
    results = slider.run(joint(static_friction=0.8, residual_friction=0.2, heals=heals) | changes)
    slip = results["again"].summary["joints"]["base"]["slip"]
    assert slip == approx(-acceleration * 0.3**2 / 2, abs=1e-3)


@pytest.mark.keys("Joint", "weakening")
def test_a_joint_that_weakens_point_by_point_unzips_below_its_static_strength(slider):
    whole = safety_factor(slider, joint(residual_friction=0.3, weakening="interface"))
    unzipped = safety_factor(slider, joint(residual_friction=0.3, weakening="point"))
    assert whole == approx(0.5 / 0.2, rel=0.01)
    assert 0.3 / 0.2 <= unzipped < 0.95 * whole


@pytest.mark.keys("Joint", "normal_stiffness", "shear_stiffness")
@pytest.mark.parametrize(("normal", "shear"), [(2e7, 1e6), (1e7, 4e6)])
def test_a_stuck_joint_is_a_pair_of_springs(slider, normal, shear):
    changes = joint(normal_stiffness=normal, shear_stiffness=shear)
    results = slider.run(changes | {"stages": [SELF_WEIGHT, PUSH]})
    assert results["gravity"].summary["structure"]["settlement"] == approx(WEIGHT / WIDTH / normal, rel=0.01)
    assert results["push"].summary["structure"]["slide"] == approx(-0.2 * WEIGHT / WIDTH / shear, rel=0.01)


@pytest.mark.keys("Joint", "between")
@pytest.mark.keys("Model", "joints")
@pytest.mark.parametrize(
    ("between", "mass"), [(["block", "ground"], 1.5 * MASS), (["cap", "block"], MASS / 2)]
)
def test_a_joint_between_regions_carries_what_stands_on_it(slider, between, mass):
    cap = {"material": "concrete", "polygon": [[0, 2], [6, 2], [6, 3], [0, 3]]}
    results = slider.run(joint(between=between) | {"regions.cap": cap})
    assert results["gravity"].summary["joints"]["base"]["normal_force"] == approx(mass * GRAVITY)


@pytest.mark.keys("Joint", "along")
@pytest.mark.keys("Model", "edges")
@pytest.mark.parametrize("level", [0.5, 1.5])
def test_a_joint_along_an_edge_carries_what_stands_on_it(slider, level):
    changes = {"edges.cut": [[0, level], [6, level]], "joints.cut": {"along": "cut", "static_friction": 0.5}}
    force = slider.run(changes)["gravity"].summary["joints"]["cut"]["normal_force"]
    assert force == approx(WEIGHT * (2 - level) / 2)


@pytest.mark.keys("Joint", "drained")
@pytest.mark.parametrize(("drained", "pore_pressure"), [(False, 100e3), (True, 0)])
def test_clay_under_a_sealing_slab_drains_only_through_a_drained_joint(column, drained, pore_pressure):
    loads = [{"type": "pressure", "on": "top", "value": 100e3}]
    changes = {
        "self_weight": False,
        "materials.soil.porosity": 0.4,
        "materials.soil.permeability": 1e-6,
        "materials.soil.fluid_bulk_modulus": 1e14,
        "materials.slab": {"shear_modulus": 1e10, "poisson": 0.2, "density": 2400},
        "regions.slab": {"material": "slab", "polygon": [[0, 0], [1, 0], [1, 1], [0, 1]]},
        "joints.seal": {"between": ["slab", "soil"], "static_friction": 0.5, "drained": drained},
        "probes.top.region": "soil",
        "stages": [{"name": "wait", "type": "consolidation", "duration": 1e5, "loads": loads}],
    }
    probes = column.run(changes)["wait"].summary["probes"]
    assert probes["middle"]["pore_pressure"] == approx(pore_pressure, abs=100)
    assert probes["top"]["uy"] == approx(-(100e3 - pore_pressure) * 10 / 60e6, abs=2e-5)
