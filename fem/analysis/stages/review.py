"""The limits of the method, which every stage's result is checked for."""

import numpy as np

from fem.analysis.recording.recorder import Recorder
from fem.analysis.stages.stage_run import StageRun
from fem.constants import CAVITATION_PRESSURE
from fem.solver.response import Response

_LONG_SLIP = 0.1
_LARGE_TILT = 3.0


class SuctionWatch:
    """Follows the lowest pore pressure in the soil."""

    def __init__(self, response: Response) -> None:
        self._response = response
        self._columns = np.flatnonzero(response.unknowns.is_pressure)
        self._first = response.unknowns.nearest(response.start.field)[self._columns]
        self._lowest = (0.0, 0.0, 0)

    def __call__(self, time: float) -> None:
        if len(self._columns):
            pressure = self._first + self._response.movement[self._columns]
            at = int(pressure.argmin())
            self._lowest = min(self._lowest, (float(pressure[at]), time, at))

    def report(self, run: StageRun) -> None:
        """Warn if the water was asked for more suction than it can give."""
        pressure, time, at = self._lowest
        # The joints hold their own water at vacuum exactly, which is no fault.
        if pressure < 1.001 * CAVITATION_PRESSURE:
            marked = self._response.unknowns.spread[:, [self._columns[at]]].toarray().ravel()
            x, y = self._response.system.section.mesh.points[
                self._response.system.layout.pressures(marked).argmax()
            ]
            run.warn(
                f"pore pressure falls to {pressure / 1e3:.0f} kPa at ({x:.4g}, {y:.4g}) at t = {time:.4g} s, "
                "below vacuum; real water would cavitate, so the soil there is too strong"
            )


def review(run: StageRun, response: Response, recorder: Recorder) -> None:
    """Warn where displacements are not small, and where a plate or an anchor yields."""
    for message in recorder.members.warnings():
        run.warn(message)
    section = response.system.section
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
