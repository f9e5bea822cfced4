"""The keys at the top of a model, and those of its regions, mesh, supports, water, structure and probes."""

import math

import numpy as np
import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY

# The column of the other tests, as two cells.
COLUMN_MESH = """*NODE
1, 0, -10
2, 1, -10
3, 1, -5
4, 0, -5
5, 1, 0
6, 0, 0
*ELEMENT, TYPE=CPE4, ELSET=soil
1, 1, 2, 3, 4
2, 4, 3, 5, 6
"""


def cell_sides(results, stage):
    """The middle point and the length of one side of each cell."""
    grid = results[stage].grid
    start = grid.points[grid.cells[:, 0]]
    end = grid.points[grid.cells[:, 1]]
    return (start + end) / 2, np.hypot(*(end - start).T)


@pytest.mark.keys("Model", "title")
def test_the_title_heads_the_results(sample):
    assert sample.run({"title": "Berth 7"}).summary["title"] == "Berth 7"


@pytest.mark.keys("Model", "title_block")
@pytest.mark.keys("TitleBlock", "project", "section", "author", "checker", "revision")
def test_the_title_block_heads_the_report(sample):
    block = {key: f"the {key}'s <b>" for key in ("project", "section", "author", "checker", "revision")}
    page = fem.write_report(sample.run({"title_block": block}).folder).read_text(encoding="utf-8")
    for key in block:
        assert f"<small>{key.title()}</small>the {key}&#39;s &lt;b&gt;</td>" in page


@pytest.mark.keys("Model", "self_weight")
@pytest.mark.parametrize("self_weight", [True, False])
def test_self_weight_brings_the_weight_and_the_still_water(column, self_weight):
    results = column.run({"self_weight": self_weight, "water.level": 3})
    expected = (10 * 2000 + 3 * 1000) * GRAVITY * self_weight
    assert results["gravity"].summary["reaction"][1] == approx(expected, abs=1e-3)


@pytest.mark.keys("Model", "materials", "regions")
@pytest.mark.keys("Region", "material", "polygon")
@pytest.mark.parametrize(
    ("material", "density", "height"), [("soil", 2000, 2), ("slag", 1200, 2), ("slag", 1200, 3)]
)
def test_a_region_weighs_its_area_of_its_material(column, material, density, height):
    changes = {
        "materials.slag": {"shear_modulus": 1e7, "poisson": 0.3, "density": 1200},
        "regions.fill": {"material": material, "polygon": [[0, 0], [1, 0], [1, height], [0, height]]},
    }
    middle = column.run(changes)["gravity"].summary["probes"]["middle"]
    stress = (density * height + 2000 * 7.5) * GRAVITY
    assert middle["uy"] == approx(-stress * 5 / 60e6)


@pytest.mark.keys("Model", "mesh")
@pytest.mark.keys("Meshing", "size", "cells")
@pytest.mark.parametrize("size", [0.25, 0.125])
@pytest.mark.parametrize(("cells", "nodes"), [("triangles", 6), ("quadrilaterals", 9)])
def test_cells_have_their_size_and_shape(sample, size, cells, nodes):
    results = sample.run({"mesh": {"size": size, "cells": cells}})
    _, lengths = cell_sides(results, "load")
    assert np.median(lengths) == approx(size, rel=0.2)
    assert np.median((results["load"].grid.cells >= 0).sum(axis=1)) == nodes


@pytest.mark.keys("Meshing", "refine")
@pytest.mark.keys("Refinement", "on", "size")
@pytest.mark.parametrize(
    ("edge", "level", "size"), [("top", 0, 0.25), ("top", 0, 0.125), ("bottom", -10, 0.25)]
)
def test_a_refined_edge_has_cells_of_its_size_and_the_far_end_does_not(column, edge, level, size):
    results = column.run({"mesh": {"size": 1, "refine": [{"on": edge, "size": size}]}})
    heights = results["gravity"].grid.points[:, 1]
    # A side of a cell has a node at its middle too.
    assert np.isclose(heights, level).sum() == 2 / size + 1
    assert np.isclose(heights, -10 - level).sum() == 3


@pytest.mark.keys("Meshing", "file", "unit")
@pytest.mark.parametrize(("unit", "metres"), [("m", 1), ("ft", 0.3048)])
def test_a_mesh_file_gives_the_section_in_its_unit(column, tmp_path, unit, metres):
    path = tmp_path / "column.inp"
    path.write_text(COLUMN_MESH)
    changes = {
        "mesh": {"file": path, "unit": unit},
        "regions.soil.polygon": None,
        "probes": {"top": {"at": [0, 0]}},
    }
    results = column.run(changes)
    assert results.summary["cells"] == 2
    expected = 2000 * GRAVITY * (10 * metres) ** 2 / (2 * 60e6)
    assert results["gravity"].summary["probes"]["top"]["uy"] == approx(-expected)


@pytest.mark.keys("Model", "supports")
@pytest.mark.parametrize(
    ("bottom", "sides", "amplification"),
    [
        ("fixed", "periodic", 1 / math.cos(math.pi / 4)),
        ("fixed", "free-field", 1 / math.cos(math.pi / 4)),
        ("fixed", "roller", 1),  # the sides carry the narrow column with them
        ("absorbing", "periodic", 1),  # the layer is the top of a half-space, and so an outcrop
    ],
)
def test_supports_decide_how_a_layer_amplifies(column, bottom, sides, amplification):
    stage = {
        "name": "shake",
        "type": "harmonic",
        "frequency": 1.25,
        "motion": {"type": "sine", "amplitude": 1},
    }
    results = column.run({"supports": {"bottom": bottom, "left": sides, "right": sides}, "stages": [stage]})
    assert results["shake"].summary["probes"]["top"]["peak_ax"] == approx(amplification, rel=0.01)


@pytest.mark.keys("Model", "water")
@pytest.mark.keys("Water", "level", "density", "residual_level")
@pytest.mark.parametrize(
    ("water", "uplift"),
    [
        ({"level": 1}, 1000 * 1),
        ({"level": 1.5}, 1000 * 1.5),
        ({"level": 1, "density": 1030}, 1030 * 1),
        ({"level": 1, "residual_level": 1.6}, 1000 * 1.3),
    ],
)
def test_water_lifts_a_block_by_the_mean_head_under_it(slider, water, uplift):
    force = slider.run({"water": water})["gravity"].summary["joints"]["base"]["normal_force"]
    assert force == approx((24e3 - 6 * uplift) * GRAVITY)


@pytest.mark.keys("Water", "hydrodynamic")
@pytest.mark.parametrize(("hydrodynamic", "added_mass"), [(False, 0), (True, 2 * 7 / 12 * 1000 * 2**2)])
def test_westergaards_mass_slows_a_block_on_a_spring(slider, hydrodynamic, added_mass):
    changes = {
        "water": {"level": 2, "hydrodynamic": hydrodynamic},
        "joints.base.shear_stiffness": 1e6,
        "stages": [{"name": "modes", "type": "modal", "modes": 1}],
    }
    expected = math.sqrt(6e6 / (24e3 + added_mass)) / (2 * math.pi)
    assert slider.run(changes)["modes"].summary["frequencies"] == approx([expected], rel=2e-3)


@pytest.mark.keys("Model", "structure")
@pytest.mark.keys("Structure", "region")
@pytest.mark.parametrize(("region", "load"), [("block", 36e3), ("cap", 36e3 + 12e3)])
def test_the_structure_is_the_region_whose_movement_is_reported(slider, region, load):
    spring = {"static_friction": 0.5, "normal_stiffness": 1e7}
    changes = {
        "regions.cap": {"material": "concrete", "polygon": [[0, 2], [6, 2], [6, 3], [0, 3]]},
        "joints.base": {"between": ["block", "ground"], **spring},
        "joints.seat": {"between": ["cap", "block"], **spring},
        "structure.region": region,
    }
    settlement = slider.run(changes)["gravity"].summary["structure"]["settlement"]
    assert settlement == approx(load * GRAVITY / 6e7, rel=0.01)


@pytest.mark.keys("Model", "probes")
@pytest.mark.keys("Probe", "at")
@pytest.mark.parametrize("depth", [2.3, 7.1])
def test_a_probe_reads_its_own_place(column, depth):
    probe = column.run({"probes.gauge": {"at": [0.3, -depth]}})["gravity"].summary["probes"]["gauge"]
    assert probe["uy"] == approx(-2000 * GRAVITY * (10**2 - depth**2) / (2 * 60e6))


@pytest.mark.keys("Probe", "region")
def test_a_probe_on_a_joint_reads_the_side_of_its_region(slider):
    probes = {side: {"at": [3, 0], "region": side} for side in ("block", "ground")}
    found = slider.run({"probes": probes, "joints.base.normal_stiffness": 1e7})["gravity"].summary["probes"]
    assert found["ground"]["uy"] - found["block"]["uy"] == approx(24e3 * GRAVITY / 6e7, rel=0.01)
    with pytest.raises(fem.InputError, match=r"probes\.either: .* give its region"):
        slider.run({"probes.either": {"at": [3, 0]}})
