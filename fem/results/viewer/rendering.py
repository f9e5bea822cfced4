"""Show a view without risk: VTK crashes where OpenGL is missing, so it runs in a child process."""

import dataclasses
import io
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from PIL import Image

from fem.errors import InputError
from fem.results.viewer.scene import Scene, View

_GIF_FRAME_MILLISECONDS = 80
_DOTS_PER_INCH = 100
_INSTEAD = "draw to a file with --out picture.png or --out film.gif"


def open_window(view: View) -> None:
    """Show the view with its sliders, until the user closes the window."""
    Scene(view, animated=False)  # bad input is named here, not in the child
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not has_display and sys.platform not in ("win32", "darwin"):
        raise InputError(f"there is no display to open a window on: {_INSTEAD}")
    child = _run_child(view, None)
    if child.returncode:
        cause = (child.stderr.strip().splitlines() or [f"status {child.returncode}"])[-1]
        raise InputError(f"the window failed; it needs a display with OpenGL ({cause}): {_INSTEAD}")


def save_picture(view: View, path: Path) -> Literal["pyvista", "matplotlib"]:
    """Write a .png of one moment or a .gif of the whole stage, and return which library drew it."""
    if path.suffix.lower() not in (".png", ".gif"):
        raise InputError(f"--out {path}: the name must end in .png or .gif")
    if not path.parent.is_dir():
        raise InputError(f"--out {path}: the folder {path.parent} does not exist")
    if _is_animation(path) and view.time is not None:
        raise InputError("a .gif plays the whole stage: leave out --time, or ask for a .png")
    Scene(view, animated=False)  # bad input is named here, not in the child
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, f"picture{path.suffix}")
        has_opengl = _run_child(view, draft).returncode == 0
        if not has_opengl:
            _save(_matplotlib_pictures(Scene(view, animated=_is_animation(path))), draft)
        path.write_bytes(draft.read_bytes())
    return "pyvista" if has_opengl else "matplotlib"


def _is_animation(path: Path) -> bool:
    return path.suffix.lower() == ".gif"


def _run_child(view: View, path: Path | None) -> subprocess.CompletedProcess[str]:
    request = json.dumps([dataclasses.asdict(view), path], default=str)
    # -P keeps the current folder, which may hold anything, out of the child's import path.
    words = [sys.executable, "-P", "-m", "fem.results.viewer.rendering"]
    return subprocess.run(words, input=request, capture_output=True, text=True, errors="replace", check=False)


def _serve_parent() -> None:
    from fem.results.viewer.window import Viewer

    options, path = json.load(sys.stdin)
    view = View(**options | {"folder": Path(options["folder"])})
    scene = Scene(view, animated=path is None or _is_animation(Path(path)))
    viewer = Viewer(scene, off_screen=path is not None, controls=path is None)
    window = viewer.plotter.render_window
    if not window.SupportsOpenGL():
        sys.exit("OpenGL is not available")
    if path is None:
        if window.IsA("vtkEGLRenderWindow") or window.IsA("vtkOSOpenGLRenderWindow"):
            sys.exit("the display cannot be reached")  # VTK fell back on a window that nobody can see
        viewer.plotter.show()
        return

    def picture(index: int | None) -> Image.Image:
        viewer.show_frame(index)
        return viewer.picture()

    _save(map(picture, scene.sampled), Path(path))


def _matplotlib_pictures(scene: Scene) -> Iterator[Image.Image]:
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    from fem.plotting import font_families
    from fem.results.viewer.drawing import add_colour_bar, draw_field

    stage = scene.stage
    quantity = scene.quantities[scene.field]
    colours = scene.colour_scale(scene.field)
    width, height = scene.picture_size()
    bounds = scene.bounds()
    layout = ConstrainedLayoutEngine(h_pad=0.15, w_pad=0.15, compress=True)
    figure = Figure((width / _DOTS_PER_INCH, height / _DOTS_PER_INCH), _DOTS_PER_INCH, layout=layout)
    axes = figure.add_subplot()
    for count, index in enumerate(scene.sampled):
        axes.clear()
        frame = stage.frame(index)
        painted = draw_field(
            axes, stage.grid, frame, quantity, scale=scene.scale, colours=colours, joint_grid=stage.joint_grid
        )
        axes.set(xlim=bounds[:, 0], ylim=bounds[:, 1])
        axes.set_title(
            scene.caption(index, scene.scale), loc="left", family=font_families(), parse_math=False
        )
        if count == 0:
            add_colour_bar(figure, painted, quantity.title, colours)
        content = io.BytesIO()
        figure.savefig(content, format="png", dpi=_DOTS_PER_INCH)
        figure.set_layout_engine("none")  # later frames keep the first one's layout
        yield Image.open(content).convert("RGB")


def _save(pictures: Iterator[Image.Image], path: Path) -> None:
    first = next(pictures)
    if _is_animation(path):
        first.save(path, save_all=True, append_images=pictures, duration=_GIF_FRAME_MILLISECONDS, loop=0)
    else:
        first.save(path)


if __name__ == "__main__":
    _serve_parent()
