"""What the report's tables and figures say, against statics and the inputs."""

import itertools
import json

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import fem
from fem.constants import GRAVITY
from fem.model.examples import example_files
from fem.plotting import styled
from fem.results.engineering import with_unit
from fem.results.inputs import Inputs
from fem.results.report.crown_figure import crown_plates
from fem.results.report.front_page import key_results
from fem.results.report.history_figures import time_axis
from fem.results.report.input_tables import appendix, property_tables
from fem.results.report.pressure_figures import pressure_plates, resultant, structure_faces
from fem.results.report.profile_figures import profile_plates
from fem.results.report.section_figure import section_plate
from fem.results.verdict import reported_stages


def sketch_of(results):
    return json.loads((results.folder / "section.json").read_bytes())


@pytest.mark.parametrize(
    ("place", "value", "unit", "printed"),
    [
        ("materials.a.shear_modulus", 7.9e7, "Pa", "79 MPa"),
        ("materials.a.young_modulus", 2.5e10, "Pa", "25 GPa"),
        ("materials.a.cohesion", 0.0, "Pa", "0 kPa"),
        ("materials.a.unit_weight", 18500.0, "N/m3", "18.5 kN/m³"),
        ("materials.a.permeability", 2.8e-4, "m/s", "2.8×10⁻⁴ m/s"),
        ("materials.a.damping", 0.03, "", "3 %"),
        ("stages.a.motion.peak", 0.3 * GRAVITY, "m/s2", "0.3 g"),
        ("stages.a.duration", 30 * 86400.0, "s", "30 days"),
        ("stages.a.loads.0.force", [1e5, -2.5e5], "N/m", "100, -250 kN/m"),
        ("stages.a.loads.0.history", [[0.0, 0.0], [86400e3, 1.0]], "s", "(0, 0), (86400000, 1) (SI)"),
        ("limits.crown_slide", 0.3, "m", "300 mm"),
        ("limits.crown_over_height", 0.015, "", "1.5 %"),
        ("probes.a.at", [512345.678, -10.0], "m", "512345.678, -10 m"),
        ("stages.a.motion.seed", 123456789, "", "123456789"),
    ],
)
def test_values_are_written_as_engineers_write_them(place, value, unit, printed):
    table, _, key = place.rpartition(".")
    assert with_unit(table, key, value, unit) == printed


def test_the_tables_take_keys_that_they_have_never_met():
    rows = [("a", "future_pressure", 2e3, "Pa", True), ("b.1", "future_pressure", 5e4, "Pa", False)]
    rows += [("a", "nobody_states", 1.0, "", False)]
    fields = ("table", "key", "value", "unit", "stated")
    inputs = Inputs(dict(zip(fields, (f"materials.{name}", *rest), strict=True)) for name, *rest in rows)
    chosen = {"materials.a.shear_modulus": 4e7}
    (table,) = property_tables(inputs, chosen)
    assert table.names == ["a", "b.1"]
    assert table.rows == [
        ("future pressure", "kPa", [("2", "stated"), ("50", "default")]),
        ("shear modulus", "MPa", [("40", "chosen"), ("", "stated")]),
    ]
    assert ("nobody_states", ("1", "default")) in appendix(inputs, chosen)["materials.a"]


def test_the_pressure_diagrams_balance_the_wall(block):
    """With a smooth back, the base takes the whole weight, and the moment of the thrust."""
    values = {
        "regions.fill": {"material": "rock", "polygon": [[6, 0], [8, 0], [8, 2], [6, 2]]},
        "joints.back": {"between": ["block", "fill"], "static_friction": 0},
        "joints.base.static_friction": 2,
        "supports.right": "roller",
        "mesh.size": 0.7,
        "stages": [{"name": "gravity", "type": "static"}],
    }
    results = fem.run(fem.load_model(block, values), report=False)
    stage = results["gravity"]
    base, back = structure_faces(stage.joint_grid, sketch_of(results))
    pressure = -stage.frame().joint_data["normal_stress"]
    under = resultant(stage.joint_grid, base, pressure, 0)
    behind = resultant(stage.joint_grid, back, pressure, 1)
    weight = 2300 * GRAVITY * 6 * 2
    assert under.force == approx(weight, rel=1e-3)
    assert behind.force == approx(stage.summary["structure"]["earth_thrust"], rel=1e-3)
    assert behind.force > 1e3
    assert weight * (3 - under.at) == approx(behind.force * behind.at, rel=0.02)
    (plate,) = pressure_plates(stage, sketch_of(results))
    assert f"sums to {weight / 1e3:.0f} kN/m, {3 - under.at:.2f} m seaward" in plate.caption


def test_the_crowns_history_adds_up_the_stages(block):
    first, quake = fem.load_model(block).stages
    stages = [first, quake, quake.model_copy(update={"name": "again"})]
    results = fem.run(
        fem.load_model(block, {"stages": stages, "limits": {"crown_slide": 1, "crown_over_height": "2 %"}}),
        report=False,
    )
    (plate,) = crown_plates(results, sketch_of(results))
    history, limit = plate.figure.axes[0].lines
    assert history.get_ydata()[-1] == approx(1e3 * results.summary["movement"]["crown_slide"])
    assert history.get_ydata()[-1] == approx(
        2e3 * results["quake"].summary["structure"]["crown_slide"], rel=0.1
    )
    assert limit.get_ydata()[0] == approx(-40)


def test_the_liquefied_depth_is_shaded_down_to_where_the_curves_cross(block):
    model = fem.load_model(example_files()["seabed"], {"materials.sand.fluid_bulk_modulus": "1 MPa"})
    results = fem.run(model, report=False)
    axes = list(profile_plates(results["wave"], sketch_of(results)))[-1].figure.axes[0]
    depth = axes.patches[0].get_height()
    overburden, wave = (np.interp(depth, line.get_ydata(), line.get_xdata()) for line in axes.lines)
    assert depth > 0.1
    assert overburden == approx(910 * GRAVITY * depth / 1e3)
    assert wave == approx(overburden, rel=0.01)


def test_the_labels_of_crowded_probes_do_not_overprint(block):
    sketch = sketch_of(fem.run(fem.load_model(block, {"stages.quake": None}), report=False))
    sketch["probes"] = {f"gauge number {n}": [3 + 0.05 * (n % 3), 2 - 0.02 * n] for n in range(10)}
    with styled():
        axes = section_plate(sketch).figure.axes[-1]
        axes.figure.draw_without_rendering()
        boxes = [text.get_bbox_patch().get_window_extent() for text in axes.texts]
    assert len(boxes) == 10
    assert not any(first.overlaps(second) for first, second in itertools.combinations(boxes, 2))


def test_construction_that_the_limits_judge_is_reported():
    stages = {name: {} for name in ("ground", "wall", "dredging", "safety")}
    summary = {"stages": stages, "construction": ["ground", "wall", "dredging"]}
    assert reported_stages(summary | {"since": "wall"}) == ["dredging", "safety"]
    assert reported_stages(summary | {"since": "dredging"}) == ["safety"]


def test_a_long_stage_is_timed_in_days():
    axes = Figure().add_subplot()
    time_axis(axes, 100 * 86400.0, 1.0, "Time")
    assert axes.get_xlabel() == "Time (days)"
    assert (axes.get_xticks()[-1], axes.get_xticklabels()[-1].get_text()) == (100 * 86400, "100")


def test_the_first_page_says_how_many_results_it_leaves_out():
    lines = key_results(
        {"stages": {f"check-{n}": {"safety_factor": 1.5} for n in range(20)}, "construction": []}
    )
    assert lines[0] == ("safety factor (check-0)", "1.500", "")
    assert lines[-1].label == f"and {20 - len(lines[:-1])} more, under Results"
