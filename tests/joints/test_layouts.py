"""Any layout of regions and joints, split and stuck, carries a uniform stress."""

from itertools import combinations

import numpy as np
import pytest

from fem.verification.running import solved

SHEAR, POISSON = 4e7, 0.3
COLUMNS, ROWS = 4, 3
SQUEEZED = f"""
self_weight = false
materials.soil = {{ shear_modulus = {SHEAR}, poisson = {POISSON}, density = 2000 }}
regions.all = {{ material = "soil", polygon = [[0, 0], [4, 0], [4, 3], [0, 3]] }}
mesh.size = 0.45
supports = {{ left = "roller", bottom = "roller" }}
[[stages]]
name = "load"
type = "static"
loads = [{{ type = "pressure", on = "right", value = 4e4 }}, {{ type = "pressure", on = "top", value = 1e5 }}]
"""


def layout(seed, law):
    """Crooked tiles, some parted from their neighbours, and a bent crack whose two tips are buried."""
    random = np.random.default_rng(seed)
    corners = np.stack(np.meshgrid(range(COLUMNS + 1), range(ROWS + 1), indexing="ij"), axis=-1).astype(float)
    corners[1:-1, :, 0] += random.uniform(-0.25, 0.25, (COLUMNS - 1, ROWS + 1))
    corners[:, 1:-1, 1] += random.uniform(-0.25, 0.25, (COLUMNS + 1, ROWS - 1))
    tiles = {f"tile-{x}-{y}": (x, y) for x in range(COLUMNS) for y in range(ROWS)}
    regions = {
        name: {"material": "soil", "polygon": corners[[x, x + 1, x + 1, x], [y, y, y + 1, y + 1]].tolist()}
        for name, (x, y) in tiles.items()
    }
    parted = {}
    for pair in combinations(tiles, 2):
        if np.abs(np.subtract(*(tiles[name] for name in pair))).sum() == 1 and random.random() < 0.6:
            first, second = random.permutation(pair).tolist()
            parted.setdefault(first, []).append(second)
    joints = {name: {"between": [name, *others], **law} for name, others in parted.items()}
    crack = np.array([[0.5, 0.5], [1.5, 2.5], [3.5, 1.5]]) + random.uniform(-0.15, 0.15, (3, 2))
    return {
        "regions": regions,
        "edges": {"crack": crack.tolist()},
        "joints": joints | {"crack": {"along": "crack", **law}},
        "mesh.cells": ("triangles", "quadrilaterals")[seed % 2],
    }


@pytest.mark.parametrize("seed", range(12))
def test_any_layout_passes_a_patch_test(seed):
    # The springs' own give is the one departure from uniform strain, so they are very stiff.
    law = {"static_friction": 1, "normal_stiffness": 1e14, "shear_stiffness": 3e14}
    with solved(SQUEEZED, layout(seed, law)) as results:
        stage = results["load"]
        frame, points, joints = stage.frame(), stage.grid.points, stage.joint_grid
    stress = np.array([-4e4, -1e5, -1.4e5 * POISSON, 0])
    assert np.abs(frame.cell_data["effective_stress"] - stress).max() < 1e-4 * 1e5
    exact = points * (stress[:2] - stress[2]) / (2 * SHEAR)
    assert np.abs(frame.point_data["displacement"] - exact).max() < 1e-4 * np.abs(exact).max()

    ends, middles = joints.points[joints.cells[:, :2]], joints.cells[:, 2]
    # Where joints meet, their springs form a loop that statics does not settle; so only mid-nodes are exact.
    assert not frame.joint_data["status"][middles].any()
    along = ends[:, 1] - ends[:, 0]
    normals = along[:, ::-1] / np.hypot(*along.T)[:, None]
    assert frame.joint_data["raw_normal_stress"][middles] == pytest.approx(normals**2 @ stress[:2], rel=2e-3)
    shear = 6e4 * np.abs(normals.prod(axis=1))
    assert np.abs(frame.joint_data["raw_shear_stress"][middles]) == pytest.approx(shear, abs=200)


@pytest.mark.parametrize("seed", range(12, 18))
def test_default_springs_hardly_disturb_the_patch(seed):
    with solved(SQUEEZED, layout(seed, {"static_friction": 1})) as results:
        stress = results["load"].frame().cell_data["effective_stress"]
    assert np.abs(stress[:, [0, 1, 3]] - [-4e4, -1e5, 0]).max() < 0.005 * 1e5


@pytest.mark.parametrize("seed", range(18, 24))
def test_joints_that_slide_keep_to_their_law_and_to_equilibrium(seed):
    values = layout(seed, {"static_friction": 0.25})
    values["supports"] = {"left": "roller", "right": "roller", "bottom": "fixed"}
    values["materials.soil.poisson"] = 0.1
    values["stages.load.loads"] = [{"type": "pressure", "on": "top", "value": 1e5}]
    with solved(SQUEEZED, values) as results:
        joints, summary = results["load"].frame().joint_data, results["load"].summary
    strength, shear = -0.25 * joints["raw_normal_stress"], np.abs(joints["raw_shear_stress"])
    sliding = joints["status"] == 1
    assert sliding.any()
    assert (strength > -1).all() and (shear < strength + 1).all()
    assert shear[sliding] == pytest.approx(strength[sliding], abs=1)
    assert (joints["opening"] >= 0).all()
    assert np.abs(joints["raw_normal_stress"][joints["opening"] > 0]).max(initial=0) < 1
    assert summary["reaction"] == pytest.approx([0, 4e5], abs=1)
