"""Results for other programs: frames as a .pvd series, which every ParaView plays, or a state by meshio."""

import contextlib
import io
import tempfile
from pathlib import Path

import numpy as np

from fem.errors import InputError
from fem.results.folder import STAGES, write_file
from fem.results.grid import Frame
from fem.results.meshio_mesh import split_tensors, to_meshio
from fem.results.reading import Results
from fem.results.vtu import vtu_bytes

# By suffix, meshio's formats that keep fields on quadratic cells, and whether they take nine-node ones.
FORMATS = {"xdmf": True, "vtk": True, "med": False, "msh": True}


def export_series(results: Results, stage_name: str | None = None) -> list[Path]:
    """Write `fields.pvd`, and `joints.pvd` if there are joints, into a stage's folder; return their paths.

    A stage without frames gives a series of its last state alone.
    """
    stage = results.stage(stage_name)
    place = f"{STAGES}/{stage.name}"
    grids = {"fields": stage.grid} | ({"joints": stage.joint_grid} if stage.joint_grid else {})
    times = stage.times.tolist() or [0.0]
    for index in range(len(times)):
        frame = stage.frame(index if len(stage.times) else None)
        for kind, grid in grids.items():
            content = vtu_bytes(grid, frame if kind == "fields" else Frame(frame.joint_data), np.float32)
            write_file(results.folder, f"{place}/{_frame_name(kind, index)}", content)
    for kind in grids:
        write_file(results.folder, f"{place}/{kind}.pvd", _collection(kind, times).encode())
    return [stage.folder / f"{kind}.pvd" for kind in grids]


def export_state(results: Results, suffix: str, stage_name: str | None = None) -> Path:
    """Write a stage's last state as `final.SUFFIX` into its folder, and return that path."""
    if suffix not in FORMATS:
        raise InputError(f"the format should be one of pvd, {', '.join(FORMATS)}; got {suffix!r}")
    stage = results.stage(stage_name)
    mesh = to_meshio(stage.grid, stage.frame(), nine_nodes=FORMATS[suffix])
    if suffix in ("vtk", "msh"):
        split_tensors(mesh)
    name = f"final.{suffix}"
    with tempfile.TemporaryDirectory(prefix="quayfem-") as scratch:
        with contextlib.redirect_stderr(io.StringIO()):  # meshio's remarks on the tags that it adds
            mesh.write(Path(scratch, name), "gmsh22" if suffix == "msh" else None)
        for path in Path(scratch).iterdir():  # XDMF has its arrays in a second file
            write_file(results.folder, f"{STAGES}/{stage.name}/{path.name}", path.read_bytes())
    return stage.folder / name


def _frame_name(kind: str, index: int) -> str:
    return f"series/{kind}-{index:05d}.vtu"


def _collection(kind: str, times: list[float]) -> str:
    entries = "".join(
        f'<DataSet timestep="{time!r}" part="0" file="{_frame_name(kind, index)}"/>\n'
        for index, time in enumerate(times)
    )
    opening = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n'
    return f"{opening}{entries}</Collection>\n</VTKFile>\n"
