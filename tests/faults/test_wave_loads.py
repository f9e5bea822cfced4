"""A Goda load's standing wave on the ground: its size, its phase, and the uplift that goes with it."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import fem

GRAVITY = 9.80665
WATER = 1000 * GRAVITY
HEIGHT, PERIOD, DEPTH, BASE_DEPTH, WIDTH = 4.0, 7.0, 10.0, 8.0, 12.0
GODA = {
    "type": "goda",
    "height": HEIGHT,
    "period": PERIOD,
    "depth": DEPTH,
    "berm_depth": BASE_DEPTH,
    "berm_width": 4,
}

K = brentq(lambda k: GRAVITY * k * math.tanh(k * DEPTH) - (2 * math.pi / PERIOD) ** 2, 1e-3, 10)
ALPHA_1 = 0.6 + 0.5 * (2 * K * DEPTH / math.sinh(2 * K * DEPTH)) ** 2
ALPHA_3 = 1 - BASE_DEPTH / DEPTH * (1 - 1 / math.cosh(K * DEPTH))
AT_TOE = {"crest": ALPHA_1 * ALPHA_3 * WATER * HEIGHT, "trough": -WATER * HEIGHT / 2}
# On the bed a standing wave has 1 / cosh(k h) of its pressure at still water.
BED_OVER_TOE = 1 / math.cosh(K * DEPTH) / ALPHA_3
DISTANCES = (8, 16, 30, 44)
PORES = {"porosity": 0.4, "permeability": 1e-2}


def breakwater(*loads, soil=PORES, stage=None, joint=None, left=-44, sides="roller"):
    """A caisson on a mound 2 m high, with nodes on the bed at `DISTANCES` in front of it."""
    bed = [[-x, -10] for x in DISTANCES if -x > left]
    outline = [[left, -14], [30, -14], [30, -10], [20, -10], [16, -8], [-4, -8], *bed, [left, -10]]
    return {
        "materials": {
            "soil": {"shear_modulus": 1e8, "poisson": 0.3, "density": 2000, "damping": 0.05, **soil},
            "concrete": {"shear_modulus": 1e10, "poisson": 0.2, "density": 2300, "damping": 0.05},
        },
        "regions": {
            "ground": {"material": "soil", "polygon": outline},
            "caisson": {"material": "concrete", "polygon": [[0, -8], [WIDTH, -8], [WIDTH, 3], [0, 3]]},
        },
        "joints": {"base": {"between": ["caisson", "ground"], "static_friction": 0.8, **(joint or {})}},
        "structure": {"region": "caisson"},
        "water": {"level": 0},
        "mesh": {"size": 3},
        "supports": {"bottom": "fixed", "left": sides, "right": sides},
        "probes": {
            "toe": {"at": [0, -8], "region": "ground"},
            "middle": {"at": [WIDTH / 2, -8], "region": "ground"},
            "lee": {"at": [25, -10]},
            **{f"bed-{x}": {"at": [-x, -10]} for x in DISTANCES},
        },
        "stages": [
            {"name": "rest", "type": "static"},
            {"name": "wave", "type": "static", "loads": list(loads), **(stage or {})},
        ],
    }


@pytest.fixture
def solve(tmp_path):
    def run(data):
        return fem.run(fem.Model(**data), tmp_path / "out", overwrite=True, report=False)

    return run


def excess(results, probe):
    before, after = (results[name].summary["probes"][probe]["pore_pressure"] for name in ("rest", "wave"))
    return after - before


def uplift(results):
    before, after = (results[name].summary["joints"]["base"]["normal_force"] for name in ("rest", "wave"))
    return before - after


@pytest.mark.parametrize("choice", [None, "seepage"])
@pytest.mark.parametrize("phase", ["crest", "trough"])
def test_the_bed_has_the_pore_pressure_of_a_standing_wave(solve, phase, choice):
    results = solve(breakwater(GODA | {"phase": phase, "uplift": choice}))
    assert excess(results, "toe") == pytest.approx(AT_TOE[phase], rel=1e-6)
    for distance in DISTANCES:
        expected = AT_TOE[phase] * BED_OVER_TOE * math.cos(K * distance)
        assert excess(results, f"bed-{distance}") == pytest.approx(expected, rel=1e-6)
    assert excess(results, "lee") == pytest.approx(0, abs=1e-3)


def test_an_oblique_wave_stands_with_a_longer_length_across_the_section(solve):
    results = solve(breakwater(GODA | {"angle": 60}))
    expected = BED_OVER_TOE * math.cos(K * 30 / 2)
    assert excess(results, "bed-30") / excess(results, "toe") == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("soil", "choice"), [({}, "goda"), (PORES, "goda"), (PORES, "seepage")])
def test_the_supports_carry_the_waves_pressure_on_the_ground(solve, soil, choice):
    results = solve(breakwater(GODA | {"uplift": choice}, soil=soil))
    x = np.linspace(0, 44, 4401)
    depth = np.interp(x, [4, 8], [BASE_DEPTH, DEPTH])
    share = (1 - depth / DEPTH * (1 - 1 / math.cosh(K * DEPTH))) / ALPHA_3
    expected = AT_TOE["crest"] * np.trapezoid(share * np.cos(K * x), x)
    before, after = (results[name].summary["reaction"][1] for name in ("rest", "wave"))
    assert after - before == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("phase", ["crest", "trough"])
@pytest.mark.parametrize(("soil", "joint"), [({}, {}), (PORES, {}), (PORES, {"drained": True})])
def test_godas_uplift_is_counted_once(solve, soil, joint, phase):
    results = solve(breakwater(GODA | {"phase": phase}, soil=soil, joint=joint))
    triangle = AT_TOE[phase] * WIDTH / 2
    assert uplift(results) == pytest.approx(triangle, rel=1e-4)
    assert results["wave"].summary["rigid"]["inputs"]["uplift_force"] == pytest.approx(triangle, rel=1e-4)
    if soil:
        assert excess(results, "middle") == pytest.approx(AT_TOE[phase] / 2, rel=1e-6)


def test_uplift_by_seepage_is_the_pore_pressure_in_the_joint_and_nothing_more(solve):
    data = breakwater(GODA | {"uplift": "seepage"})
    x = np.linspace(0, WIDTH, 25)
    data["probes"] = {f"p{n}": {"at": [at, -8], "region": "ground"} for n, at in enumerate(x.tolist())}
    results = solve(data)
    assert uplift(results) == pytest.approx(
        np.trapezoid([excess(results, name) for name in data["probes"]], x), rel=0.01
    )


def test_seepage_under_a_drained_joint_says_that_there_is_no_uplift(solve):
    results = solve(breakwater(GODA | {"uplift": "seepage"}, joint={"drained": True}))
    assert any("none of the wave's uplift" in warning for warning in results.summary["warnings"])


@pytest.mark.parametrize("kind", ["dynamic", "consolidation"])
def test_in_time_the_bed_is_in_phase_with_the_wall(solve, kind):
    stage = {"type": kind, "duration": PERIOD, "time_step": PERIOD / 40}
    history = solve(breakwater(GODA, stage=stage))["wave"].history
    sine = np.sin(2 * math.pi * history["time"] / PERIOD)
    at_toe = np.where(sine > 0, AT_TOE["crest"], -AT_TOE["trough"]) * sine
    for distance in (8, 30):
        found = history[f"probes.bed-{distance}.pore_pressure"] - WATER * DEPTH
        assert found == pytest.approx(at_toe * BED_OVER_TOE * math.cos(K * distance), abs=1.0)
    shear = history["joints.base.shear_force"]
    assert history["time"][np.abs(shear).argmax()] == pytest.approx(PERIOD / 4, abs=PERIOD / 20)


def at_the_side(solve, soil):
    """The crest's effect under an antinode: where a free-field side stands, and where the ground goes on."""
    stage = {"type": "dynamic", "duration": PERIOD / 4, "time_step": PERIOD / 40}
    for left in (-30, -90):
        data = breakwater(GODA, soil=soil, stage=stage, left=left, sides="free-field")
        data["probes"] = {"side": {"at": [-30, -11.5]}}
        yield solve(data)["wave"].summary["probes"]["side"]


def test_a_free_field_side_moves_as_the_ground_would_if_it_went_on(solve):
    near, far = at_the_side(solve, {})
    # What the wave's pressure would compress the 2.5 m of soil under the probe by, in an oedometer.
    scale = AT_TOE["crest"] * BED_OVER_TOE * 2.5 / 3.5e8
    assert far["uy"] == pytest.approx(scale, rel=0.2)
    assert [near["ux"], near["uy"]] == pytest.approx([far["ux"], far["uy"]], abs=0.2 * scale)


def test_a_free_field_side_has_the_pore_pressure_of_ground_that_goes_on(solve):
    near, far = at_the_side(solve, PORES | {"permeability": 1e-4})
    on_bed = AT_TOE["crest"] * BED_OVER_TOE
    assert far["pore_pressure"] - WATER * 11.5 < -on_bed / 2
    assert near["pore_pressure"] == pytest.approx(far["pore_pressure"], abs=0.05 * on_bed)


@pytest.mark.parametrize("choice", [None, "goda", "seepage"])
def test_the_choice_of_uplift_is_reported(solve, choice):
    results = solve(breakwater(GODA | {"uplift": choice}))
    assert results["wave"].summary["uplift"] == (choice or "goda")
    assert results.summary["defaults"].get("stages.wave.uplift") == (None if choice else "goda")


def test_a_linear_wave_beside_a_goda_load_is_refused(solve):
    wave = {"type": "wave", "on": "top", "height": 8, "period": PERIOD, "depth": DEPTH, "standing": True}
    with pytest.raises(fem.InputError, match="twice"):
        solve(breakwater(GODA, wave))


@pytest.mark.parametrize("choice", ["goda", "seepage"])
def test_bishop_has_an_answer_under_a_goda_load(solve, choice):
    soil = PORES | {"model": "mohr-coulomb", "friction_angle": 35, "cohesion": 2e4}
    data = breakwater(GODA | {"uplift": choice}, soil=soil)
    data["mesh"]["size"] = 5
    data["stages"].append({"name": "safety", "type": "safety"})
    results = solve(data)
    statics, bishop = results["wave"].summary["rigid"], results["safety"].summary["rigid"]
    assert bishop["inputs"]["vertical_force"] == pytest.approx(statics["normal_force"])
    assert bishop["inputs"]["bearing_width"] == pytest.approx(2 * statics["resultant_from_toe"])
    for family in ("bearing", "overall"):
        assert bishop["circles"][family]["exit"][0] >= WIDTH
