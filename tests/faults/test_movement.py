"""The figures that a wall is judged by, with their signs, summed over the stages since construction."""

import math

import numpy as np
import pytest
from pytest import approx

from .small_models import (
    BLOCK_HEIGHT,
    BLOCK_WEIGHT,
    BLOCK_WIDTH,
    GRAVITY,
    WEIGHT,
    block,
    box,
    pressure,
    sine,
    stage,
)

SPRING = 2e6


def push(name, coefficient, **keys):
    return stage(name, "static", loads=[{"type": "seismic", "coefficient": coefficient}], **keys)


def on_springs(*stages):
    tables = block(0.8, WEIGHT, *stages)
    tables["joints"]["base"] |= {"shear_stiffness": SPRING, "normal_stiffness": SPRING}
    return tables


def pushed_by_hand(coefficient):
    """The movement of a rigid block on springs."""
    slide = -coefficient * BLOCK_WEIGHT / (SPRING * BLOCK_WIDTH)
    turn = coefficient * BLOCK_WEIGHT * BLOCK_HEIGHT / 2 / (SPRING * BLOCK_WIDTH**3 / 12)
    return {
        "slide": slide,
        "tilt": math.degrees(turn),
        "crown_slide": slide - turn * BLOCK_HEIGHT,
        "crown_settlement": turn * BLOCK_WIDTH / 2,
        "crown_over_height": slide / BLOCK_HEIGHT - turn,
    }


def part_of(found, expected):
    return {key: found[key] for key in expected}


@pytest.mark.parametrize(
    ("keys", "limits", "construction", "since", "counted"),
    [
        ({}, {}, ["weight"], "weight", 0.3 - 0.1),
        ({"construction": True}, {}, ["weight", "first"], "first", -0.1),
        ({}, {"since": "first"}, ["weight"], "first", -0.1),
        ({"construction": True}, {"since": "weight"}, ["weight", "first"], "weight", 0.3 - 0.1),
    ],
)
def test_the_crown_moves_as_that_of_a_rigid_block(run, keys, limits, construction, since, counted):
    tables = on_springs(push("first", 0.3, **keys), push("second", -0.1))
    summary = run(tables | {"limits": {"crown_slide": 1, **limits}}).summary
    assert summary["construction"] == construction
    assert summary["since"] == since
    whole = pushed_by_hand(counted)
    assert part_of(summary["movement"], whole) == approx(whole, rel=0.01)
    own = pushed_by_hand(-0.1)
    assert part_of(summary["stages"]["second"]["structure"], own) == approx(own, rel=0.01)


def test_a_limit_that_was_passed_stays_failed_when_the_wall_comes_back(run):
    furthest = pushed_by_hand(0.3)["crown_slide"]
    tables = on_springs(push("out", 0.3), push("back", -0.3))
    summary = run(tables | {"limits": {"crown_slide": 0.9 * abs(furthest)}}).summary
    assert summary["stages"]["back"]["limits"]["crown_slide"]["met"]
    assert summary["verdict"] == "not met"
    assert summary["limits"]["crown_slide"]["stage"] == "out"
    assert summary["limits"]["crown_slide"]["value"] == approx(furthest, rel=0.01)


def test_the_apron_sinks_by_the_sum_of_its_stages(run):
    """The fill hangs on nothing, and is loaded twice. The same load presses the block into its springs."""
    tables = on_springs(*(stage(name, "static", loads=[pressure(5e3)]) for name in ("first", "second")))
    tables["materials"]["fill"] = {"shear_modulus": 6e5, "poisson": 0, "density": 1700}
    tables["regions"]["fill"] = box("fill", BLOCK_WIDTH, BLOCK_WIDTH + 2, 0, BLOCK_HEIGHT)
    tables["joints"]["back"] = {"between": ["block", "fill"], "static_friction": 0}
    tables["supports"]["right"] = "roller"
    movement = run(tables).summary["movement"]
    of_fill = 1e4 * BLOCK_HEIGHT / 1.2e6
    of_block = 1e4 / SPRING
    expected = {"apron_settlement": of_fill, "apron_step": of_fill - of_block, "crown_settlement": of_block}
    assert part_of(movement, expected) == approx(expected, rel=0.02)


def pulse_slip(friction, in_g, frequency):
    """How far a half sine slides a rigid block that stops after the pulse is over."""
    omega = 2 * math.pi * frequency
    start = math.asin(friction / in_g)
    rest = math.pi - start
    speed = GRAVITY / omega * (in_g * (math.cos(start) + 1) - friction * rest)
    during = GRAVITY / omega**2 * (in_g * (rest * math.cos(start) + math.sin(start)) - friction * rest**2 / 2)
    assert speed > 0
    return -(during + speed**2 / (2 * friction * GRAVITY))


def test_two_shocks_fail_a_limit_that_each_would_meet(run):
    each = pulse_slip(0.25, 0.6, 2.5)
    shocks = [stage(name, "dynamic", duration=0.5, motion=sine(0.6, 2.5, 0.5)) for name in ("main", "after")]
    results = run(block(0.25, WEIGHT, *shocks) | {"limits": {"slide": 1.5 * abs(each)}})
    judged = [results[name].summary["limits"]["slide"] for name in ("main", "after")]
    assert [limit["value"] for limit in judged] == approx([each, 2 * each], rel=0.02)
    assert [limit["met"] for limit in judged] == [True, False]
    assert results.summary["verdict"] == "not met"


@pytest.mark.parametrize("damping", [0, 0.02])
def test_a_probe_under_a_sliding_block_does_not_ring(run, damping):
    """The ground's shear waves are far longer than 1.5 m, so its surface moves much as that depth does."""
    tables = block(0.3, WEIGHT, stage("shake", "dynamic", duration=0.8, motion=sine(0.45, 3, 2)))
    tables["materials"]["rubble"] = {
        "shear_modulus": 1.5e8,
        "poisson": 0.3,
        "density": 1900,
        "damping": damping,
    }
    tables["regions"]["slab"] = box("rubble", -4, BLOCK_WIDTH + 4, -3, 0)
    tables["probes"] = {"bed": {"at": [4, 0], "region": "slab"}, "below": {"at": [4, -1.5]}}
    tables["mesh"]["size"] = 1
    results = run(tables)["shake"]
    assert np.abs(results.history["structure.slip"]).max() > 0.005
    probes = results.summary["probes"]
    assert probes["bed"]["peak_ax"] == approx(probes["below"]["peak_ax"], rel=0.25)
