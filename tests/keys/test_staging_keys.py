"""Digging, water levels, drainage, ramps and masses, against one-dimensional answers."""

import numpy as np
import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY

MODULUS = 60e6  # constrained
GRAVITY_STAGE = {"name": "gravity", "type": "static"}
PORES = {"materials.soil.porosity": 0.4, "materials.soil.permeability": 1e-8, "water.level": 5}
TWO_LAYERS = {
    "regions.soil.polygon": [[0, -10], [1, -10], [1, -2], [0, -2]],
    "regions.cover": {"material": "soil", "polygon": [[0, -2], [1, -2], [1, 0], [0, 0]]},
    "probes.floor": {"at": [0.5, -2], "region": "soil"},
}
SURCHARGE = {"type": "pressure", "on": "top", "value": 50e3}
LONG = {"type": "consolidation", "duration": 2e7, "time_step": 4e5}


def after_gravity(column, changes, *stages):
    stages = [{"name": f"stage-{number}", **stage} for number, stage in enumerate(stages)]
    return column.run(changes | {"stages": [GRAVITY_STAGE, *stages]})[stages[-1]["name"]]


@pytest.mark.keys("StaticStage", "remove")
@pytest.mark.keys("ConsolidationStage", "remove")
@pytest.mark.parametrize("kind", [{"type": "static"}, LONG])
def test_dredging_takes_off_the_buoyant_weight(column, kind):
    probes = after_gravity(column, PORES | TWO_LAYERS, kind | {"remove": ["cover"]}).summary["probes"]
    assert probes["floor"]["uy"] == approx(1000 * GRAVITY * 2 * 8 / MODULUS, rel=1e-4)
    assert probes["base"]["pore_pressure"] == approx(1000 * GRAVITY * 15, rel=1e-5)
    assert "top" not in probes


@pytest.mark.keys("StaticStage", "water")
@pytest.mark.keys("ConsolidationStage", "water")
@pytest.mark.keys("WaterLevels", "level")
@pytest.mark.parametrize("kind", [{"type": "static"}, LONG])
def test_a_falling_table_loads_the_ground_and_a_rising_one_unloads_it(column, kind):
    fall, rise = (kind | {"water": {"level": level}} for level in (-3.5, 2))
    settlement = 1000 * GRAVITY * (3.5**2 / 2 + 3.5 * 6.5) / MODULUS
    fallen = after_gravity(column, PORES, fall)
    assert fallen.summary["probes"]["top"]["uy"] == approx(-settlement, rel=1e-4)
    assert np.abs(fallen.frame().point_data["excess_pore_pressure"]).max() < 1
    assert after_gravity(column, PORES, fall, rise).summary["probes"]["top"]["uy"] == approx(
        settlement, rel=1e-4
    )


@pytest.mark.keys("WaterLevels", "residual_level")
def test_a_later_residual_level_pushes_the_wall_by_its_head(quay_wall):
    stages = [{"name": "ebb", "type": "static", "water": {"level": -1, "residual_level": 0.5}}]
    results = quay_wall.run({"stages": stages, "mesh.size": 6})
    assert results["ebb"].summary["structure"]["water_thrust"] == approx(
        1000 * GRAVITY * 10.5**2 / 2, rel=2e-3
    )


@pytest.mark.keys("StaticStage", "drainage")
@pytest.mark.keys("Material", "free_draining")
@pytest.mark.parametrize("drains", [False, True])
def test_an_undrained_load_goes_to_the_water_unless_the_soil_drains_freely(column, drains):
    load = {"type": "static", "drainage": "undrained", "loads": [SURCHARGE]}
    changes = PORES | {"materials.soil.free_draining": drains}
    share = 0 if drains else 1 / (1 + 0.4 * MODULUS / 2.2e9)
    loaded = after_gravity(column, changes, load)
    assert loaded.frame().point_data["excess_pore_pressure"] == approx(share * 50e3, abs=1)
    drained = after_gravity(column, changes, load, LONG).summary["probes"]["top"]["uy"]
    assert drained == approx(-share * 50e3 * 10 / MODULUS, abs=1e-6)


@pytest.mark.keys("SafetyStage", "drainage")
def test_undrained_soil_fails_at_the_mean_effective_stress_that_it_had(sample):
    sand = {
        "model": "mohr-coulomb",
        "shear_modulus": 2e7,
        "poisson": 0.3,
        "density": 2000,
        "friction_angle": 30,
    }
    sand |= {"porosity": 0.4, "permeability": 1e-8, "fluid_bulk_modulus": 1e12}
    confine = [{"type": "pressure", "on": edge, "value": 100e3} for edge in ("top", "right")]

    def factor(drainage):
        stages = [
            {"name": "confine", "type": "static", "loads": confine},
            {"name": "load", "type": "static", "drainage": drainage, "loads": [SURCHARGE]},
            {"name": "safety", "type": "safety", "drainage": drainage},
        ]
        changes = {"materials.soil": sand, "water.drained": ["top"], "stages": stages}
        return sample.run(changes)["safety"].summary["safety_factor"]

    # Undrained, the mean of the three stresses stays (100 + 100 + 60) / 3 kPa, and at failure two are equal.
    for drainage, mean in (("drained", 125e3), ("undrained", 95e3)):
        assert factor(drainage) == approx(np.tan(np.radians(30)) / np.tan(np.arcsin(25e3 / mean)), rel=0.01)


def degree_under_ramp(times, ramp, coefficient, depth):
    """Terzaghi's degree of consolidation, summed over a load that grows evenly until `ramp`."""
    rates = coefficient * ((2 * np.arange(200) + 1) * np.pi / (2 * depth)) ** 2
    weights = 8 / ((2 * np.arange(200) + 1) * np.pi) ** 2

    def integral(time):
        time = np.maximum(time, 0)
        return time - (1 - np.exp(-np.outer(time, rates))) @ (weights / rates)

    return (integral(times) - integral(times - ramp)) / ramp


@pytest.mark.keys("ConsolidationStage", "add", "ramp")
@pytest.mark.keys("Material", "vertical_permeability")
@pytest.mark.parametrize("by", ["fill", "pressure"])
def test_a_load_placed_over_a_time_settles_as_terzaghis_by_superposition(column, by):
    rubble = {"shear_modulus": 1e8, "poisson": 0.3, "density": 2000, "porosity": 0.4, "permeability": 0.1}
    changes = PORES | {"materials.soil.fluid_bulk_modulus": 1e14, "mesh.size": 0.5}
    changes |= {"materials.soil.permeability": 1e-5, "materials.soil.vertical_permeability": 1e-8}
    stage = {"type": "consolidation", "duration": 2e6, "ramp": 6e5}
    if by == "fill":
        fill = {"material": "rubble", "polygon": [[0, 0], [1, 0], [1, 3], [0, 3]]}
        changes |= {"materials.rubble": rubble, "regions.fill": fill}
        stage |= {"add": ["fill"]}
    else:
        stage |= {"loads": [SURCHARGE | {"value": 3000 * GRAVITY}]}
    history = after_gravity(column, changes, stage).history
    degree = degree_under_ramp(history["time"], 6e5, 1e-8 * MODULUS / (1000 * GRAVITY), 10)
    last = 3000 * GRAVITY * 10 / MODULUS
    assert -history["probes.top.uy"] == approx(degree * last, abs=0.005 * last)


@pytest.mark.keys("ConsolidationStage", "construction")
def test_waiting_may_count_as_construction(slider):
    def since(construction):
        wait = {
            "name": "wait",
            "type": "consolidation",
            "duration": 1,
            "time_step": 1,
            "construction": construction,
        }
        return slider.run({"stages": [GRAVITY_STAGE, wait, {"name": "use", "type": "static"}]}).summary[
            "since"
        ]

    assert (since(False), since(True)) == ("gravity", "wait")


@pytest.mark.keys("LineLoad", "type", "at", "force", "region", "keep")
def test_a_line_load_goes_through_the_joint_only_from_above(slider):
    def base(load, *later):
        return after_gravity(slider, {}, {"type": "static", "loads": [load]}, *later).summary["joints"][
            "base"
        ]

    weight = 24000 * GRAVITY
    bollard = {"type": "line", "at": [2.3, 0], "force": ["-30 kN/m", "-50 kN/m"], "region": "block"}
    assert base(bollard)["normal_force"] == approx(weight + 50e3)
    assert abs(base(bollard)["shear_force"]) == approx(30e3)
    assert base(bollard | {"region": "ground"})["normal_force"] == approx(weight)
    assert base(bollard, {"type": "static"})["normal_force"] == approx(weight + 50e3)
    assert base(bollard | {"keep": False}, {"type": "static"})["normal_force"] == approx(weight)


@pytest.mark.keys("LineLoad", "history")
def test_a_line_load_follows_its_history(slider):
    load = {"type": "line", "at": [3, 2], "force": [0, -40e3], "history": [[0, 0], [2, 1]]}
    history = after_gravity(
        slider, {}, {"type": "consolidation", "duration": 2, "time_step": 1, "loads": [load]}
    ).history
    assert history["joints.base.normal_force"] == approx(24000 * GRAVITY + np.array([0, 20e3, 40e3]))


@pytest.mark.keys("LineLoad", "mass")
@pytest.mark.keys("PressureLoad", "mass")
@pytest.mark.parametrize(
    ("load", "mass"),
    [
        ({"type": "line", "at": [2.3, 2], "mass": "6 t/m"}, 6000),
        ({"type": "line", "at": [2.3, 2], "force": [0, -6000 * GRAVITY]}, 0),
        ({"type": "pressure", "on": "deck", "value": 1000 * GRAVITY, "mass": True}, 6000),
        ({"type": "pressure", "on": "deck", "value": 1000 * GRAVITY}, 0),
    ],
)
def test_the_mass_of_a_load_is_shaken_and_weighs_once(slider, load, mass):
    place = {"type": "static", "loads": [load]}
    deck = {"edges.deck": [[0, 2], [6, 2]]}
    tilted = after_gravity(
        slider, deck, place, {"type": "static", "loads": [{"type": "seismic", "coefficient": 0.2}]}
    )
    assert tilted.summary["joints"]["base"]["normal_force"] == approx(30000 * GRAVITY)
    assert abs(tilted.summary["joints"]["base"]["shear_force"]) == approx(0.2 * GRAVITY * (24000 + mass))
    assert tilted.summary["rigid"]["sliding_factor"] == approx(0.5 * 30000 / (0.2 * (24000 + mass)))
    pulse = {"type": "sine", "amplitude": "0.9 g", "frequency": 2, "cycles": 0.5}
    shaken = after_gravity(slider, deck, place, {"type": "dynamic", "duration": 0.6, "motion": pulse}).summary
    assert shaken["rigid"]["yield_acceleration"] == approx(0.5 * GRAVITY * 30000 / (24000 + mass))
    assert shaken["structure"]["slip"] == approx(shaken["structure"]["rigid_slip"], rel=0.03)


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        (
            [{"remove": ["cover"]}, {"remove": ["cover"]}],
            "stage-1.remove: 'cover' is not there.*stage-0 has removed",
        ),
        (
            [{"remove": ["cover"]}, {"add": ["cover"]}],
            "stage-0.remove: 'cover' is not there.*stage-1 adds it",
        ),
        ([{"remove": ["covre"]}], "no region 'covre'"),
        ([{"remove": ["cover", "soil"]}], "removes the last"),
        ([{"remove": ["soil"]}], "nothing holds cover"),
        ([{"water": {"level": 1}}], "needs a water.level"),
        ([{"drainage": "undrained"}], "no material is porous"),
        ([{"type": "consolidation", "duration": 1, "ramp": 2}], "at most the duration"),
        ([{"remove": ["cover"], "loads": [SURCHARGE]}], "no part of edge 'top'"),
        ([{"loads": [{"type": "line", "at": [3, 0], "force": [0, 1]}]}], r"\(3, 0\) lies outside"),
        ([{"loads": [{"type": "line", "at": [0, 0]}]}], "force: is missing"),
    ],
)
def test_a_change_that_cannot_be_made_is_refused(column, stages, words):
    with pytest.raises(fem.InputError, match=words):
        after_gravity(column, TWO_LAYERS, *({"type": "static", **stage} for stage in stages))
