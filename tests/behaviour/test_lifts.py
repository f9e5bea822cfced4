"""Fill that is placed in lifts. Each arrives free of stress, and settles only under what comes later."""

import numpy as np
import pytest
from scipy.integrate import dblquad

from .drawing import GRAVITY, WATER, box, constrained_modulus

FILL = {"shear_modulus": 2e7, "poisson": 0.3, "density": 1800}
UNIT_WEIGHT = 1800 * GRAVITY
HEIGHT = 8.0


def column(lifts, material):
    levels = np.linspace(0, HEIGHT, lifts + 1).tolist()
    names = [f"lift-{number}" for number in range(lifts)]
    return {
        "materials": {"fill": material},
        "regions": {name: box("fill", 0, 1, *levels[n : n + 2]) for n, name in enumerate(names)},
        "supports": {"bottom": "fixed", "left": "roller", "right": "roller"},
        "probes": {name: {"at": (0.5, levels[n + 1]), "region": name} for n, name in enumerate(names)},
        "mesh": {"size": 1, "cells": "quadrilaterals"},
        "stages": [
            {"name": names[0], "type": "static"},
            *({"name": name, "type": "static", "add": [name]} for name in names[1:]),
        ],
    }


def later_settlement(results, lift):
    """How far the top of a lift goes down after its own stage."""
    later = results.stages[results.stages.index(lift) + 1 :]
    return -sum(results[name].summary["probes"][lift]["uy"] for name in later)


def cell_levels(stage):
    return stage.grid.points[stage.grid.cells[:, :4], 1].mean(axis=1)


def test_settlement_is_greatest_at_half_height(solve):
    """A plate at height z settles by gamma z (H - z) / M."""
    results = solve(column(4, FILL))
    for number, level in enumerate([2.0, 4.0, 6.0]):
        expected = UNIT_WEIGHT * level * (HEIGHT - level) / constrained_modulus(FILL)
        assert later_settlement(results, f"lift-{number}") == pytest.approx(expected, rel=1e-6)


def test_lifts_under_water_load_with_their_buoyant_weight(solve):
    wet = {**FILL, "saturated_density": 2100, "porosity": 0.4, "permeability": 1e-3}
    results = solve(column(4, wet) | {"water": {"level": 5.0}})
    later_load = 3.0 * (2100 * GRAVITY - WATER) + 3.0 * UNIT_WEIGHT
    expected = later_load * 2.0 / constrained_modulus(FILL)
    assert later_settlement(results, "lift-0") == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("lifts", [1, 4])
def test_loose_fill_ends_at_rankine_s_active_stress(solve, lifts):
    """Its elastic ratio of 1/9 lies beyond its strength, so it yields to 1/3, however it is placed."""
    loose = {**FILL, "poisson": 0.1, "model": "mohr-coulomb", "friction_angle": 30}
    results = solve(column(lifts, loose))
    last = results[results.stages[-1]]
    stress = last.frame().cell_data["effective_stress"]
    vertical = -UNIT_WEIGHT * (HEIGHT - cell_levels(last))
    assert stress[:, 1] == pytest.approx(vertical, abs=0.005 * UNIT_WEIGHT * HEIGHT)
    assert stress[:, 0] == pytest.approx(vertical / 3, abs=0.005 * UNIT_WEIGHT * HEIGHT)


def test_fill_stiffens_as_it_is_buried(solve):
    """The strain is the integral of stress over the modulus M (p' / p_ref)^m that it has on the way."""
    stiffening = {**FILL, "stiffness_exponent": 0.5, "reference_pressure": 1e5}
    results = solve(column(4, stiffening))
    mean_over_vertical = (1 + 2 * 0.3 / 0.7) / 3

    def compliance(stress, _level):
        return 1 / (constrained_modulus(FILL) * np.sqrt(mean_over_vertical * stress / 1e5))

    expected, _ = dblquad(
        compliance, 0, 4, lambda y: UNIT_WEIGHT * (4 - y), lambda y: UNIT_WEIGHT * (HEIGHT - y)
    )
    assert later_settlement(results, "lift-1") == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("lifts", [1, 4])
def test_fill_behind_a_smooth_stiff_wall_is_at_rest(solve, lifts):
    """The thrust is nu / (1 - nu) (gamma H^2 / 2 + q H), and that of the weight acts at a third of H.

    The fill's corner at the heel belongs to the ground too, which takes that node's share: a sixth of
    the lowest cell's thrust. So the wall's thrust may be short by that much, and its moment by nothing.
    """
    surcharge = 1e4
    tables = {
        "materials": {"fill": FILL, "stiff": {"shear_modulus": 1e12, "poisson": 0.2, "density": 2300}},
        "quay_wall": {
            "seabed_level": 0,
            "caisson": {"material": "stiff", "width": 12, "base_level": 0, "crown_level": HEIGHT},
            "layers": [{"material": "stiff", "bottom_level": -2}],
            "fill": {"material": "fill", "lifts": lifts},
            "surcharge": surcharge,
            "base_joint": {"static_friction": 0.8},
            "back_joint": {"static_friction": 0.0},
            "front_width": 4,
            "back_width": 8,
        },
        "mesh": {"size": 4},
    }
    stage = solve(tables)["surcharge"]
    wall = stage.summary["structure"]
    ratio = 0.3 / 0.7
    thrust = ratio * (UNIT_WEIGHT * HEIGHT**2 / 2 + surcharge * HEIGHT)
    moment = ratio * (UNIT_WEIGHT * HEIGHT**3 / 6 + surcharge * HEIGHT**2 / 2)
    levels = stage.joint_grid.points[:, 1]
    lowest_cell = 2 * levels[levels > 1e-6].min()
    heel_share = ratio * (UNIT_WEIGHT * HEIGHT + surcharge) * lowest_cell / 6
    assert heel_share < 0.05 * thrust
    assert 0.995 * thrust - heel_share < wall["earth_thrust"] < 1.005 * thrust
    assert wall["earth_moment"] == pytest.approx(moment, rel=0.02)
