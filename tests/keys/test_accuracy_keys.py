"""The keys that choose the meshes."""

import numpy as np
import pytest

import fem

YIELDING = {
    "materials.sand.model": "mohr-coulomb",
    "materials.sand.cohesion": 1e5,
    "quay_wall.bottom": "fixed",
}


@pytest.mark.keys("Model", "accuracy")
@pytest.mark.parametrize(
    ("accuracy", "cells"), [("draft", [10]), ("design", [10, 40]), ("final", [10, 40, 160])]
)
def test_each_accuracy_adds_a_mesh_of_half_the_size(column, accuracy, cells):
    results = column.run({"accuracy": accuracy})
    assert [mesh["cells"] for mesh in results.summary["accuracy"]["meshes"]] == cells
    settlement = 2000 * 9.80665 * 10**2 / (2 * 60e6)
    assert results["gravity"].summary["probes"]["top"]["uy"] == pytest.approx(-settlement, rel=1e-6)


@pytest.mark.parametrize(
    ("values", "accuracy", "cells"),
    [
        ({}, None, "triangles"),
        (YIELDING, "design", "quadrilaterals"),
        (YIELDING | {"accuracy": "draft"}, "draft", "quadrilaterals"),
        (YIELDING | {"mesh.cells": "triangles"}, "design", "triangles"),
    ],
)
def test_a_section_whose_soil_can_yield_is_solved_twice_on_quadrilaterals(quay_wall, values, accuracy, cells):
    general = quay_wall.model(values).expanded()
    assert (general.accuracy, general.mesh.cells) == (accuracy, cells)


def test_a_higher_frequency_does_not_coarsen_the_wall(quay_wall):
    low, high = (
        quay_wall.model({"mesh.size": 2, "quay_wall.highest_frequency": hertz}) for hertz in (10, 40)
    )
    assert high.expanded().mesh == low.expanded().mesh


@pytest.mark.keys("Refinement", "inside")
def test_a_refined_zone_has_cells_of_its_size_and_the_far_end_does_not(column):
    zone = [[-1, -2], [2, -2], [2, -1], [-1, -1]]
    points = column.run({"mesh.refine": [{"inside": zone, "size": 0.2}]})["gravity"].grid.points
    levels = np.sort(points[points[:, 0] == 0, 1])
    sides = 2 * np.diff(levels)  # a side has a node at its middle too
    assert sides[(levels[1:] > -1.9) & (levels[1:] < -1.1)] == pytest.approx(0.2, rel=0.15)
    assert sides[0] > 0.8


@pytest.mark.parametrize(
    ("refinement", "words"),
    [
        ({"inside": [[5, 5], [6, 5], [6, 6]]}, "outside the section"),
        ({"inside": [[0, 0], [1, -1], [1, 0], [0, -1]]}, "crosses itself"),
        ({"inside": [[0, 0], [1, -1], [1, 0]], "size": 1e-5}, "unknowns"),
        ({"inside": [[0, 0], [1, -1], [1, 0]], "on": "top"}, "inside"),
        ({}, "name an edge"),
    ],
)
def test_a_zone_that_cannot_be_refined_is_refused(column, refinement, words):
    with pytest.raises(fem.InputError, match=words):
        fem.check(column.model({"mesh.refine": [{"size": 0.2} | refinement]}))
