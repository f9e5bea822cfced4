"""The keys of `[sheet_pile_wall]`: each becomes the general key that has a test of its effect."""

import tomllib

import numpy as np
import pytest
import shapely

import fem
from fem.errors import InputError

# Elastic, so that it runs at once. The friction serves the hand method.
QUAY = """
[materials]
fill = { shear_wave_velocity = 150, poisson = 0.3, unit_weight = 18e3, friction_angle = 30 }
sand = { shear_wave_velocity = 200, poisson = 0.3, unit_weight = 18e3, friction_angle = 30 }
rock = { shear_wave_velocity = 400, poisson = 0.3, unit_weight = 21e3 }

[sheet_pile_wall]
crown_level = 2
toe_level = -10
seabed_level = -1
dredge_level = -6
wall = { bending_stiffness = 1e8, axial_stiffness = 4e9, mass = 150 }
wall_joint = { friction_angle = 0 }
tie = { level = 1, length = 14, axial_stiffness = 2e8 }
anchor_wall = { toe_level = -3, bending_stiffness = 5e7, axial_stiffness = 2e9, mass = 100 }
fill = { material = "fill" }
layers = [{ material = "sand", bottom_level = -13 }, { material = "rock", bottom_level = -15 }]
"""


def quay(**changes):
    values = {f"sheet_pile_wall.{key}".replace("__", "."): value for key, value in changes.items()}
    return fem.Model(**tomllib.loads(QUAY)).with_values(values)


def area(model, *names):
    return shapely.union_all([shapely.Polygon(model.regions[name].polygon) for name in names])


@pytest.mark.keys("Model", "sheet_pile_wall")
@pytest.mark.keys("SheetPileWall", "crown_level", "toe_level", "seabed_level", "dredge_level", "dredge_steps")
@pytest.mark.keys("SheetPileWall", "layers", "fill", "front_width", "back_width")
@pytest.mark.keys("LevelLayer", "material", "bottom_level")
@pytest.mark.keys("WallFill", "material")
@pytest.mark.parametrize("steps", [1, 4])
def test_the_drawing_is_filled_and_dredged_in_order(steps):
    layers = [("fill", -3.4), ("sand", -13), ("rock", -15)]
    model = quay(
        dredge_steps=steps,
        front_width=20,
        back_width=30,
        layers=[{"material": name, "bottom_level": level} for name, level in layers],
    ).expanded()
    assert model.edges["wall"] == ((0, 2), (0, -10))
    assert [stage.name for stage in model.stages[2:]] == [f"dredge-{n + 1}" for n in range(steps)]
    assert set(model.stages[1].add) == {"wall", "anchor-wall", "tie", "fill"}
    dug = [area(model, *stage.remove) for stage in model.stages[2:]]
    assert shapely.union_all(dug).equals(shapely.box(-20, -6, 0, -1))
    assert [each.bounds[1] for each in dug] == ([-6] if steps == 1 else [-2.25, -3.4, -4.75, -6])
    made_of = {
        material: area(model, *(name for name, each in model.regions.items() if each.material == material))
        for material in model.materials
    }
    assert made_of["fill"].equals(shapely.box(0, -1, 30, 2) | shapely.box(-20, -3.4, 30, -1))
    assert made_of["sand"].equals(shapely.box(-20, -13, 30, -3.4))


@pytest.mark.keys("SheetPileWall", "wall", "wall_joint", "tie", "anchor_wall")
@pytest.mark.keys(
    "PlateSection", "bending_stiffness", "axial_stiffness", "mass", "plastic_moment", "permeable"
)
@pytest.mark.keys("AnchorWall", "bending_stiffness", "axial_stiffness", "mass", "plastic_moment", "permeable")
@pytest.mark.keys("AnchorWall", "toe_level", "top_level")
@pytest.mark.keys("Tie", "level", "length", "axial_stiffness", "prestress", "capacity")
def test_the_steel_becomes_plates_joints_and_an_anchor():
    wall = {
        "bending_stiffness": 1e8,
        "axial_stiffness": 2e9,
        "mass": 3,
        "plastic_moment": 4e5,
        "permeable": True,
    }
    other = {key: value if key == "permeable" else 2 * value for key, value in wall.items()}
    steel = {"axial_stiffness": 5e8, "prestress": 6e4, "capacity": 7e5}
    model = quay(
        wall=wall,
        anchor_wall={**other, "toe_level": -2, "top_level": 1.5},
        tie={**steel, "level": 0.5, "length": 12},
        wall_joint={"friction_angle": 11},
    ).expanded()
    assert dict(model.plates["wall"]) == {**wall, "along": "wall"}
    assert dict(model.plates["anchor-wall"]) == {**other, "along": "anchor-wall"}
    assert model.edges["anchor-wall"] == ((12, 1.5), (12, -2))
    assert dict(model.anchors["tie"]) == {**steel, "start": (0, 0.5), "end": (12, 0.5), "fixed_end": False}
    assert {joint.along: joint.friction_angle for joint in model.joints.values()} == {
        "wall": 11,
        "anchor-wall": 11,
    }
    assert not quay(tie=None, anchor_wall=None).expanded().anchors


@pytest.mark.keys("SheetPileWall", "tide_level", "residual_level", "bottom", "sides", "highest_frequency")
def test_water_supports_and_cells():
    model = quay(
        tide_level=0, residual_level=0.5, bottom="fixed", sides="roller", highest_frequency=30
    ).expanded()
    assert (model.water.level, model.water.residual_level) == (0, 0.5)
    assert dict(model.supports) == {"bottom": "fixed", "left": "roller", "right": "roller"}
    assert model.mesh.size == pytest.approx(150 / 30 / 5)


@pytest.mark.keys("SheetPileWall", "surcharge")
@pytest.mark.keys("Limits", "wall_moment", "wall_shear", "wall_deflection", "anchor_force")
@pytest.mark.keys("Criterion", "wall_moment", "wall_shear", "wall_deflection", "anchor_force")
def test_limits_judge_the_steel_in_construction_too_and_the_hand_method_stands_beside(tmp_path):
    lift = {"type": "pressure", "on": "apron", "value": -2e4}
    limits = {"wall_moment": "1 kNm/m", "wall_shear": 1e7, "wall_deflection": 1, "anchor_force": "1 kN/m"}
    changes = {
        "mesh.size": 5,
        "limits": limits,
        "stages": [{"name": "unload", "type": "static", "loads": [lift]}],
    }
    ample = dict.fromkeys(limits, 1e7)
    # Each degree lets one more of them through.
    changes["criteria"] = [
        {"name": str(count), **ample, **dict.fromkeys(list(limits)[count:], 1e-6)} for count in range(5)
    ]
    results = fem.run(quay(surcharge=2e4).with_values(changes), tmp_path)
    loaded = results["surcharge"].summary
    assert results["unload"].summary["damage"] == "4"
    judged = results.summary["limits"]
    assert {key: each["met"] for key, each in judged.items()} == dict(
        zip(limits, [False, True, True, False], strict=True)
    )
    for key in ("moment", "shear", "deflection"):
        every = [results[name].summary["plates"]["wall"][key] for name in results.stages[1:]]
        assert judged[f"wall_{key}"]["value"] == max(every) > every[-1]
    assert judged["anchor_force"]["value"] == loaded["anchors"]["tie"]["force"]

    # Rankine's pressures have no moment about the anchor, 1 m down, at the embedment that is reported.
    depth = np.linspace(0, 8 + loaded["rigid"]["embedment"], 100_001)
    net = (2e4 + 18e3 * depth) / 3 - 3 * 18e3 * np.maximum(depth - 8, 0)
    assert np.trapezoid(net * (depth - 1), depth) == pytest.approx(0, abs=100)
    assert loaded["rigid"]["anchor_force"] == pytest.approx(np.trapezoid(net, depth), rel=1e-3)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Along plate anchor-wall" in page
    assert "free earth support" in page


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"toe_level": -5}, "toe_level.*below the ground in front"),
        ({"dredge_level": 0}, "dredge_level.*below the seabed_level"),
        ({"anchor_wall": None}, "anchor_wall: is missing"),
        ({"tie__level": -4}, "tie.level.*from -3 to 2"),
        ({"fill": None}, "fill: is missing"),
        ({"seabed_level": 2}, "fill: has no room"),
        ({"toe_level": -15}, "layers.1.bottom_level"),
        ({"back_width": 14}, "back_width.*tie's length"),
        ({"residual_level": 1}, "needs a tide_level"),
        ({"tide_level": 3}, "above the crown"),
        ({"fill__material": "fil"}, "sheet_pile_wall.fill.material"),
    ],
)
def test_a_drawing_that_cannot_be_built_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        quay(**changes)
