"""Halving any choice of cells leaves a sound mesh of the same shapes."""

from dataclasses import replace

import numpy as np
import pytest

import meshes
from meshes.topology import all_faces

REGIONS = {"low": [(0, 0), (6, 0), (6, 2), (0, 2)], "high": [(0, 2), (6, 2), (6, 4), (2, 5), (0, 4)]}
EDGES = {"inner": [(1, 1), (4, 3)]}


@pytest.fixture(scope="module", params=[False, True], ids=["triangles", "quadrilaterals"])
def mesh(request):
    return meshes.mesh_polygons(REGIONS, 0.7, edges=EDGES, periodic=True, quadrilaterals=request.param)


def length(mesh, faces):
    start, end, _ = mesh.points[mesh.face_nodes(faces)].transpose(1, 0, 2)
    return np.hypot(*(end - start).T).sum()


def outline(mesh):
    return np.argwhere(mesh.neighbours() == -1)


def some_cells(mesh, share):
    return np.random.default_rng(1).random(len(mesh.cells)) < share


@pytest.mark.parametrize("share", [0, 0.1, 0.4, 1])
def test_regions_and_edges_keep_their_size_and_no_crack_opens(mesh, share):
    finer = meshes.halve(mesh, some_cells(mesh, share), periodic=True)
    assert finer.cell_areas().min() > mesh.cell_areas().min() / 12
    for name, cells in mesh.regions.items():
        assert finer.cell_areas()[finer.regions[name]].sum() == pytest.approx(mesh.cell_areas()[cells].sum())
    for name, faces in mesh.edges.items():
        assert length(finer, finer.edges[name]) == pytest.approx(length(mesh, faces))
    # A node that hung on the side of a neighbour would add to the outline.
    assert length(finer, outline(finer)) == pytest.approx(length(mesh, outline(mesh)))
    left, right = (finer.points[finer.face_nodes(finer.edges[side]), 1] for side in ("left", "right"))
    assert np.sort(left, axis=None) == pytest.approx(np.sort(right, axis=None))


def test_chosen_cells_become_quadrilaterals_with_sides_half_as_long(mesh):
    finer = meshes.halve(mesh, some_cells(mesh, 1))
    assert finer.is_quadrilateral.all()
    assert len(finer.cells) == len(all_faces(mesh.is_quadrilateral))
    assert len(outline(finer)) == 2 * len(outline(mesh))


def test_curved_sides_stay_curved(mesh):
    x, y = mesh.points.T
    ring = replace(mesh, points=(10 + y)[:, None] * np.column_stack([np.sin(x / 4), np.cos(x / 4)]))
    finer = meshes.halve(ring, some_cells(mesh, 0.4))
    radii = np.hypot(*finer.points[finer.face_nodes(finer.edges["bottom"])].T)
    assert finer.cell_areas().sum() == pytest.approx(ring.cell_areas().sum(), rel=1e-12)
    assert radii == pytest.approx(10, abs=1e-3)  # the middle of a chord would lie 0.01 inside
