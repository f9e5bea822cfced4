"""Hand a dry, elastic, jointed model to OpenSees."""

import json
from pathlib import Path
from typing import Any

import numpy as np

import fem
from benchmarks.peers import PeerRun, call
from fem.constants import GRAVITY
from fem.mechanics.meshing import build_section
from fem.mechanics.section import Section
from fem.model import DynamicStage
from fem.motions import ground_motion
from fem.solver.dynamics.scheme import DEFAULT_ALPHA


def run_opensees(python: Path, model: fem.Model, folder: Path) -> PeerRun:
    """Its answers are the history of the probe `crown` along x, and the last slip of the joint `base`."""
    section, stage = build_section(model), model.stages[-1]
    assert isinstance(stage, DynamicStage) and stage.motion and stage.duration and stage.time_step
    times = np.arange(round(stage.duration / stage.time_step) + 1) * stage.time_step
    problem = {
        **_solids(section),
        **_contacts(section),
        "gravity": GRAVITY,
        "alpha": DEFAULT_ALPHA,
        "time_step": stage.time_step,
        "acceleration": ground_motion(stage.motion).at(times),
        "crown": np.hypot(*(section.mesh.points - model.probes["crown"].at).T).argmin(),
    }
    (folder / "problem.json").write_text(json.dumps(problem, default=lambda value: value.tolist()))
    call([python, Path(__file__).with_name("opensees_script.py")], folder)
    found = json.loads((folder / "answer.json").read_text())
    joints, movement = section.joints, np.array(found["movement"])
    lengths = joints.lengths(joints.face_joint == section.joint_names.index("base"))
    slip = np.average(movement[joints.node_a, 0] - movement[joints.node_b, 0], weights=lengths)
    answers = {"crown": np.array(found["crown"]), "slip": np.array(slip)}
    return PeerRun(found["step"], found["solver"], found["trials"], answers)


def _solids(section: Section) -> dict[str, Any]:
    mesh = section.mesh
    held = np.zeros((len(mesh.points), 2), dtype=int)
    held[mesh.face_nodes(section.supported("roller")), 0] = 1
    held[mesh.face_nodes(section.supported("fixed"))] = 1
    return {
        "points": mesh.points,
        "held": held,
        "cells": mesh.cells[:, :6],
        "cell_material": section.cell_material,
        "materials": [
            (2 * m.rigidity * (1 + m.poisson), m.poisson, m.bulk_density) for m in section.materials
        ],
    }


def _contacts(section: Section) -> dict[str, Any]:
    joints = section.joints
    springs = section.joint_stiffness[joints.joint] * joints.lengths(joints.face_joint >= 0)[:, None]
    friction = [section.joint_specs[joint].static_coefficient for joint in joints.joint]
    rows = zip(
        joints.node_a, joints.node_b, springs[:, 1], springs[:, 0], friction, joints.normals, strict=True
    )
    return {"contacts": [row for row in rows if row[0] != row[1]]}
