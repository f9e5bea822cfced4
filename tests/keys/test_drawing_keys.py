"""A section from CAD in a model: its keys, its names, and its file in a run and in a study."""

import json

import ezdxf
import numpy as np
import pytest
import shapely
from pytest import approx

import fem
from fem.analysis.solved import file_checksum, section_checksum
from fem.constants import GRAVITY
from fem.studies.case_runner import CaseRunner
from fem.studies.task import Task, packed

GROUND = [(-2, -1), (8, -1), (8, 0), (-2, 0)]
BLOCK = [(0, 0), (6, 0), (6, 2), (0, 2)]
CELL = [(1, 0.5), (5, 0.5), (5, 1.5), (1, 1.5)]
MODEL = """
drawing.file = "berth.dxf"
materials.concrete = { shear_modulus = "10 GPa", poisson = 0.2, density = 2000 }
regions = { ground = { material = "concrete" }, block = { material = "concrete" } }
joints.base = { between = ["block", "ground"], static_friction = 0.5 }
structure.region = "block"
mesh.size = 2
supports.bottom = "fixed"
stages = [{ name = "gravity", type = "static" }, { name = "place", type = "static", add = ["block"] }]
"""


@pytest.fixture
def drawn(tmp_path):
    """Draws the ground and these lines by layer, in millimetres, and loads the model beside them."""

    def draw_and_load(lines, changes=None):
        document = ezdxf.new(units=ezdxf.units.MM)
        for layer, points in [("ground", closed(GROUND)), *lines]:
            document.modelspace().add_lwpolyline(np.multiply(points, 1000), dxfattribs={"layer": layer})
        document.saveas(tmp_path / "berth.dxf")
        (tmp_path / "berth.toml").write_text(MODEL)
        return fem.load_model(tmp_path / "berth.toml", changes)

    return draw_and_load


def closed(corners):
    return [*corners, corners[0]]


def bounds(model, region):
    return shapely.Polygon(model.expanded().regions[region].polygon).bounds


@pytest.mark.keys("Model", "drawing")
@pytest.mark.keys("Drawing", "file")
def test_a_drawn_section_weighs_what_is_drawn_and_its_results_need_no_drawing(drawn, tmp_path):
    model = drawn([("block", [*BLOCK, (0, 0.002)]), ("deck", [(0, 2), (3, 2)])])
    load = {"type": "pressure", "on": "deck", "value": 1e4}
    results = fem.run(model.with_values({"stages.place.loads": [load]}), tmp_path / "out", report=False)
    assert results["place"].summary["joints"]["base"]["normal_force"] == approx(12 * 2000 * GRAVITY + 3e4)
    assert "berth.dxf: a gap was closed: 2 mm at (0, 0)" in results.summary["warnings"]
    assert results.summary["inputs"][str(tmp_path / "berth.dxf")] == file_checksum(tmp_path / "berth.dxf")
    (tmp_path / "berth.dxf").unlink()
    assert bounds(fem.load_model(tmp_path / "out" / "model.toml"), "block") == (0, 0, 6, 2)


@pytest.mark.keys("Drawing", "unit", "origin", "mirror")
@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"unit": "cm"}, (0, 0, 60, 20)),
        ({"origin": [1, "500 mm"]}, (-1, -0.5, 5, 1.5)),
        ({"origin": [1, 0], "mirror": True}, (-5, 0, 1, 2)),
    ],
)
def test_a_drawing_is_scaled_moved_and_turned(drawn, keys, expected):
    model = drawn([("block", closed(BLOCK))], {f"drawing.{key}": value for key, value in keys.items()})
    assert bounds(model, "block") == approx(expected)


@pytest.mark.keys("Drawing", "gap")
def test_only_gaps_up_to_the_stated_one_are_closed(drawn):
    lines = [("block", [*BLOCK, (0, 0.02)])]
    with pytest.raises(fem.InputError, match=r"drawing.file: berth.dxf: .* on layer 'block' is open"):
        drawn(lines)
    assert bounds(drawn(lines, {"drawing.gap": "30 mm"}), "block") == (0, 0, 6, 2)


@pytest.mark.keys("Drawing", "ignore")
def test_each_outline_needs_a_material_or_to_be_ignored_and_each_region_an_outline(drawn):
    lines = [("block", closed(BLOCK)), ("ship", closed(np.add(BLOCK, (-9, 1))))]
    with pytest.raises(fem.InputError, match=r"regions.ship: is missing.*\(-9, 1\)"):
        drawn(lines)
    assert list(drawn(lines, {"drawing.ignore": ["ship"]}).expanded().regions) == ["ground", "block"]
    with pytest.raises(fem.InputError, match=r"regions.block: .*did you mean 'Block'"):
        drawn([("Block", closed(BLOCK))])


def test_the_name_of_a_layer_stands_for_all_its_pieces(drawn, tmp_path):
    probe = {"probes.foot": {"at": [6, 0], "region": "block"}}
    model = drawn([("block", closed(BLOCK)), ("block", closed(CELL))], probe)
    assert model.expanded().stages[1].add == ("block-sea", "block-land")
    assert model.expanded().probes["foot"].region == "block-land"
    summary = fem.run(model, tmp_path / "out", report=False)["place"].summary
    assert summary["joints"]["base"]["normal_force"] == approx(8 * 2000 * GRAVITY)


def test_blocks_apart_on_one_layer_each_get_the_joint(drawn):
    pair = [("block", closed([(x, 0), (x + 2, 0), (x + 2, 2), (x, 2)])) for x in (0, 4)]
    joints = drawn(pair).expanded().joints
    assert {name: joint.between for name, joint in joints.items()} == {
        "base-sea": ("block-sea", "ground"),
        "base-land": ("block-land", "ground"),
    }


def test_a_case_takes_its_drawing_along_and_a_changed_drawing_is_another_section(drawn, tmp_path):
    first = drawn([("block", closed(BLOCK))])
    task = Task.of(first, packed)
    second = drawn([("block", closed(np.multiply(BLOCK, (1, 2))))])
    assert Task.of(second, packed).digest != task.digest
    assert section_checksum(second.expanded()) != section_checksum(first.expanded())
    (tmp_path / "berth.dxf").unlink()
    assert CaseRunner().run(task)["stages"]["place"]["weight"] == approx(22 * 2000 * GRAVITY)


def test_the_mesh_command_describes_a_drawing_or_says_where_it_is_open(drawn, tmp_path, quayfem):
    drawn([("block", [*BLOCK, (0, 0.02)]), ("deck", [(0, 2), (3, 2)])], {"drawing.gap": "30 mm"})
    path = str(tmp_path / "berth.dxf")
    status, _, message = quayfem("mesh", path)
    assert status == 2
    assert "'block' is open at (0, 0" in message
    found = json.loads(quayfem("mesh", path, "--gap", "30 mm", "--json")[1])
    assert (found["areas"], found["lengths"]) == ({"block": 12, "ground": 10}, {"deck": 3})
    assert found["gaps"] == [{"width": approx(0.02), "at": [0, 0]}]
    text = quayfem("mesh", path, "--gap", "0.03", "--ignore", "deck")[1]
    assert "region block: 12 m2" in text
    assert "deck" not in text
