"""The keys of pressures, pseudo-static loads and linear waves."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import fem
from fem.constants import GRAVITY

SELF_WEIGHT = {"name": "gravity", "type": "static"}
PRESSURE = {"type": "pressure", "on": "top", "value": 100e3}
SEISMIC = {"type": "seismic", "coefficient": 0.2}
WAVE = {"type": "wave", "on": "top", "height": 1, "period": 6, "depth": 5}
GODA = {"type": "goda", "height": 4, "period": 10, "depth": 8, "berm_depth": 8, "berm_width": 0}
BED = {"regions.soil.polygon": [[0, 0], [6, 0], [6, 1], [0, 1]], "supports": {"bottom": "fixed"}}


def static(name, *loads):
    return {"name": name, "type": "static", "loads": list(loads)}


def in_time(kind, *loads):
    return {"name": "load", "type": kind, "duration": 1000, "time_step": 50, "loads": list(loads)}


def bed_wave(height, period, depth):
    """The wave number, and the amplitude of the pressure on the bed, by Airy's theory."""
    number = brentq(lambda k: GRAVITY * k * math.tanh(k * depth) - (2 * math.pi / period) ** 2, 1e-6, 10)
    return number, 1000 * GRAVITY * height / (2 * math.cosh(number * depth))


@pytest.mark.keys("PressureLoad", "type", "on", "value")
@pytest.mark.parametrize(
    ("edge", "value", "reaction"),
    [("top", 1e3, [0, 6e3]), ("top", -2e3, [0, -12e3]), ("right", 1e3, [1e3, 0])],
)
def test_a_pressure_pushes_on_its_edge(sample, edge, value, reaction):
    results = sample.run(BED | {"stages": [static("load", {"type": "pressure", "on": edge, "value": value})]})
    assert results["load"].summary["reaction"] == approx(reaction, abs=1e-6)


@pytest.mark.keys("PressureLoad", "history")
@pytest.mark.parametrize("kind", ["consolidation", "dynamic"])
def test_a_slow_pressure_follows_its_history_and_holds_its_last_value(column, kind):
    load = PRESSURE | {"history": [[0, 0], [200, 1], [600, -0.5]]}
    history = column.run({"stages": [SELF_WEIGHT, in_time(kind, load)]})["load"].history
    factors = np.interp(history["time"], [0, 200, 600], [0, 1, -0.5])
    assert history["probes.top.uy"] == approx(-factors * 100e3 * 10 / 60e6, abs=1e-6)


@pytest.mark.keys("SeismicLoad", "type", "coefficient", "vertical_coefficient")
@pytest.mark.parametrize(("horizontal", "vertical"), [(0.2, 0), (-0.1, 0), (0.2, 0.1), (0, -0.3)])
def test_a_seismic_load_is_a_share_of_the_weight(column, horizontal, vertical):
    load = {"type": "seismic", "coefficient": horizontal, "vertical_coefficient": vertical}
    top = column.run({"stages": [SELF_WEIGHT, static("load", load)]})["load"].summary["probes"]["top"]
    assert top["ux"] == approx(-horizontal * 2000 * GRAVITY * 10**2 / (2 * 20e6), abs=1e-9)
    assert top["uy"] == approx(-vertical * 2000 * GRAVITY * 10**2 / (2 * 60e6), abs=1e-9)


@pytest.mark.keys("WaveLoad", "type", "height", "period", "depth", "shear_ratio")
@pytest.mark.parametrize("keys", [{}, {"height": 2}, {"period": 9}, {"depth": 10}, {"shear_ratio": 0.2}])
def test_a_waves_crest_presses_and_drags_the_bed(sample, keys):
    wave = WAVE | keys
    number, pressure = bed_wave(wave["height"], wave["period"], wave["depth"])
    force = pressure * math.sin(6 * number) / number
    reaction = sample.run(BED | {"stages": [static("load", wave)]})["load"].summary["reaction"]
    assert reaction == approx([-wave.get("shear_ratio", 0) * force, force], abs=1e-4 * force)


@pytest.mark.keys("WaveLoad", "on")
def test_a_wave_presses_on_its_edge_only(sample):
    changes = {"edges.patch": [[2, 1], [5, 1]], "stages": [static("load", WAVE | {"on": "patch"})]}
    number, pressure = bed_wave(1, 6, 5)
    force = pressure * (math.sin(5 * number) - math.sin(2 * number)) / number
    assert sample.run(BED | changes)["load"].summary["reaction"][1] == approx(force, rel=1e-4)


@pytest.mark.keys("WaveLoad", "standing")
@pytest.mark.parametrize("standing", [False, True])
def test_a_wave_travels_or_stands(sample, standing):
    changes = {
        "materials.soil.porosity": 0.4,
        "materials.soil.permeability": 0.1,
        "probes.corner.at": [6, 1],
        "stages": [
            {"name": "load", "type": "harmonic", "period": 6, "loads": [WAVE | {"standing": standing}]}
        ],
    }
    history = sample.run(BED | changes)["load"].history
    number, pressure = bed_wave(1, 6, 5)
    angle = 2 * math.pi * history["time"] / 6
    shape = math.cos(6 * number) * np.cos(angle) if standing else np.cos(6 * number - angle)
    assert history["probes.corner.pore_pressure"] == approx(pressure * shape, abs=1e-4 * pressure)


@pytest.mark.keys("PressureLoad", "keep")
@pytest.mark.keys("SeismicLoad", "keep")
@pytest.mark.keys("WaveLoad", "keep")
@pytest.mark.keys("GodaLoad", "keep")
@pytest.mark.parametrize("load", [PRESSURE, SEISMIC, WAVE, GODA], ids=lambda load: load["type"])
@pytest.mark.parametrize(("keep", "stays"), [(None, True), (True, True), (False, False)])
def test_a_static_load_stays_on_unless_it_is_told_not_to(caisson, load, keep, stays):
    results = caisson.run({"stages": [SELF_WEIGHT, static("load", load | {"keep": keep}), static("after")]})
    before, loaded, after = (np.array(results[name].summary["reaction"]) for name in results.stages)
    assert np.abs(loaded - before).max() > 1e3
    assert after == approx(loaded if stays else before, abs=1)


@pytest.mark.keys("PressureLoad", "keep")
@pytest.mark.keys("SeismicLoad", "keep")
@pytest.mark.parametrize("kind", ["consolidation", "dynamic"])
@pytest.mark.parametrize(
    ("load", "force"),
    [
        (PRESSURE | {"history": [[0, 0], [200, 1], [600, 0.5]]}, [0, 50e3]),
        (SEISMIC, [0.2 * 20e3 * GRAVITY, 0]),
    ],
    ids=["pressure", "seismic"],
)
@pytest.mark.parametrize(("keep", "stays"), [(None, False), (True, True), (False, False)])
def test_a_load_in_time_stays_on_at_its_last_value_only_if_it_is_told_to(
    column, kind, load, force, keep, stays
):
    results = column.run({"stages": [SELF_WEIGHT, in_time(kind, load | {"keep": keep}), static("after")]})
    added = np.subtract(results["after"].summary["reaction"], results["gravity"].summary["reaction"])
    assert added == approx(np.multiply(force, stays), abs=1)
    inputs = json.loads((results.folder / "inputs.json").read_text(encoding="utf-8"))
    assert [entry["value"] for entry in inputs if entry["key"] == "keep"] == [stays]


@pytest.mark.parametrize(
    ("timing", "load"),
    [
        ({"type": "dynamic", "duration": 6}, WAVE),
        ({"type": "dynamic"}, GODA),
        ({"type": "consolidation", "duration": 6}, WAVE),
        ({"type": "consolidation", "duration": 6}, GODA),
        ({"type": "harmonic", "period": 6}, WAVE),
        ({"type": "harmonic", "period": 6}, PRESSURE),
    ],
)
def test_a_load_that_swings_cannot_be_kept(caisson, timing, load):
    stage = {"name": "load", **timing}
    caisson.model({"stages": [SELF_WEIGHT, stage | {"loads": [load | {"keep": False}]}]})
    with pytest.raises(fem.InputError, match=r"stages\.load\.loads\.0\.keep: "):
        caisson.model({"stages": [SELF_WEIGHT, stage | {"loads": [load | {"keep": True}]}]})
