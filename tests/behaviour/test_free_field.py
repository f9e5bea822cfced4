"""Level ground between free-field sides yields just as an endless layer does, which periodic sides give."""

import numpy as np
import pytest

from .drawing import box

SAND = {
    "model": "mohr-coulomb",
    "shear_modulus": 4e7,
    "poisson": 0.33,
    "density": 2000,
    "friction_angle": 30,
    # With much less dilation, simple shear has several solutions, and even periodic ground is not uniform.
    "dilation_angle": 15,
    "cohesion": 1e3,
    "damping": 0.03,
}
POROUS = {"porosity": 0.4, "permeability": 1e-5}
CLAY = {"friction_angle": 0, "dilation_angle": 0, "cohesion": 2e4, "poisson": 0.45}
CASES = {
    "dry": {},
    "absorbing base": {"bottom": "absorbing"},
    "triangles": {"cells": "triangles"},
    "under the sea": {"sand": POROUS, "level": 3.0},
    "water table in the sand": {"sand": POROUS, "level": -2.0},
    "stiffer with depth, from K0": {"sand": {"stiffness_exponent": 0.5}, "initial_stress": "k0"},
    "clay stronger with depth": {
        "sand": {**CLAY, "cohesion": 5e3, "strength_gradient": 3e3, "strength_level": 0}
    },
    "shaken vertically too": {"bottom": "absorbing", "sand": POROUS, "level": 3.0, "upward": 1.5},
}


def quake(name, upward=None):
    motion = {"type": "sine", "amplitude": 5.0, "frequency": 2.5, "cycles": 1}
    stage = {"name": name, "type": "dynamic", "duration": 0.8, "motion": motion, "damping_frequency": 4}
    if upward:
        stage["vertical_motion"] = {"type": "sine", "amplitude": upward, "frequency": 5, "cycles": 2}
    return stage


def ground(
    sides,
    *,
    sand=(),
    bottom="fixed",
    cells="quadrilaterals",
    level=None,
    initial_stress="gravity",
    upward=None,
):
    return {
        "materials": {
            "sand": SAND | dict(sand),
            "rock": {"shear_modulus": 5e8, "poisson": 0.3, "density": 2200},
        },
        "regions": {"sand": box("sand", 0, 4, -6, 0), "rock": box("rock", 0, 4, -7, -6)},
        "supports": {"bottom": bottom, "left": sides, "right": sides},
        "probes": {"side": {"at": (0, 0)}, "middle": {"at": (2, 0)}, "deep": {"at": (2, -4)}},
        "mesh": {"size": 1, "cells": cells},
        "stages": [
            {"name": "gravity", "type": "static", "initial_stress": initial_stress},
            quake("quake", upward),
        ],
    } | ({} if level is None else {"water": {"level": level}})


def assert_moves_alike(endless, bounded):
    assert endless.frame().cell_data["plastic_strain"].max() > 1e-3
    largest = np.abs(endless.history["probes.middle.ux"]).max()
    for probe in ("side", "middle", "deep"):
        for column in (f"probes.{probe}.ux", f"probes.{probe}.uy"):
            error = np.abs(bounded.history[column] - endless.history[column]).max()
            assert error / largest < 0.03, column
    pressure = "probes.deep.pore_pressure"
    assert np.abs(bounded.history[pressure] - endless.history[pressure]).max() < 2e3


@pytest.mark.parametrize("case", CASES)
def test_yielding_ground(solve, case):
    endless = solve(ground("periodic", **CASES[case]))
    bounded = solve(ground("free-field", **CASES[case]))
    assert_moves_alike(endless["quake"], bounded["quake"])


@pytest.mark.parametrize("pause", [None, "static", "consolidation"])
def test_aftershock_on_clay_that_has_yielded(solve, pause):
    """The sides are rollers in the pause, which must leave no trace in the second earthquake."""
    between = {
        None: [],
        "static": [{"name": "pause", "type": "static"}],
        "consolidation": [{"name": "pause", "type": "consolidation", "duration": 600}],
    }
    results = []
    for sides in ("periodic", "free-field"):
        tables = ground(sides, sand=CLAY | POROUS, level=3.0)
        tables["stages"] += [*between[pause], quake("aftershock")]
        results.append(solve(tables)["aftershock"])
    assert_moves_alike(*results)
