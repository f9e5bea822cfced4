import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from fem.errors import InputError
from fem.results.reading import open_results
from fem.results.viewer import geometry
from fem.results.viewer.drawing import draw_field
from fem.results.viewer.picture import save_picture
from fem.results.viewer.quantities import quantities
from fem.results.viewer.rendering import open_window
from fem.results.viewer.scene import Scene, View


@pytest.fixture(scope="session")
def opengl():
    probe = "import pyvista; assert pyvista.Plotter(off_screen=True).render_window.SupportsOpenGL()"
    if subprocess.run([sys.executable, "-c", probe], capture_output=True).returncode:
        pytest.skip("there is no OpenGL here; on Debian, install libosmesa6")


def drag(viewer, name, share):
    """Press the mouse on a slider's knob, and let go at a share of its length."""
    slider, mouse = viewer.sliders[name].GetRepresentation(), viewer.plotter.iren.interactor
    start, end = (
        np.multiply(point.GetValue()[:2], viewer.plotter.window_size)
        for point in (slider.GetPoint1Coordinate(), slider.GetPoint2Coordinate())
    )
    now = (slider.GetValue() - slider.GetMinimumValue()) / (
        slider.GetMaximumValue() - slider.GetMinimumValue()
    )
    knob = 0.1 + 0.8 * now  # it stops short of the end caps
    for event, place in ("LeftButtonPress", knob), ("MouseMove", share), ("LeftButtonRelease", share):
        mouse.SetEventPosition(*map(int, start + place * (end - start)))
        mouse.InvokeEvent(f"{event}Event")
    return np.array(viewer.picture())[50:-110]  # without the caption and the sliders


@pytest.mark.usefixtures("opengl")
def test_the_sliders_change_the_picture(folder):
    from fem.results.viewer.window import Viewer

    viewer = Viewer(Scene(View(folder), animated=True), off_screen=True, controls=True)
    viewer.plotter.show(auto_close=False)
    last = drag(viewer, "time", 1.0)
    assert (drag(viewer, "time", 0.5) != last).mean() > 0.01
    assert viewer.index == 2
    np.testing.assert_array_equal(drag(viewer, "time", 1.0), last)
    assert (drag(viewer, "scale", 0.0) != last).any()
    assert viewer.scale == 0
    for share, field in (0.5, "effective_stress.yy"), (1.0, "joints.status"), (0.0, "displacement"):
        shown = drag(viewer, "field", share)
        assert viewer.field.split(".")[0] == field.split(".")[0]
        assert (shown != last).any()
    viewer.plotter.close()


@pytest.mark.parametrize(("name", "frames"), [("picture.png", 1), ("film.gif", 5)])
def test_a_picture_and_a_film_are_drawn(folder, tmp_path, name, frames):
    save_picture(View(folder, field="excess_pore_pressure"), tmp_path / name)
    with Image.open(tmp_path / name) as picture:
        assert picture.n_frames == frames
        assert np.ptp(np.array(picture.convert("RGB")), axis=2).mean() > 2  # it is in colour


def test_a_range_and_an_extent_set_what_is_drawn(folder, tmp_path, quayfem):
    """The made-up stress is 20 kPa times (y - 12), so it passes -300 kPa at y = -3."""

    def share_in_the_darkest_band(*extent):
        words = ["--field", "effective_stress.yy", "--scale", 0, "--range", -300, -299, "--extent", *extent]
        assert quayfem("view", folder, *words, "--out", tmp_path / "a.png")[0] == 0
        with Image.open(tmp_path / "a.png") as picture:
            column = np.array(picture)[:, picture.width // 2 + 40].sum(axis=1)
        panel = column[60 : len(column) - 210]  # between the title and the axis
        return (panel < 100).mean()

    assert share_in_the_darkest_band(-10, 10, -7, -1) == pytest.approx(4 / 6, abs=0.04)
    assert share_in_the_darkest_band(-10, 10, -4, -1) == pytest.approx(1 / 3, abs=0.04)


def test_a_window_that_crashes_names_the_way_out(folder, monkeypatch):
    monkeypatch.setenv("DISPLAY", "any")
    monkeypatch.setattr(subprocess, "run", lambda words, **_: subprocess.CompletedProcess(words, -11, "", ""))
    with pytest.raises(InputError, match=r"status -11.*--out"):
        open_window(View(folder))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_no_display_names_the_way_out(folder, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    with pytest.raises(InputError, match=r"no display.*--out"):
        open_window(View(folder))


@pytest.mark.parametrize(
    ("options", "name", "message"),
    [
        ({"field": "stress"}, "a.png", "effective_stress.xx"),
        ({"scale": float("nan")}, "a.png", "--scale"),
        ({"time": 7.0}, "a.png", "0 to 2"),
        ({"time": 1.0}, "a.gif", "whole stage"),
        ({"limits": (3, 3)}, "a.png", "LOW HIGH"),
        ({"limits": (0, float("inf"))}, "a.png", "LOW HIGH"),
        ({"limits": (0, 1), "field": "joints.status"}, "a.png", "named states"),
        ({"extent": (0, 10, 5, -5)}, "a.png", "LEFT RIGHT BOTTOM TOP"),
        ({"extent": (100, 110, -5, 5)}, "a.png", "x = -20 to 30 m"),
        ({}, "a.jpg", ".png or .gif"),
        ({}, "missing/a.png", "does not exist"),
    ],
)
def test_bad_requests_are_refused(folder, tmp_path, options, name, message):
    with pytest.raises(InputError, match=message):
        save_picture(View(folder, **options), tmp_path / name)


def test_quantities_are_in_the_units_of_their_titles(folder):
    frame = open_results(folder).stage().frame()
    found = quantities(frame)
    assert (found["joints.slip"].title, found["joints.slip"].values(frame)[0]) == ("Joint slip (mm)", -50)
    stress = found["effective_stress.yy"]
    assert stress.title == "Effective stress yy (kPa)"
    np.testing.assert_allclose(stress.values(frame), frame.cell_data["effective_stress"][:, 1] / 1000)
    colours = found["excess_pore_pressure"].colour_scale([frame])
    assert colours.low == -colours.high == pytest.approx(-10, rel=0.01)


def test_triangles_cover_the_section_and_the_outline_bounds_it(folder):
    grid = open_results(folder).stage().grid
    corners = grid.points[geometry.triangles(grid)[0]]
    areas = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2
    assert areas.min() > 0
    assert areas.sum() == pytest.approx(50 * 8 + 8 * 12)
    sides = np.diff(grid.points[geometry.outline(grid)], axis=1)
    assert np.linalg.norm(sides, axis=2).sum() == pytest.approx(2 * (50 + 8) + 2 * (8 + 12))


def test_every_quantity_draws_in_true_proportions(folder):
    stage = open_results(folder).stage()
    frame = stage.frame(0)  # at rest, where ranges are empty
    for quantity in quantities(frame).values():
        axes = Figure().add_subplot()
        painted = draw_field(axes, stage.grid, frame, quantity, scale=10, joint_grid=stage.joint_grid)
        assert painted.norm.vmin < painted.norm.vmax
        assert axes.get_aspect() == 1
        assert np.ptp(axes.get_xlim()) >= 50
