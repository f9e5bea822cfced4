import numpy as np
import pytest

import fem
from fem.model.examples import example_files
from fem.verification.cases.soil import _WALL
from fem.verification.running import solved

GRAVITY = 9.80665


def berth(**values):
    keys = {"quay_wall.highest_frequency": 5, "stages.quake.motion": None, "stages.quake.duration": 1}
    keys |= {"accuracy": "draft", "stages.quake.time_step": 0.01}
    return fem.load_model(example_files()["quay-wall"], keys | values)


@pytest.mark.parametrize("residual_level", [0.0, 1.5])
def test_a_wall_in_the_sea_stands_still(residual_level):
    with solved(berth(**{"quay_wall.residual_level": residual_level})) as results:
        for name in results.stages[:-1]:
            load, reaction = (np.array(results[name].summary[key]) for key in ("load", "reaction"))
            assert np.abs(load + reaction).max() < 1e-3 * abs(load[1])
        assert np.abs(results["quake"].frame().point_data["displacement"]).max() < 1e-5
        thrust = results["quake"].history["structure.water_thrust"]
        assert np.ptp(thrust) < 1e-3 * thrust[0]


def test_reactions_equal_the_weight_of_the_section_and_of_the_sea_on_it():
    with solved(berth(**{"quay_wall.residual_level": 0.0, "quay_wall.surcharge": 0})) as results:
        built = results[results.stages[-2]]
        sea = 1000 * GRAVITY * 10 * -built.grid.points[:, 0].min()
        assert built.summary["reaction"][1] == pytest.approx(built.summary["weight"] + sea, rel=1e-3)


def test_fill_that_does_not_dilate_stands_a_seismic_load():
    push = {"name": "push", "type": "static", "loads": [{"type": "seismic", "coefficient": 0.2}]}
    values = {"materials.sand.dilation_angle": 0, "joints.back.friction_angle": 16}
    with solved(_WALL, values | {"stages": [{"name": "fill", "type": "static"}, push]}) as results:
        thrust = results["push"].summary["structure"]["earth_thrust"]
    # Between Mononobe-Okabe's thrusts for the friction angle and for Davis's reduced one.
    assert 145.9e3 < thrust < 169e3


@pytest.mark.parametrize("poisson", [0.2, 0.33, 0.49])
@pytest.mark.parametrize("initial_stress", ["k0", "gravity"])
def test_cohesionless_fill_beside_a_wall_converges_from_either_start(initial_stress, poisson):
    stages = [{"name": "fill", "type": "static", "initial_stress": initial_stress}]
    values = {"materials.sand.poisson": poisson, "stages": stages}
    with solved(fem.load_model(example_files()["shaking-table-yielding"]), values) as results:
        coefficient = results["fill"].summary["structure"]["earth_thrust"] / (920 * GRAVITY * 0.25**2 / 2)
    assert 0.2 < coefficient < 1.0  # from the active state to a fluid


def test_a_section_without_a_tide_is_dry_though_its_soil_is_porous():
    dry = {"quay_wall.tide_level": None, "quay_wall.residual_level": None}
    soils = ("rubble", "fill", "dense-sand")
    no_pores = {f"materials.{name}.{key}": None for name in soils for key in ("porosity", "permeability")}
    with solved(berth(**dry)) as porous, solved(berth(**dry, **no_pores)) as solid:
        for key in ("weight", "structure", "unknowns"):
            assert porous["surcharge"].summary[key] == pytest.approx(
                solid["surcharge"].summary[key], rel=1e-6
            )
