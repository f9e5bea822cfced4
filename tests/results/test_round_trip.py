import csv
import json
import subprocess
import sys

import meshio
import numpy as np
import pytest
import pyvista

from fem.cli.commands import export
from fem.errors import InputError
from fem.results.reading import open_results
from fem.results.writing import Frame, ResultsWriter

AWKWARD = ["=1+1", " @x", "-2", "'quoted", 'a "b", c', "x;=y", "岸壁.天端", "two\nlines", "1e3", "#1"]


def test_frames_history_and_last_state_read_back(folder, sample):
    results = open_results(folder)
    stage = results["quake"]
    assert (results.complete, results.stages, stage.summary) == (True, ["quake"], {"steps": 4})
    assert stage.times.tolist() == stage.history["time"].tolist() == [0, 0.125, 0.25, 0.375]
    assert stage.history["probes.crown.ux"].tolist() == [0, 1, 4, 9]
    for index in range(4):
        sample.assert_frame(stage.frame(index), index)
    sample.assert_frame(stage.frame(), 3, np.float64)
    np.testing.assert_equal(vars(stage.grid), vars(sample.grid))
    np.testing.assert_equal(vars(stage.joint_grid), vars(sample.joint_grid))


def test_a_stage_may_hold_only_its_last_state(tmp_path, sample):
    with ResultsWriter(tmp_path) as writer, writer.stage("rest", sample.grid, None, ["time"], 0) as stage:
        stage.write_final(Frame(sample.frame(0).point_data))
    stage = open_results(tmp_path).stage()
    np.testing.assert_equal(vars(stage.grid), vars(sample.grid))
    assert (len(stage.times), len(stage.history["time"]), stage.joint_grid) == (0, 0, None)
    with pytest.raises(InputError, match="no joints"):
        stage.joints()
    with pytest.raises(InputError, match="no frames"):
        stage.mesh(0.0)


@pytest.mark.parametrize("kind", ["fields", "joints"])
def test_vtk_reads_what_our_meshes_hold(folder, kind):
    stage = open_results(folder)["quake"]
    mesh_at = stage.mesh if kind == "fields" else stage.joints
    export.command(folder)
    frames = pyvista.get_reader(stage.folder / f"{kind}.vtkhdf")
    frames.reader.SetStep(2)
    series = pyvista.get_reader(stage.folder / f"{kind}.pvd")
    series.set_active_time_value(0.25)
    final = pyvista.read(stage.folder / ("final.vtu" if kind == "fields" else "joints.vtu"))
    for theirs, ours in (frames.read(), mesh_at(0.26)), (series.read()[0], mesh_at(0.26)), (final, mesh_at()):
        for name in ("points", "cells", "celltypes"):
            np.testing.assert_array_equal(getattr(theirs, name), getattr(ours, name))
        np.testing.assert_equal(dict(theirs.point_data), dict(ours.point_data))
        np.testing.assert_equal(dict(theirs.cell_data), dict(ours.cell_data))
    assert frames.reader.GetNumberOfSteps() == len(series.time_values) == 4


def test_vectors_and_tensors_take_vtk_shapes(folder, sample):
    mesh, sent = open_results(folder).mesh(), sample.frame(3)
    assert mesh.area == pytest.approx(6)
    np.testing.assert_array_equal(mesh["displacement"].T, [*sent.point_data["displacement"].T, np.zeros(12)])
    np.testing.assert_array_equal(mesh["effective_stress"][:, :4], sent.cell_data["effective_stress"])
    path = folder / "stages/quake/final.vtu"
    for found in mesh, pyvista.read(path):
        assert found.GetCellData().GetArray("effective_stress").GetComponentName(3) == "xy"
    np.testing.assert_array_equal(meshio.read(path).point_data["displacement"], mesh["displacement"])


def test_plain_reading_and_writing_leave_vtk_unloaded(folder):
    code = (
        "import sys, fem.results.writing, fem.results.viewer.drawing;"
        "from fem.results.reading import open_results;"
        "stage = open_results(sys.argv[1]).stage(); stage.grid, stage.frame(), stage.frame(0);"
        "assert not {'pyvista', 'vtkmodules'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, folder], check=True)


def test_awkward_names_stay_text_and_read_back(tmp_path, sample):
    with ResultsWriter(tmp_path) as writer, writer.stage("地震 1", sample.grid, None, AWKWARD, 0) as stage:
        stage.add_rows(np.ones((1, len(AWKWARD))))
        writer.write_table("stages/地震 1/rigid.csv", {"name": AWKWARD, "p": np.arange(10) * (1 - 2j)})
    stage = open_results(tmp_path)["地震 1"]
    assert list(stage.history) == stage.table("rigid")["name"].tolist() == AWKWARD
    assert stage.table("rigid")["p.im"][3] == -6
    text = (stage.folder / "history.csv").read_text(encoding="utf-8")
    assert text.startswith("\ufeff")
    assert not any(
        cell.strip()[0] in "=+-@" for cell in next(csv.reader([text[1:].split("two")[0] + '"']))[:-1]
    )


def test_summary_is_strict_json(tmp_path):
    with ResultsWriter(tmp_path) as writer:
        writer.summary.update(a=np.float32(0.5), b=np.array([1 + 2j]), c={"d": np.nan}, e=np.True_)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert "c.d" in summary.pop("warnings")[0]
    assert summary == {"format": 1, "complete": False, "a": 0.5, "b": [[1, 2]], "c": {"d": None}, "e": True}


def test_wrong_requests_say_what_there_is(folder):
    results = open_results(folder)
    stage = results["quake"]
    assert "slip" not in stage.history
    for request, message in [
        (lambda: results["quack"], "it has: quake$"),
        (lambda: stage.history["ux"], "time, probes.crown.ux"),
        (lambda: stage.table("rigid"), "it has: history"),
        (lambda: stage.mesh(9.0), "0 to 0.375"),
        (lambda: stage.frame(4), "has 4 frames"),
        (lambda: open_results(folder.parent), "not a results folder"),
    ]:
        with pytest.raises(InputError, match=message):
            request()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("summary.json", '{"format": 2}', r"format 2.*upgrade"),
        ("summary.json", '{"form', "damaged"),
        ("stages/quake/fields.vtkhdf", "x", "damaged"),
        ("stages/quake/final.vtu", "<VTKFile/>", "damaged"),
    ],
)
def test_newer_or_damaged_files_are_refused(folder, name, content, message):
    (folder / name).write_text(content)
    with pytest.raises(InputError, match=message):
        open_results(folder).mesh()


def test_the_notebook_view_escapes_names(tmp_path):
    with ResultsWriter(tmp_path) as writer:
        writer.summary.update(
            title="<script>", warnings=["<script>"], stages={"a": {"<script>": {"x": 0.25}}}
        )
    page = open_results(tmp_path)._repr_html_()
    assert page.count("&lt;script&gt;") == 3
    assert "not complete" in page


def test_frames_that_do_not_fit_are_refused(tmp_path, sample):
    with ResultsWriter(tmp_path) as writer, sample.open_stage(writer, frames=2) as stage:
        sample.step(stage, 0)
        with pytest.raises(ValueError, match="fields of the first"):
            stage.add_frame(1.0, Frame({}))
        sample.step(stage, 1)
        with pytest.raises(ValueError, match="room for 2"):
            sample.step(stage, 2)
    sample.assert_frame(open_results(tmp_path).stage().frame(), 1)
