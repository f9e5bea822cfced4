"""Properties that every shape of cell must have."""

from math import factorial

import numpy as np
import pytest

from fem.mechanics.elements.cells import CellPoints, locate
from fem.mechanics.elements.layout import Layout
from fem.mechanics.elements.operators import integral
from fem.mechanics.elements.shapes import SHAPES
from meshes.mesh import Mesh

pytestmark = pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: f"{shape.size}-nodes")


def one_cell(shape, offset=0.0):
    """A cell with straight sides of different lengths."""
    corners = np.array([[0, 0], [3, 0.4], [2.2, 2.5], [-0.3, 1.6]])[: len(shape.pressure.nodes)]
    points = shape.pressure.values(shape.displacement.nodes) @ corners + offset
    cells = np.append(np.arange(shape.size), [-1] * (9 - shape.size))[None].astype(np.int64)
    return Mesh(points, cells, {}, {}, np.arange(shape.size))


def test_each_function_is_one_at_its_own_node_only(shape):
    for basis in (shape.displacement, shape.pressure):
        np.testing.assert_allclose(basis.values(basis.nodes), np.eye(len(basis.nodes)), atol=1e-13)


def test_gradients_match_finite_differences(shape):
    at = shape.field_rule.points
    for basis in (shape.displacement, shape.pressure):
        for axis, step in enumerate(1e-6 * np.eye(2)):
            slope = (basis.values(at + step) - basis.values(at - step)) / 2e-6
            np.testing.assert_allclose(basis.gradients(at)[:, axis], slope, atol=1e-8)


def test_the_field_rule_integrates_a_product_of_two_functions_exactly(shape):
    def exact(i, j):
        if len(shape.pressure.nodes) == 3:
            return factorial(i) * factorial(j) / factorial(i + j + 2)
        return 4 * (1 - i % 2) * (1 - j % 2) / ((i + 1) * (j + 1))

    rule, powers = shape.field_rule, np.array(shape.displacement.powers)
    for power in (powers[:, None] + powers).reshape(-1, 2):
        assert rule.weights @ np.prod(rule.points**power, axis=1) == pytest.approx(exact(*power), abs=1e-14)


def test_only_rigid_movement_is_free_of_strain(shape):
    points = CellPoints.for_stress(Layout(one_cell(shape)))
    stiffness = integral(points.strain, points.weights).toarray()
    assert np.linalg.matrix_rank(stiffness, tol=1e-9) == 2 * shape.size - 3


@pytest.mark.parametrize("offset", [0.0, 3.5e6])
def test_linear_fields_are_exact_even_at_survey_coordinates(shape, offset):
    mesh = one_cell(shape, offset)
    layout = Layout(mesh)
    vector, local = np.zeros(layout.size), mesh.points - offset
    layout.displacements(vector)[:] = local @ np.array([[2.0, 5], [7, -3]])
    layout.pressures(vector)[:] = local @ [4.0, -1]
    stress_points = CellPoints.for_stress(layout)
    assert np.abs((stress_points.strain @ vector).reshape(-1, 3) - [2, -3, 12]).max() < 1e-7
    point = CellPoints.at(layout, locate(mesh, np.array([1.5, 0.9]) + offset, np.arange(1)))
    np.testing.assert_allclose(point.displacement @ vector, [9.3, 4.8], rtol=1e-7)
    np.testing.assert_allclose(point.pressure_gradient @ vector, [4, -1], rtol=1e-7)
    assert not locate(mesh, np.array([3.0, 2.0]) + offset, np.arange(1))
