"""Free earth support against the classical coefficients, and against its own balance."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fem.cli.calc.calculation import evaluate
from fem.cli.calc.sheet_pile import SheetPileCalculation
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.rigid import active_pressure, passive_coefficient
from fem.rigid.sheet_pile import SheetPile, WallLayer, free_earth_support, limit_pressures

LAYERS = [
    WallLayer(4, 17e3, 19e3, 28, 10),
    WallLayer(9, 18e3, 18e3, 0, 0, 6e4),
    WallLayer(99, 19e3, 21e3, 38, 15),
]
WALL = SheetPile(7, LAYERS, 1.0, water_depth=3, residual_depth=2, surcharge=2e4, seismic_coefficient=0.1)
SAND = {"height": 8, "anchor_depth": 1, "soil_unit_weight": 18e3, "friction_angle": 33}


@pytest.mark.parametrize("coefficient", [0.0, 0.25])
def test_pressures_without_cohesion_are_mononobe_and_okabe_s(coefficient):
    angles = {"friction_angle": 34, "wall_friction_angle": 12, "seismic_coefficient": coefficient}
    found = limit_pressures(np.ones(1), np.full(1, coefficient), np.radians([[34], [12], [0]]))
    expected = np.array([active_pressure(**angles).coefficient, passive_coefficient(**angles)])
    assert np.ravel(found) == pytest.approx(expected * math.cos(math.radians(12)))


def test_pressures_of_clay_are_those_of_its_worst_planes():
    slope = np.radians(np.linspace(0.1, 89.9, 100_000))
    spread = 30 / (np.sin(slope) * np.cos(slope)) - 20 / np.tan(slope)
    found = limit_pressures(np.array([100.0]), np.array([20.0]), np.array([[0], [0], [30.0]]))
    assert np.ravel(found) == pytest.approx([100 - spread.min(), 100 + spread.min()])


@pytest.mark.parametrize("anchor_depth", [1.0, None])
def test_a_shaken_wall_in_layers_is_in_balance(anchor_depth):
    design = free_earth_support(replace(WALL, anchor_depth=anchor_depth))
    force = np.trapezoid(design.pressures, design.depths)
    assert force == pytest.approx(design.anchor_force, abs=200)
    assert np.trapezoid(design.pressures * design.depths, design.depths) == pytest.approx(
        force * 1.0, abs=3e3
    )
    assert abs(design.moments[-1]) < 1e-4 * design.peak_moment


def test_under_water_the_apparent_coefficient_and_westergaard_s_suction_act():
    sand = [WallLayer(99, 20e3, 20e3, 35)]
    design = free_earth_support(SheetPile(8, sand, 1.0, water_depth=0, seismic_coefficient=0.1))
    water = 1000 * GRAVITY
    active = active_pressure(friction_angle=35, seismic_coefficient=0.1 * 20e3 / (20e3 - water)).coefficient
    expected = active * (20e3 - water) * 5 + 7 / 8 * 0.1 * water * math.sqrt(8 * 5)
    assert np.interp(5, design.depths, design.pressures) == pytest.approx(expected, rel=1e-6)


def test_the_factor_and_the_critical_coefficient_each_use_up_the_embedment():
    found = evaluate(SheetPileCalculation(**SAND, actual_embedment=4))
    weak = math.degrees(math.atan(math.tan(math.radians(33)) / found["safety_factor"]))
    for change in ({"friction_angle": weak}, {"seismic_coefficient": found["critical_coefficient"]}):
        assert evaluate(SheetPileCalculation(**SAND | change))["embedment"] == pytest.approx(4, rel=1e-4)


def test_a_lower_layer_of_the_calculation_starts_at_its_top():
    clay = {"top_depth": 8, "soil_unit_weight": 18e3, "friction_angle": 0, "cohesion": 6e4}
    embedment = evaluate(SheetPileCalculation(**SAND, layers=[clay]))["embedment"]
    # Under the dredge level the net pressure is 4 c - gamma H all the way down.
    thrust = math.tan(math.radians(45 - 33 / 2)) ** 2 * 18e3 * 8**2 / 2
    assert (4 * 6e4 - 18e3 * 8) * embedment * (7 + embedment / 2) == pytest.approx(
        thrust * (16 / 3 - 1), rel=1e-4
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"anchor_depth": 9}, "anchor_depth"),
        ({"anchor_depth": 7.9}, "anchor is so low"),
        ({"friction_angle": 0, "cohesion": 2e4}, "too weak"),
        ({"seismic_coefficient": 0.7}, "ground itself fails"),
        ({"water_depth": 2, "saturated_unit_weight": 9e3}, "whole weight"),
        ({"residual_depth": 2}, "needs a water_depth"),
    ],
)
def test_a_wall_with_no_answer_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        evaluate(SheetPileCalculation(**SAND | changes))
