"""Open a window without risk: VTK crashes where OpenGL is missing, so it runs in a child process."""

import dataclasses
import json
import os
import subprocess
import sys
from pathlib import Path

from fem.errors import InputError
from fem.results.viewer.scene import Scene, View

_INSTEAD = "draw to a file with --out picture.png or --out film.gif"


def open_window(view: View) -> None:
    """Show the view with its sliders, until the user closes the window."""
    if view.extent not in (None, "whole"):
        raise InputError("--extent needs --out; in the window, zoom and pan with the mouse")
    Scene(view, animated=False)  # bad input is named here, not in the child
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not has_display and sys.platform not in ("win32", "darwin"):
        raise InputError(f"there is no display to open a window on: {_INSTEAD}")
    request = json.dumps(dataclasses.asdict(view), default=str)
    # -P keeps the current folder, which may hold anything, out of the child's import path.
    words = [sys.executable, "-P", "-m", "fem.results.viewer.rendering"]
    child = subprocess.run(
        words, input=request, capture_output=True, text=True, errors="replace", check=False
    )
    if child.returncode:
        cause = (child.stderr.strip().splitlines() or [f"status {child.returncode}"])[-1]
        raise InputError(f"the window failed; it needs a display with OpenGL ({cause}): {_INSTEAD}")


def _serve_parent() -> None:
    from fem.results.viewer.window import Viewer

    options = json.load(sys.stdin)
    view = View(**options | {"folder": Path(options["folder"])})
    viewer = Viewer(Scene(view, animated=True), off_screen=False, controls=True)
    window = viewer.plotter.render_window
    if not window.SupportsOpenGL():
        sys.exit("OpenGL is not available")
    if window.IsA("vtkEGLRenderWindow") or window.IsA("vtkOSOpenGLRenderWindow"):
        sys.exit("the display cannot be reached")  # VTK fell back on a window that nobody can see
    viewer.plotter.show()


if __name__ == "__main__":
    _serve_parent()
