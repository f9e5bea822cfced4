"""The water in a joint: a sealed lid on tight clay, between smooth sides, under the sea."""

import numpy as np
import pytest

from .drawing import GRAVITY, WATER, box, constrained_modulus

CLAY = {"shear_modulus": 2e7, "poisson": 0.3, "density": 1900, "porosity": 0.4, "permeability": 1e-9}
CLAY_DEPTH = 2.0
LID_HEIGHT = 2.0
LID_MASS = 2400 * LID_HEIGHT
SEA_DEPTH = 5.0
BUOYANT_WEIGHT = LID_MASS * GRAVITY - WATER * LID_HEIGHT
# The joint's water can fall from the sea's pressure to a vacuum.
GREATEST_SUCTION = WATER * SEA_DEPTH + 101_325

either_order = pytest.mark.parametrize("sides", [("lid", "clay"), ("clay", "lid")], ids="-on-".join)


def lid(stage, drained, sides=("lid", "clay")):
    return {
        "materials": {
            "clay": {**CLAY, "damping": 0.1, "fluid_bulk_modulus": 1e12},
            "concrete": {"shear_modulus": 1e10, "poisson": 0.0, "density": 2400, "damping": 0.1},
        },
        "regions": {"clay": box("clay", 0, 1, -CLAY_DEPTH, 0), "lid": box("concrete", 0, 1, 0, LID_HEIGHT)},
        "joints": {"base": {"between": sides, "static_friction": 0.5, "drained": drained}},
        "supports": {"bottom": "fixed", "left": "roller", "right": "roller"},
        "water": {"level": SEA_DEPTH},
        "probes": {"lid": {"at": (0.5, 1.0)}, "clay": {"at": (0.5, -CLAY_DEPTH)}},
        "mesh": {"size": 0.34, "cells": "quadrilaterals"},
        "stages": [{"name": "gravity", "type": "static"}, stage],
    }


def pulled(pull):
    load = {"type": "pressure", "on": "top", "value": -pull, "history": [(0, 0), (0.05, 1), (1, 1)]}
    return {"name": "pull", "type": "dynamic", "duration": 0.15, "time_step": 0.001, "loads": [load]}


def steady_acceleration(stage):
    history = stage.history
    late = history["time"] > 0.08
    return 2 * np.polyfit(history["time"][late], history["probes.lid.uy"][late], 2)[0]


def test_suction_holds_the_lid_until_the_water_cavitates(solve):
    pull = BUOYANT_WEIGHT + 0.7 * GREATEST_SUCTION
    stage = solve(lid(pulled(pull), drained=False))["pull"]
    assert abs(stage.summary["probes"]["lid"]["uy"]) < 1e-4
    assert stage.frame().joint_data["water_pressure"] == pytest.approx(WATER * SEA_DEPTH - pull, rel=0.02)


@either_order
def test_lid_flies_off_against_a_vacuum(solve, sides):
    excess = 2e4
    stage = solve(lid(pulled(BUOYANT_WEIGHT + GREATEST_SUCTION + excess), False, sides))["pull"]
    assert steady_acceleration(stage) == pytest.approx(excess / LID_MASS, rel=0.03)
    assert stage.frame().joint_data["water_pressure"] == pytest.approx(-101_325, rel=0.005)
    assert stage.summary["joints"]["base"]["normal_force"] == pytest.approx(0, abs=1)


@either_order
def test_drained_joint_gives_no_suction(solve, sides):
    excess = 2e4
    stage = solve(lid(pulled(BUOYANT_WEIGHT + excess), True, sides))["pull"]
    assert steady_acceleration(stage) == pytest.approx(excess / LID_MASS, rel=0.01)
    assert stage.frame().joint_data["water_pressure"] == pytest.approx(WATER * SEA_DEPTH)


def pressed(load, time_factor):
    coefficient = CLAY["permeability"] * constrained_modulus(CLAY) / WATER
    return {
        "name": "press",
        "type": "consolidation",
        "duration": time_factor * CLAY_DEPTH**2 / coefficient,
        "loads": [{"type": "pressure", "on": "top", "value": load}],
    }


def test_sealed_joint_gains_no_friction_from_a_load(solve):
    load = 5e4
    summary = solve(lid(pressed(load, 0.3), drained=False))["press"].summary
    assert summary["joints"]["base"]["normal_force"] == pytest.approx(BUOYANT_WEIGHT, rel=0.005)
    still_water = WATER * (SEA_DEPTH + CLAY_DEPTH)
    assert summary["probes"]["clay"]["pore_pressure"] - still_water == pytest.approx(load, rel=0.005)


@either_order
def test_clay_consolidates_through_a_drained_joint_as_terzaghi_says(solve, sides):
    load = 5e4
    time_factor = 0.3
    summary = solve(lid(pressed(load, time_factor), True, sides))["press"].summary
    roots = np.pi * (np.arange(20) + 0.5)
    degree = 1 - np.sum(2 / roots**2 * np.exp(-(roots**2) * time_factor))
    settlement = degree * load * CLAY_DEPTH / constrained_modulus(CLAY)
    assert summary["joints"]["base"]["normal_force"] == pytest.approx(BUOYANT_WEIGHT + load, rel=0.001)
    assert -summary["probes"]["lid"]["uy"] == pytest.approx(settlement, rel=0.02)
