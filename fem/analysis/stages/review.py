"""The limits of the method, which every stage's result is checked for."""

import numpy as np

from fem.analysis.recording.recorder import Recorder
from fem.analysis.stages.stage_run import StageRun
from fem.solver.response import Response

_LONG_SLIP = 0.1
_LARGE_TILT = 3.0


def review(run: StageRun, response: Response, recorder: Recorder) -> None:
    """Warn where a plate or an anchor yields, pore water cavitates, or displacements are not small."""
    for message in recorder.members.warnings():
        run.warn(message)
    section = response.system.section
    boiled = section.mesh.points[section.layout.pressures(response.vapour.has_boiled) > 0]
    if len(boiled):
        x, y = boiled[np.hypot(*(boiled - boiled.mean(axis=0)).T).argmin()]
        run.summary["cavitated_nodes"] = len(boiled)
        run.warn(
            f"the pore water falls to vacuum and cavitates at {len(boiled)} nodes, round ({x:.4g}, {y:.4g}); "
            "the soil there draws all the strength that suction can give; gas in the water would lessen it"
        )
    lengths = np.bincount(section.joints.joint, response.system.joint_lengths)
    for name, length in zip(section.joint_names, lengths, strict=True):
        slip = recorder.peak.get(("joints", name, "slip"), 0.0)
        if slip > _LONG_SLIP * length:
            run.warn(
                f"joint {name} slips {slip:.3g} m, over {_LONG_SLIP:.0%} of its length; "
                "the geometry is not updated, so the result is rough"
            )
    structure = run.summary.get("structure")
    if structure is None:
        return
    if structure["peak_tilt"] > _LARGE_TILT:
        run.warn(
            f"the structure tilts {structure['peak_tilt']:.3g} degrees, over {_LARGE_TILT:g}; "
            "the geometry is not updated, so overturning is underestimated"
        )
