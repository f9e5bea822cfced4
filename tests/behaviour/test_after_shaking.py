"""Consolidation after an earthquake, in a level layer that drains at its top."""

import numpy as np
import pytest

from .drawing import GRAVITY, WATER, box, constrained_modulus

DEPTH = 6.0
SILT = {
    "shear_modulus": 3e7,
    "poisson": 0.3,
    "density": 2000,
    "damping": 0.15,
    "porosity": 0.4,
    "permeability": 1e-7,
    "fluid_bulk_modulus": 1e11,
}
# The slowest of Terzaghi's modes decays as exp(-t / DECAY_TIME).
DECAY_TIME = 4 * DEPTH**2 / np.pi**2 * WATER / (SILT["permeability"] * constrained_modulus(SILT))
LEVELS = np.linspace(-DEPTH, 0, 13)


def layer(silt, shaking_time, bottom):
    motion = {"type": "sine", "amplitude": 2.0, "frequency": 4, "cycles": 2}
    return {
        "materials": {"silt": silt, "rock": {"shear_modulus": 1e10, "poisson": 0.3, "density": 2400}},
        "regions": {"silt": box("silt", 0, 0.5, -DEPTH, 0), "rock": box("rock", 0, 0.5, -DEPTH - 1, -DEPTH)},
        "supports": {"bottom": bottom, "left": "periodic", "right": "periodic"},
        "water": {"level": 2.0},
        "probes": {f"at-{n}": {"at": (0.0, y), "region": "silt"} for n, y in enumerate(LEVELS.tolist())},
        "mesh": {"size": 0.5, "cells": "quadrilaterals"},
        "stages": [
            {"name": "gravity", "type": "static"},
            {"name": "quake", "type": "dynamic", "duration": shaking_time, "motion": motion},
            {"name": "drain", "type": "consolidation", "duration": 8 * DECAY_TIME},
        ],
    }


def excess_pressure(stage):
    """(times, levels)."""
    pressure = np.column_stack([stage.history[f"probes.at-{n}.pore_pressure"] for n in range(len(LEVELS))])
    return pressure - WATER * (2.0 - LEVELS)


@pytest.mark.parametrize("bottom", ["fixed", "absorbing"])
def test_pressure_left_by_yielding_drains_as_terzaghi_says(solve, bottom):
    """Shear at constant volume moves stress from the grains to the water. Draining reloads the grains."""
    silt = {**SILT, "model": "mohr-coulomb", "friction_angle": 30}
    results = solve(layer(silt, 2.0, bottom))
    left = excess_pressure(results["quake"])[-1]
    assert left.max() > 2e3
    drain = results["drain"]
    excess = excess_pressure(drain)
    assert excess[0] == pytest.approx(left, abs=1)
    assert np.abs(excess[-1]).max() < 0.002 * left.max()

    settlement = np.trapezoid(left, LEVELS) / constrained_modulus(SILT)
    assert -drain.summary["probes"]["at-12"]["uy"] == pytest.approx(settlement, rel=0.03)

    time = drain.history["time"]
    late = (time > 2 * DECAY_TIME) & (time < 4 * DECAY_TIME)
    rate = np.polyfit(time[late], np.log(excess[late, 0]), 1)[0]
    assert -1 / rate == pytest.approx(DECAY_TIME, rel=0.02)

    levels = drain.grid.points[drain.grid.cells[:, :4], 1].mean(axis=1)
    in_silt = levels > -DEPTH
    vertical = drain.frame().cell_data["effective_stress"][in_silt, 1]
    assert vertical == pytest.approx((2000 * GRAVITY - WATER) * levels[in_silt], abs=100)


@pytest.mark.parametrize("bottom", ["fixed", "absorbing"])
def test_elastic_ground_caught_in_mid_swing_goes_back_to_where_it_stood(solve, bottom):
    results = solve(layer(SILT, 0.34, bottom))
    swing = results["quake"].summary["probes"]["at-12"]["ux"]
    assert abs(swing) > 1e-3
    assert results["drain"].summary["probes"]["at-12"]["ux"] == pytest.approx(-swing, rel=0.005)
    before = results["gravity"].frame()
    after = results["drain"].frame()
    assert after.cell_data["effective_stress"] == pytest.approx(before.cell_data["effective_stress"], abs=50)
