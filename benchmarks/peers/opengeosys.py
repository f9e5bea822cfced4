"""Hand a seabed under a standing wave to OpenGeoSys."""

import contextlib
import math
import re
import statistics
from pathlib import Path

import jinja2
import meshio
import numpy as np

import fem
from benchmarks.peers import PeerRun, call
from fem.constants import GRAVITY
from fem.errors import AnalysisError
from fem.mechanics.meshing import build_section
from fem.mechanics.section import Section
from fem.model import ConsolidationStage, WaveLoad
from fem.waves.linear import bed_pressure, wave_number

_SOLVERS = {"SparseLU": "NONE", "BiCGSTAB": "ILUT", "GMRES": "ILUT"}
_TRIAL_STEPS, _TRIAL_SECONDS = 3, 30


def run_opengeosys(python: Path, model: fem.Model, folder: Path) -> PeerRun:
    """Its answers are the last pore pressure and displacement at every node."""
    section, stage = build_section(model), model.stages[-1]
    assert isinstance(stage, ConsolidationStage) and stage.time_step
    _write_meshes(section, folder)

    def step_time(solver: str, steps: int, timeout: float | None = None) -> float:
        (folder / "seabed.prj").write_text(_project(section, stage, solver, steps))
        log = call([python.with_name("ogs"), "seabed.prj"], folder, timeout)
        return statistics.mean(map(float, re.findall(r"Time step #\d+ took (\S+) s", log)))

    trials = {}
    for solver in _SOLVERS:
        with contextlib.suppress(AnalysisError):  # an iterative solver may not converge
            trials[solver] = step_time(solver, _TRIAL_STEPS, _TRIAL_SECONDS)
    solver = min(trials, key=trials.__getitem__, default="SparseLU")
    steps = round(stage.duration / stage.time_step)
    step = step_time(solver, steps)
    last = meshio.read(folder / f"step_{steps}.vtu").point_data
    answers = {"pore_pressure": last["pressure_interpolated"].ravel(), "displacement": last["displacement"]}
    return PeerRun(step, solver, trials, answers)


def _write_meshes(section: Section, folder: Path) -> None:
    mesh = section.mesh
    points = np.pad(mesh.points, [(0, 0), (0, 1)])
    meshio.write(folder / "bed.vtu", meshio.Mesh(points, [("triangle6", mesh.cells[:, :6])]))
    for name in ("left", "right", "bottom", "top"):
        nodes, lines = np.unique(mesh.face_nodes(mesh.edges[name]), return_inverse=True)
        edge = meshio.Mesh(
            points[nodes],
            [("line3", lines.reshape(-1, 3))],
            point_data={"bulk_node_ids": nodes.astype(np.uint64)},
            cell_data={"bulk_element_ids": [mesh.edges[name][:, 0].astype(np.uint64)]},
        )
        meshio.write(folder / f"{name}.vtu", edge)


def _project(section: Section, stage: ConsolidationStage, solver: str, steps: int) -> str:
    wave = stage.loads[0]
    assert isinstance(wave, WaveLoad) and wave.standing
    peak = bed_pressure(wave.height, wave.period, wave.depth, section.water_density)
    template = Path(__file__).with_name("opengeosys.prj").read_text()
    return jinja2.Template(template, undefined=jinja2.StrictUndefined).render(
        soil=section.materials[0],
        water_density=section.water_density,
        gravity=GRAVITY,
        pressure=f"{peak} * cos({wave_number(wave.period, wave.depth)} * x)"
        f" * cos({2 * math.pi / wave.period} * t)",
        time_step=stage.time_step,
        steps=steps,
        solver=solver,
        preconditioner=_SOLVERS[solver],
    )
