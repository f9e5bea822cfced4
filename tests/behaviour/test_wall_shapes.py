"""Walls with a heel, a cap, a buried base or stacked blocks, against statics worked by hand."""

import math

import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY
from fem.mechanics.meshing import build_section
from fem.mechanics.structure import structure_among
from fem.waves.goda import GodaWave, goda_pressures

CONCRETE = 2300 * GRAVITY
SOIL = 2000 * GRAVITY
WATER = 1000 * GRAVITY
MATERIALS = {
    "concrete": {"shear_modulus": 1e10, "poisson": 0.2, "density": 2300},
    "rock": {"shear_modulus": 5e9, "poisson": 0.3, "density": 2000},
    "sand": {"shear_modulus": 1e8, "poisson": 0.3, "density": 2000, "friction_angle": 35},
}
POROUS = {"porosity": 0.4, "permeability": 0.01}
CAISSON = {"material": "concrete", "width": 8, "base_level": 0, "crown_level": 10}
HEEL = {"caisson": CAISSON | {"heel": {"width": 3, "height": 1}}}
WORKS = {
    "seabed_level": 0,
    "caisson": CAISSON,
    "layers": [{"material": "rock", "bottom_level": -6}],
    "base_joint": {"static_friction": 0.6},
    "bottom": "fixed",
    "sides": "roller",
    "front_width": 12,
    "back_width": 24,
}
FILL = {"fill": {"material": "sand", "lifts": 1}, "back_joint": {"friction_angle": 0}}
STACK = {"blocks": [{"base_level": 4}], "block_joint": {"static_friction": 0.6}}
WAVE = {"height": 3, "period": 8, "analysis": "static"}


def model(kind, keys, stages=(), sand=None):
    materials = MATERIALS | {"sand": MATERIALS["sand"] | (sand or {})}
    works = WORKS | (FILL if kind == "quay_wall" else {}) | keys
    return fem.Model(materials=materials, accuracy="draft", mesh={"size": 8}, stages=stages, **{kind: works})


def pushed(coefficient):
    return [{"name": "push", "type": "static", "loads": [{"type": "seismic", "coefficient": coefficient}]}]


@pytest.fixture
def last(tmp_path_factory):
    def summary_of_last_stage(model):
        results = fem.run(model, tmp_path_factory.mktemp("wall"), report=False)
        return results[list(results.stages)[-1]].summary

    return summary_of_last_stage


def okabe(coefficient):
    """The active coefficient of level sand at 35 degrees, on a smooth vertical plane."""
    phi = math.radians(35)
    theta = math.atan(coefficient)
    root = math.sqrt(math.sin(phi) * math.sin(phi - theta) / math.cos(theta))
    return (math.cos(phi - theta) / math.cos(theta) / (1 + root)) ** 2


@pytest.mark.parametrize(
    ("keys", "concrete", "soil", "loaded"),
    [
        (HEEL, 83, 27, 3),
        (
            {
                "caisson": CAISSON | {"crown_level": 8},
                "cap": {"material": "concrete", "top_level": 10, "width": 3},
            },
            70,
            10,
            5,
        ),
        (STACK | {"blocks": [{"base_level": 4, "width": 6}]}, 68, 12, 2),
    ],
    ids=["heel", "narrow cap", "stepped blocks"],
)
def test_the_soil_over_the_base_slides_with_the_wall(last, keys, concrete, soil, loaded):
    found = last(model("quay_wall", keys | {"surcharge": 1e4}, pushed(0.1)))
    weight = concrete * CONCRETE + soil * SOIL
    # The surcharge has no mass, which lowers the thrust by about 2 % from Okabe's.
    thrust = okabe(0.1) * (SOIL * 10**2 / 2 + 1e4 * 10)
    rigid = found["rigid"]
    assert rigid["inputs"]["weight"] == approx(weight)
    assert rigid["normal_force"] == approx(weight + 1e4 * loaded)
    assert rigid["earth_thrust"] == approx(thrust, rel=0.025)
    assert rigid["sliding_factor"] == approx(
        0.6 * (weight + 1e4 * loaded) / (thrust + 0.1 * weight), rel=0.02
    )
    # The finite elements' thrust and the wall's own inertia are all that its base resists.
    shear = found["structure"]["earth_thrust"] + 0.1 * concrete * CONCRETE
    assert -found["joints"]["base"]["shear_force"] == approx(shear, rel=1e-3)


def test_the_thrust_counts_friction_on_the_top_of_a_heel(last):
    found = last(model("quay_wall", HEEL | {"back_joint": {"friction_angle": 25}}, pushed(0.1)))
    shear = found["structure"]["earth_thrust"] + 0.1 * 83 * CONCRETE
    assert -found["joints"]["base"]["shear_force"] == approx(shear, rel=1e-3)


def test_the_water_lifts_the_soil_on_a_heel_and_pushes_on_the_plane_behind_it(last):
    wet = model("quay_wall", HEEL | {"tide_level": 6, "residual_level": 7}, pushed(0.05), POROUS)
    rigid = last(wet)["rigid"]
    assert rigid["inputs"]["buoyancy"] == approx(WATER * (8 * 6.5 + 3 * 7), rel=1e-4)
    inertia = 0.05 * (rigid["inputs"]["weight"] + 7 / 12 * WATER * 6**2)
    drive = rigid["earth_thrust"] + WATER * (7**2 - 6**2) / 2 + inertia
    assert rigid["sliding_factor"] == approx(0.6 * rigid["normal_force"] / drive, rel=2e-3)


def test_the_bearing_circle_takes_the_soil_on_the_heel_as_load(last):
    keys = HEEL | {"layers": [{"material": "sand", "bottom_level": -6}], "surcharge": 1e4}
    rigid = last(model("quay_wall", keys, [{"name": "safety", "type": "safety"}]))["rigid"]
    assert rigid["inputs"]["vertical_force"] == approx(83 * CONCRETE + 27 * SOIL + 3e4)
    assert rigid["circles"]["bearing"]["factor"] > 1


def test_a_block_that_overhangs_the_fill_has_no_hand_method(last):
    humped = STACK | {"blocks": [{"base_level": 4, "width": 10}]}
    assert "Joint back touches" in last(model("quay_wall", humped, pushed(0.1)))["rigid"]["reason"]


def test_the_apron_step_is_measured_from_the_cap_and_not_from_a_corner_under_the_fill():
    section = build_section(
        model("quay_wall", {"cap": {"material": "concrete", "top_level": 11, "width": 2}})
    )
    body = structure_among(section)
    assert section.mesh.points[[body.back_corner, body.apron()[0]]].tolist() == [[2, 11], [2, 11]]


def test_a_stack_takes_all_of_the_wave_which_also_lifts_its_upper_block(last):
    found = last(model("breakwater", STACK | {"tide_level": 7, "wave": WAVE}))
    wave = GodaWave(
        height=3, period=8, depth=7, berm_depth=7, berm_width=0, base_depth=7, freeboard=3, width=8
    )
    crest = goda_pressures(wave).crest
    joints = found["joints"]
    assert joints["base"]["shear_force"] == approx(crest.horizontal_force, rel=2e-3)
    assert joints["base"]["normal_force"] == approx(80 * CONCRETE - 56 * WATER - crest.uplift_force)
    lift = crest.pressure(-3.0) * 8 / 2
    assert joints["block-2"]["normal_force"] == approx(48 * CONCRETE - 24 * WATER - lift)
    assert "not checked" in " ".join(found["rigid"]["assumptions"])


def test_all_of_a_stack_carries_westergaards_mass(last):
    found = last(model("breakwater", STACK | {"tide_level": 7}, pushed(0.1)))
    inertia = 0.1 * (80 * CONCRETE + 2 * 7 / 12 * WATER * 7**2)
    assert -found["joints"]["base"]["shear_force"] == approx(inertia, rel=2e-3)


def test_a_stack_is_judged_at_its_crown_when_only_its_top_block_slides(last):
    pulse = {"type": "sine", "amplitude": "0.25 g", "frequency": 1, "cycles": 0.5}
    quake = {"name": "quake", "type": "dynamic", "duration": 1, "time_step": 0.01, "motion": pulse}
    found = last(model("breakwater", STACK | {"block_joint": {"static_friction": 0.1}}, [quake]))
    slip = found["joints"]["block-2"]["slip"]
    assert slip < -0.05
    assert found["structure"]["crown_slide"] == approx(slip, rel=0.01)
    assert (
        abs(found["structure"]["slide"]) + 10 * abs(math.radians(found["structure"]["tilt"])) < 0.01 * -slip
    )


def test_a_buried_breakwater_retains_nothing_and_takes_the_wave_down_to_the_bed(last):
    keys = {"seabed_level": 2, "buried_joint": {"friction_angle": 15}, "tide_level": 7, "wave": WAVE}
    found = last(model("breakwater", keys))
    wave = GodaWave(
        height=3, period=8, depth=5, berm_depth=5, berm_width=0, base_depth=5, freeboard=3, width=8
    )
    crest = goda_pressures(wave).crest
    factor = 0.6 * (80 * CONCRETE - 56 * WATER - crest.uplift_force) / crest.horizontal_force
    assert found["rigid"]["sliding_factor"] == approx(factor, rel=2e-3)
    assert "no resistance" in " ".join(found["rigid"]["assumptions"])
    assert "apron_step" not in found["structure"]
