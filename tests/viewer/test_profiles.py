"""Smooth stress, profiles and the comparison of runs, on layered ground whose answer is known."""

import numpy as np
import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY

# Wet sand on rock without pores, between rollers. Stress is linear in each, and jumps between them.
GROUND = """
materials.sand = { shear_modulus = 2e7, poisson = 0.25, density = 2000, porosity = 0.4, permeability = 1e-4 }
materials.rock = { shear_modulus = "200 MPa", poisson = 0.4, density = 2500 }
regions.left = { material = "sand", polygon = [[0, -6], [3, -6], [5, 0], [0, 0]] }
regions.right = { material = "sand", polygon = [[3, -6], [8, -6], [8, 0], [5, 0]] }
regions.rock = { material = "rock", polygon = [[0, -10], [8, -10], [8, -6], [0, -6]] }
water.level = 0
mesh = { size = 1.3, cells = "triangles" }
supports = { bottom = "fixed", left = "roller", right = "roller" }
stages = [{ name = "gravity", type = "static" }]
"""
BUOYANT = 1000 * GRAVITY


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("profiles")
    (folder / "ground.toml").write_text(GROUND)
    changes = {
        "a": {},
        "heavier": {"materials.sand.density": 2200, "mesh.size": 0.9, "mesh.cells": "quadrilaterals"},
    }
    return [
        fem.run(fem.load_model(folder / "ground.toml", values), folder / name, report=False)
        for name, values in changes.items()
    ]


def test_a_profile_gives_linear_stress_exactly_up_to_the_edges_of_each_material(runs):
    profile = runs[0].stage().profile((1, 2), (7, -10), points=97)
    depth = -profile["y"]
    sand = (depth >= 0) & (depth < 6 - 1e-9)
    rock = depth > 6 + 1e-9
    assert profile["distance"][-1] == approx(np.hypot(6, 12))
    assert np.isnan(profile["displacement.y"][depth < -1e-9]).all()
    assert profile["effective_stress.yy"][sand] == approx(-BUOYANT * depth[sand], abs=1)
    assert profile["effective_stress.xx"][sand] == approx(-BUOYANT * depth[sand] / 3, abs=1)
    assert profile["effective_stress.yy"][rock] == approx(-BUOYANT * (6 + 1.5 * (depth[rock] - 6)), abs=1)
    assert profile["pore_pressure"][sand] == approx(1000 * GRAVITY * depth[sand], abs=1)
    assert np.isnan(profile["pore_pressure"][rock]).all()


def test_a_profile_between_two_materials_reads_the_one_on_its_left(runs):
    stage = runs[0].stage()
    assert stage.profile((0, -6), (8, -6))["pore_pressure"] == approx(6000 * GRAVITY)
    assert np.isnan(stage.profile((8, -6), (0, -6))["pore_pressure"]).all()
    assert np.isfinite(stage.profile((0, 0), (8, 0))["displacement.y"]).all()  # with air on its left


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (((0, 0), (0, 0)), "same point"),
        (((0, 0, 0), (1, 1)), "start should be two numbers"),
        (((0, 0), (1, np.nan)), "end should be two numbers"),
        (((0, 5), (8, 5)), "y = -10 to 0 m"),
        (((0, 0), (0, -5), 1), "from 2 to"),
    ],
)
def test_a_bad_profile_is_refused(runs, arguments, message):
    with pytest.raises(fem.InputError, match=message):
        runs[0].stage().profile(*arguments)


def test_runs_on_different_meshes_differ_by_the_added_weight(runs):
    found = fem.compare(*runs, field="effective_stress.yy")
    added = -200 * GRAVITY * np.minimum(-found.points[:, 1], 6)
    assert found.difference == approx(added, abs=0.01 * np.abs(added).max())
    assert found.b - found.a == approx(found.difference, abs=1e-3)
    assert found.largest.value == approx(added.min(), rel=0.01)
    assert ("materials.sand.density", "2000 kg/m³", "2200 kg/m³", "", "") in found.inputs


def test_each_side_of_a_jump_is_compared_with_its_own_side(runs):
    """Horizontal stress doubles from the sand to the rock, so the wrong side would show as a difference."""
    found = fem.compare(runs[0], runs[0].folder, field="effective_stress.xx")
    assert not found.difference.any()
    assert found.inputs == []


def test_compare_prints_what_differs_and_draws_it(runs, quayfem, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, printed, _ = quayfem("compare", *(run.folder for run in runs), "--field", "displacement.y")
    # The added weight shortens the sand and the rock, whose constrained moduli are 60 and 1200 MPa.
    settlement = 200 * GRAVITY * (6**2 / 2 / 60e6 + 6 * 4 / 1200e6)
    assert status == 0
    assert "materials.sand.density" in printed
    assert float(printed.split("largest difference is ")[1].split()[0]) == approx(-1e3 * settlement, rel=0.01)
    assert (tmp_path / "a-and-heavier.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--field", "joints.slip"], "effective_stress.yy"),
        (["--stage", "quake"], "it has: gravity"),
        (["--stage-b", "gravity"], "needs --stage"),
        (["--range", 5, 1], "LOW HIGH"),
        (["--extent", 0, 1, -1, 0, "--whole"], "one of the two"),
        (["--out", "a.gif"], ".png or .svg or .pdf"),
    ],
)
def test_a_bad_comparison_is_refused(runs, quayfem, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    status, _, messages = quayfem("compare", *(run.folder for run in runs), *words)
    assert status == 2
    assert message in messages
    assert not list(tmp_path.iterdir())


def test_soil_is_not_compared_with_the_wall_that_replaces_it(block):
    def run(width):
        values = {
            "regions.block.polygon": [[0, 0], [width, 0], [width, 2], [0, 2]],
            "regions.fill": {"material": "rock", "polygon": [[width, 0], [8, 0], [8, 2], [width, 2]]},
            "joints.back": {"between": ["block", "fill"], "static_friction": 0.3},
            "stages.quake": None,
        }
        return fem.run(fem.load_model(block, values), f"width-{width}", report=False)

    found = fem.compare(run(4), run(6))
    x, y = found.points.T
    assert np.isnan(found.difference[(x > 4.01) & (x < 5.99) & (y > 0.01)]).all()
    assert np.isfinite(found.difference[(x < 3.99) | (x > 6.01) | (y < -0.01)]).all()
