"""The keys of a Goda load. The joint under a stiff caisson must carry the forces of the formula."""

import math

import numpy as np
import pytest
from pytest import approx

import fem
from fem.waves.goda import GodaWave, goda_pressures
from fem.waves.history import wave_history

SELF_WEIGHT = {"name": "gravity", "type": "static"}
WAVE = {"height": 6, "period": 10, "depth": 12, "berm_depth": 5, "berm_width": 10}
CAISSON = {"base_depth": 8, "freeboard": 4, "width": 16}


def formula(**keys):
    return goda_pressures(GodaWave(**WAVE | keys, **CAISSON))


def forces(caisson, keys, timing=None, changes=None):
    """The times, and the wave's horizontal force and uplift at each, as the joint feels them."""
    stage = {"name": "wave", "type": "static", "loads": [{"type": "goda", **WAVE, **keys}]} | (timing or {})
    history = caisson.run((changes or {}) | {"stages": [SELF_WEIGHT, stage]})["wave"].history
    shear = history["joints.base.shear_force"]
    normal = history["joints.base.normal_force"]
    return history["time"], shear - shear[0], normal[0] - normal


def push_in_time(caisson, **keys):
    times, push, _ = forces(caisson, keys, {"type": "dynamic", "time_step": 0.1})
    return times, push


@pytest.mark.keys("GodaLoad", "type", "height", "period", "depth", "berm_depth", "berm_width")
@pytest.mark.keys("GodaLoad", "angle", "impulsive", "seabed_slope", "significant_height")
@pytest.mark.parametrize(
    ("common", "change", "direction"),
    [
        ({}, {"height": 7}, 1),
        ({}, {"period": 7}, -1),
        ({"impulsive": False}, {"depth": 30}, -1),
        ({}, {"berm_depth": 8}, -1),
        ({}, {"berm_width": 2}, -1),
        ({}, {"angle": 30}, -1),
        ({}, {"impulsive": False}, -1),
        ({"impulsive": False, "significant_height": 5}, {"seabed_slope": 0.2}, 1),
        ({"impulsive": False, "seabed_slope": 0.2, "significant_height": 2}, {"significant_height": 6}, 1),
    ],
    ids=str,
)
def test_the_crest_brings_the_forces_of_the_formula(caisson, common, change, direction):
    _, before, _ = forces(caisson, common)
    _, push, uplift = forces(caisson, common | change)
    crest = formula(**common | change).crest
    assert push[-1] == approx(crest.horizontal_force, rel=2e-3)
    assert uplift[-1] == approx(crest.uplift_force, rel=2e-3)
    assert direction * (push[-1] / before[-1] - 1) > 0.01


@pytest.mark.keys("GodaLoad", "phase")
def test_the_trough_pulls_seaward_and_down(caisson):
    _, push, uplift = forces(caisson, {"phase": "trough"})
    trough = formula().trough
    assert push[-1] == approx(trough.horizontal_force, rel=0.01)
    assert uplift[-1] == approx(trough.uplift_force, rel=0.01)
    assert max(push[-1], uplift[-1]) < 0


@pytest.mark.keys("GodaLoad", "shape", "waves")
@pytest.mark.parametrize("waves", [1, 2])
def test_a_sine_swings_from_crest_to_trough_once_for_each_wave(caisson, waves):
    times, push = push_in_time(caisson, shape="sine", waves=waves)
    sine = np.sin(2 * math.pi * times / 10)
    crest = formula().crest.horizontal_force
    trough = formula().trough.horizontal_force
    assert times[-1] == approx(10 * waves)
    assert push == approx(np.where(sine > 0, crest * sine, -trough * sine), abs=0.01 * crest)


@pytest.mark.keys("GodaLoad", "shape", "pulse_duration", "history")
@pytest.mark.parametrize(
    ("keys", "corners"),
    [
        ({"shape": "triangle", "pulse_duration": 2}, [[0, 0], [1, 1], [2, 0]]),
        ({"shape": "triangle", "pulse_duration": 6}, [[0, 0], [3, 1], [6, 0]]),
        ({"shape": "history", "history": [[0, 0], [1, 0.5], [4, 1.2]]}, [[0, 0], [1, 0.5], [4, 1.2]]),
    ],
)
def test_a_pulse_or_a_history_scales_the_crest_force(caisson, keys, corners):
    times, push = push_in_time(caisson, **keys)
    crest = formula().crest.horizontal_force
    assert push == approx(crest * np.interp(times, *np.transpose(corners)), abs=0.01 * crest)


@pytest.mark.keys("GodaLoad", "shape", "seed")
@pytest.mark.parametrize(
    "keys", [{"shape": "combined"}, {"shape": "storm", "seed": 1}, {"shape": "storm", "seed": 2}], ids=str
)
def test_a_breaking_wave_or_a_storm_has_the_forces_of_its_wave_history(caisson, keys):
    times, push = push_in_time(caisson, **keys)
    expected = wave_history(GodaWave(**WAVE, **CAISSON), **keys).horizontal(times)
    assert push == approx(expected, abs=0.02 * expected.max())


@pytest.mark.keys("GodaLoad", "uplift")
@pytest.mark.parametrize(("uplift", "share"), [("goda", 1), ("seepage", 0.5)])
def test_seepage_uplift_feels_a_tight_front_half_of_the_mound(caisson, uplift, share):
    soil = {"shear_modulus": 1e9, "poisson": 0.3, "density": 2000, "porosity": 0.4}
    changes = {
        "materials.tight": soil | {"permeability": 1e-4},
        "materials.open": soil | {"permeability": 0.1},
        "regions.ground": {"material": "tight", "polygon": [[-1, -0.5], [8, -0.5], [8, 0], [-1, 0]]},
        "regions.rear": {"material": "open", "polygon": [[8, -0.5], [17, -0.5], [17, 0], [8, 0]]},
        "joints.base.between": ["caisson", "ground", "rear"],
        "mesh.size": 2,
    }
    _, _, lift = forces(caisson, {"uplift": uplift}, changes=changes)
    # The seeping water loses all its head in the tight half, so its triangle is half as long as Goda's.
    assert lift[-1] == approx(share * formula().crest.uplift_force, rel=0.1)


@pytest.mark.parametrize(
    ("keys", "name"),
    [
        ({"shape": "sine", "pulse_duration": 1}, "pulse_duration"),
        ({"shape": "history", "history": [[0, 0], [1, 1]], "waves": 2}, "waves"),
        ({"history": [[0, 0], [1, 1]]}, "history"),
        ({"uplift": "seepage"}, "uplift"),
    ],
)
def test_a_key_that_the_shape_or_the_ground_cannot_take_is_refused(caisson, keys, name):
    with pytest.raises(fem.InputError, match=name):
        push_in_time(caisson, **keys)
