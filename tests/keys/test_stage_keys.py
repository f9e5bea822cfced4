"""The keys of each kind of stage."""

import math

import numpy as np
import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY

SELF_WEIGHT = {"name": "gravity", "type": "static"}
SURCHARGE = {"type": "pressure", "on": "top", "value": 100e3}
SINE = {"type": "sine", "amplitude": 1}
# The column's shear and compression waves, m/s.
VELOCITIES = {"motion": 100, "vertical_motion": 100 * math.sqrt(3)}


@pytest.mark.keys("Model", "stages")
@pytest.mark.keys("StaticStage", "name")
@pytest.mark.keys("DynamicStage", "name")
@pytest.mark.keys("ConsolidationStage", "name")
@pytest.mark.keys("HarmonicStage", "name")
@pytest.mark.keys("ModalStage", "name")
@pytest.mark.keys("SafetyStage", "name")
def test_stages_run_in_order_and_their_names_hold_their_results(slider):
    stages = [
        {"name": "f", "type": "static"},
        {"name": "e", "type": "dynamic", "duration": 0.01, "time_step": 0.01},
        {"name": "d", "type": "consolidation", "duration": 1, "time_step": 1},
        {"name": "c", "type": "harmonic", "frequency": 1, "motion": SINE},
        {"name": "b", "type": "modal"},
        {"name": "a", "type": "safety"},
    ]
    results = slider.run({"stages": stages})
    assert list(results.stages) == list("fedcba")
    for stage in stages:
        assert results[stage["name"]].summary["type"] == stage["type"]
        assert (results.folder / "stages" / stage["name"] / "history.csv").is_file()


@pytest.mark.keys("StaticStage", "type", "loads", "increments")
@pytest.mark.parametrize("increments", [2, 5])
def test_a_static_stage_applies_its_loads_in_equal_increments(column, increments):
    stage = {"name": "load", "type": "static", "loads": [SURCHARGE], "increments": increments}
    history = column.run({"stages": [SELF_WEIGHT, stage]})["load"].history
    assert history["probes.top.uy"] == approx(np.linspace(0, -100e3 * 10 / 60e6, increments + 1))


@pytest.mark.keys("StaticStage", "add")
def test_an_added_region_weighs_from_its_own_stage_on(column):
    fill = {"material": "soil", "polygon": [[0, 0], [1, 0], [1, 2], [0, 2]]}
    stages = [SELF_WEIGHT, {"name": "fill", "type": "static", "add": ["fill"]}]
    results = column.run({"regions.fill": fill, "stages": stages})
    assert results["gravity"].summary["probes"]["top"]["uy"] == approx(-2000 * GRAVITY * 5 * 10 / 60e6)
    assert results["fill"].summary["probes"]["top"]["uy"] == approx(-2000 * GRAVITY * 2 * 10 / 60e6)


@pytest.mark.keys("StaticStage", "tolerance")
@pytest.mark.keys("ConsolidationStage", "tolerance")
@pytest.mark.keys("DynamicStage", "tolerance")
@pytest.mark.parametrize("kind", ["static", "consolidation", "dynamic"])
def test_a_tighter_tolerance_buys_accuracy_with_more_solves(column, kind):
    stage = {"name": "load", "type": kind, "loads": [SURCHARGE]}
    if kind != "static":
        # So slow that inertia plays no part.
        ramp = SURCHARGE | {"history": [[0, 0], [1000, 1]]}
        stage |= {"duration": 1000, "time_step": 100, "loads": [ramp]}
    sand = {
        "model": "mohr-coulomb",
        "shear_modulus": 20e6,
        "poisson": 0,
        "density": 2000,
        "friction_angle": 30,
    }
    # Confined sand yields at a lateral stress of a third, which adds two thirds to its settlement.
    exact = -100e3 * 10 / 40e6 * (1 + 2 / 3)
    errors = []
    solves = []
    for tolerance in (0.4 if kind == "dynamic" else 0.2, 1e-6):
        changes = {"self_weight": False, "materials.soil": sand, "stages": [stage | {"tolerance": tolerance}]}
        summary = column.run(changes)["load"].summary
        errors.append(abs(summary["probes"]["top"]["uy"] / exact - 1))
        solves.append(summary["solves"])
    assert errors[1] < 1e-4
    assert errors[1] < errors[0] < 0.4
    assert solves[0] < solves[1]


@pytest.mark.keys("SafetyStage", "tolerance")
def test_a_loose_tolerance_lets_a_section_stand_beyond_its_strength(sample):
    clay = {"materials.soil.model": "mohr-coulomb", "materials.soil.undrained_strength": 75e3}
    factors = []
    for tolerance in (1e-5, 0.01, None):
        stages = [
            SELF_WEIGHT | {"loads": [SURCHARGE]},
            {"name": "safety", "type": "safety", "tolerance": tolerance},
        ]
        factors.append(sample.run(clay | {"stages": stages})["safety"].summary["safety_factor"])
    assert factors[0] == approx(1.5, rel=0.01)
    assert 1.02 * factors[0] < factors[1] < 1.5 * factors[0]
    assert factors[2] == approx(1.5, rel=0.02)


@pytest.mark.keys("DynamicStage", "duration", "time_step", "frame_interval")
@pytest.mark.keys("ConsolidationStage", "time_step", "frame_interval")
@pytest.mark.parametrize("kind", ["dynamic", "consolidation"])
@pytest.mark.parametrize(("duration", "step", "interval"), [(1, 0.1, 0.5), (2, 0.05, 0.25)])
def test_a_stage_in_time_takes_its_steps_and_saves_its_frames(sample, kind, duration, step, interval):
    stage = {
        "name": "wait",
        "type": kind,
        "duration": duration,
        "time_step": step,
        "frame_interval": interval,
    }
    results = sample.run({"stages": [stage]})["wait"]
    assert results.history["time"] == approx(np.arange(0, duration + step / 2, step))
    assert results.times == approx(np.arange(0, duration + step / 2, interval))


@pytest.mark.keys("DynamicStage", "type", "loads")
def test_a_sudden_load_in_a_dynamic_stage_doubles_the_settlement(column):
    stage = {"name": "drop", "type": "dynamic", "duration": 0.2, "time_step": 0.001, "loads": [SURCHARGE]}
    history = column.run({"stages": [SELF_WEIGHT, stage]})["drop"].history
    lowest = history["probes.top.uy"].argmin()
    assert history["probes.top.uy"][lowest] == approx(-2 * 100e3 * 10 / 60e6, rel=0.03)
    assert history["time"][lowest] == approx(2 * 10 / VELOCITIES["vertical_motion"], rel=0.03)


@pytest.mark.keys("DynamicStage", "motion", "vertical_motion")
@pytest.mark.parametrize(("key", "along", "across"), [("motion", "x", "y"), ("vertical_motion", "y", "x")])
def test_a_base_motion_travels_up_a_layer_as_a_wave(column, key, along, across):
    stage = {
        "name": "shake",
        "type": "dynamic",
        "duration": 0.15,
        "time_step": 0.001,
        key: SINE | {"frequency": 5},
    }
    history = column.run({"stages": [SELF_WEIGHT, stage]})["shake"].history

    def base(time):
        """The displacement under an acceleration of sin(w t), from rest."""
        angle = 10 * math.pi * np.maximum(time, 0)
        return (angle - np.sin(angle)) / (10 * math.pi) ** 2

    # The free surface doubles the wave, and its echo from the base has not yet come back.
    expected = 2 * base(history["time"] - 10 / VELOCITIES[key]) - base(history["time"])
    assert history[f"probes.top.u{along}"] == approx(expected, abs=0.01 * np.abs(expected).max())
    assert history[f"probes.top.u{across}"] == approx(0, abs=1e-9)


@pytest.mark.keys("DynamicStage", "initial_velocity")
@pytest.mark.parametrize("sides", ["periodic", "free-field"])
@pytest.mark.parametrize(("velocity", "pair"), [(0.1, [0.1, 0]), ([0.1, -0.2], [0.1, -0.2])])
def test_an_initial_velocity_starts_all_the_ground(column, sides, velocity, pair):
    stage = {"name": "kick", "type": "dynamic", "duration": 0.02, "initial_velocity": velocity}
    changes = {"supports.left": sides, "supports.right": sides, "stages": [SELF_WEIGHT, stage]}
    top = column.run(changes)["kick"].summary["probes"]["top"]
    # The surface flies freely until the wave from the base reaches it.
    assert [top["ux"], top["uy"]] == approx(np.multiply(pair, 0.02), abs=2e-5)


@pytest.mark.keys("DynamicStage", "damping_frequency")
@pytest.mark.parametrize(("frequency", "ratio"), [(None, 0.05), (5, 0.025), (1.25, 0.1)])
def test_damping_has_its_ratio_at_the_damping_frequency(column, frequency, ratio):
    stage = {"name": "ring", "type": "dynamic", "duration": 2, "time_step": 0.005, "initial_velocity": 0.1}
    stages = [SELF_WEIGHT, stage | {"damping_frequency": frequency}]
    history = column.run({"materials.soil.damping": 0.05, "stages": stages})["ring"].history
    # The first mode has a period of 80 steps, and the others have died by its fourth cycle.
    fourth, fifth = history["probes.top.ux"][240:400].reshape(2, 80).max(axis=1)
    assert math.log(fourth / fifth) / (2 * math.pi) == approx(ratio, rel=0.03)


def swing(speed, step, steps, alpha, beta, gamma):
    """A mass on a spring that starts at 1 m/s, by the method of Hilber, Hughes and Taylor."""
    places = [0.0]
    velocity = 1.0
    acceleration = 0.0
    for _ in range(steps):
        predicted = places[-1] + step * velocity + (0.5 - beta) * step**2 * acceleration
        force = -(speed**2) * ((1 - alpha) * predicted + alpha * places[-1])
        following = force / (1 + (1 - alpha) * beta * (speed * step) ** 2)
        places.append(predicted + beta * step**2 * following)
        velocity += step * ((1 - gamma) * acceleration + gamma * following)
        acceleration = following
    return np.array(places)


@pytest.mark.keys("DynamicStage", "alpha", "beta", "gamma")
@pytest.mark.parametrize(
    ("keys", "scheme"),
    [
        ({"alpha": 0}, (0, 0.25, 0.5)),
        ({"alpha": 0.3}, (0.3, 1.3**2 / 4, 0.8)),
        ({"beta": 0.5, "gamma": 0.5}, (0, 0.5, 0.5)),
        ({"beta": 0.5, "gamma": 0.7}, (0, 0.5, 0.7)),
    ],
)
def test_a_block_on_a_spring_follows_the_stated_scheme(slider, keys, scheme):
    stage = {"name": "ring", "type": "dynamic", "duration": 1, "time_step": 0.05, "initial_velocity": 0.01}
    results = slider.run({"joints.base.shear_stiffness": 1e6, "stages": [SELF_WEIGHT, stage | keys]})
    expected = 0.01 * swing(math.sqrt(6e6 / 24e3), 0.05, 20, *scheme)
    assert results["ring"].history["structure.slide"] == approx(expected, abs=0.01 * expected.max())


@pytest.mark.keys("HarmonicStage", "type", "frequency", "period", "motion", "vertical_motion")
@pytest.mark.parametrize(("key", "peak"), [("motion", "peak_ax"), ("vertical_motion", "peak_ay")])
@pytest.mark.parametrize(("timing", "hertz"), [({"frequency": 1.5}, 1.5), ({"period": 0.5}, 2)])
def test_a_layer_amplifies_a_steady_motion(column, key, peak, timing, hertz):
    results = column.run({"stages": [{"name": "shake", "type": "harmonic", key: SINE, **timing}]})
    expected = 1 / math.cos(2 * math.pi * hertz * 10 / VELOCITIES[key])
    assert results["shake"].summary["probes"]["top"][peak] == approx(expected, rel=1e-3)


@pytest.mark.keys("HarmonicStage", "loads")
def test_a_layer_amplifies_a_steady_pressure(column):
    results = column.run(
        {"stages": [{"name": "hum", "type": "harmonic", "frequency": 3, "loads": [SURCHARGE]}]}
    )
    angle = 2 * math.pi * 3 * 10 / VELOCITIES["vertical_motion"]
    expected = -100e3 * 10 / 60e6 * math.tan(angle) / angle
    assert results["hum"].history["probes.top.uy"][0] == approx(expected, rel=1e-3)


@pytest.mark.keys("ModalStage", "type", "modes")
@pytest.mark.parametrize("modes", [1, 3])
def test_a_modal_stage_gives_the_lowest_frequencies_of_a_layer(column, modes):
    results = column.run({"stages": [{"name": "modes", "type": "modal", "modes": modes}]})
    assert results["modes"].summary["frequencies"] == approx([2.5, 2.5 * math.sqrt(3), 7.5][:modes], rel=1e-3)


@pytest.mark.parametrize(
    ("stage", "key"),
    [
        ({"type": "static", "initial_stress": "k0"}, "initial_stress"),
        ({"type": "static", "loads": [SURCHARGE | {"history": [[0, 0], [1, 1]]}]}, "history"),
        ({"type": "dynamic", "duration": 1, "alpha": 0.1, "beta": 0.3, "gamma": 0.6}, "beta"),
        ({"type": "harmonic", "frequency": 1, "motion": SINE | {"frequency": 2}}, "motion"),
        ({"type": "harmonic", "frequency": 1, "loads": [{"type": "seismic", "coefficient": 0.1}]}, "type"),
        ({"type": "modal", "loads": [SURCHARGE]}, "loads"),
        ({"type": "safety", "loads": [SURCHARGE]}, "loads"),
    ],
)
def test_a_key_is_refused_in_a_stage_where_it_cannot_apply(column, stage, key):
    with pytest.raises(fem.InputError, match=rf"stages\.second\.\S*{key}: "):
        column.model({"stages": [SELF_WEIGHT, {"name": "second", **stage}]})
