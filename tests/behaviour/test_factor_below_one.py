"""A section that cannot stand still gets its safety factor, and that factor is right."""

import math

import pytest

from .drawing import GRAVITY, WATER, box

CONCRETE = {"shear_modulus": 1e10, "poisson": 0.2, "density": 2300}
# The search ends within this of the factor.
RESOLUTION = 0.01


def pushed(coefficient):
    return [
        {"name": "gravity", "type": "static"},
        {"name": "push", "type": "static", "loads": [{"type": "seismic", "coefficient": coefficient}]},
        {"name": "safety", "type": "safety"},
    ]


def block(friction, stages):
    return {
        "materials": {"concrete": CONCRETE},
        "regions": {"ground": box("concrete", -2, 12, -2, 0), "block": box("concrete", 0, 10, 0, 3)},
        "joints": {"base": {"between": ["block", "ground"], "static_friction": friction}},
        "structure": {"region": "block"},
        "supports": {"bottom": "fixed"},
        "mesh": {"size": 2},
        "stages": stages,
    }


@pytest.mark.parametrize("factor", [0.15, 0.55, 0.95, 1.3])
def test_block_slides_at_friction_over_coefficient(solve, factor):
    coefficient = 0.4
    results = solve(block(factor * coefficient, pushed(coefficient)), falls=factor < 1)
    assert results["safety"].summary["safety_factor"] == pytest.approx(factor, abs=RESOLUTION)
    assert results.complete == (factor > 1)


def test_block_that_a_head_of_water_pushes_away_as_it_is_placed(solve):
    stages = [
        {"name": "ground", "type": "static"},
        {"name": "place", "type": "static", "add": ["block"]},
        {"name": "safety", "type": "safety"},
    ]
    tables = block(0.05, stages) | {"water": {"level": 1.0, "residual_level": 3.0}}
    bearing = 2300 * GRAVITY * 30 - WATER * 2.0 * 10
    thrust = WATER * (3.0**2 - 1.0**2) / 2
    factor = solve(tables, falls=True)["safety"].summary["safety_factor"]
    assert factor == pytest.approx(0.05 * bearing / thrust, abs=RESOLUTION)


def layer(strength, coefficient, size=0.25):
    soil = {"model": "mohr-coulomb", "shear_modulus": 3e7, "poisson": 0.4, "density": 2000, **strength}
    return {
        "materials": {"soil": soil},
        "regions": {"soil": box("soil", 0, size, -4, 0)},
        "supports": {"bottom": "fixed", "left": "periodic", "right": "periodic"},
        "mesh": {"size": size, "cells": "quadrilaterals"},
        "stages": pushed(coefficient),
    }


@pytest.mark.parametrize(("factor", "size"), [(0.5, 0.25), (0.85, 0.25), (0.85, 0.08)])
def test_clay_layer_shears_at_its_base(solve, factor, size):
    """F = c / (k gamma H). Small forces left at the many nodes of a fine mesh must not hold the layer up."""
    coefficient = 0.4
    strength = {"undrained_strength": factor * coefficient * 2000 * GRAVITY * 4}
    summary = solve(layer(strength, coefficient, size), falls=True)["safety"].summary
    assert summary["safety_factor"] == pytest.approx(factor, rel=0.04)


def test_submerged_sand_is_an_infinite_slope(solve):
    """F = tan(phi) gamma' / (k gamma), since the whole mass is pushed and only the buoyant weight resists."""
    coefficient = 0.4
    sand = {"friction_angle": 30, "dilation_angle": 30, "porosity": 0.4, "permeability": 1e-4}
    tables = layer(sand, coefficient) | {"water": {"level": 3.0}}
    factor = solve(tables, falls=True)["safety"].summary["safety_factor"]
    assert factor == pytest.approx(math.tan(math.radians(30)) * 0.5 / coefficient, rel=0.04)
