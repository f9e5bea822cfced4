"""Writes a stage as it runs, and sums it up. Its memory does not grow with the number of steps."""

from collections.abc import Callable, Mapping
from typing import Any, Self, cast

import numpy as np

from fem.analysis.recording.fields import Fields
from fem.analysis.recording.gauges import Gauges, Key
from fem.analysis.recording.members import MemberRecord
from fem.arrays import Floats
from fem.results.grid import Frame
from fem.results.stage_summary import StageSummary
from fem.results.writing import ResultsWriter
from fem.solver.response import Response

_BATCH = 100
_RECENT = 10
_WITH_PEAKS = ("ax", "ay", "slide", "crown_slide", "tilt", "earth_thrust", "water_thrust")
_LOSSES = ("kinetic", "friction", "impact", "plastic", "damping", "seepage")


class Recorder:
    """The history, frames and last state of one stage.

    Args:
        frames: the most that will be stored.
        shaken: record accelerations too.
        energies: gives the terms of the energy balance, for a stage that keeps one.

    Attributes:
        last, peak: each column's latest value, and its largest magnitude.
        recent: the last few rows of the history.
        energy_scale, energy_gain: the most energy that was ever in motion or lost, and that was ever made.
    """

    def __init__(
        self,
        writer: ResultsWriter,
        name: str,
        response: Response,
        frames: int,
        *,
        shaken: bool = False,
        energies: Callable[[], Mapping[str, float]] = dict,
    ) -> None:
        self.gauges = Gauges(response, shaken, energies)
        self.fields = Fields(response, shaken)
        self.members = MemberRecord(response)
        self._raw = np.zeros((_BATCH, self.gauges.width))
        self._of_members = np.zeros((_BATCH, len(self.members.keys)))
        self._filled = 0
        self.recent = self._columns(0)
        self.last: dict[Key, Any] = {}
        self.peak = dict.fromkeys(self.recent, 0.0)
        self.energy_scale = self.energy_gain = 0.0
        names = [".".join(key) for key in self.recent]
        self._stage = writer.stage(name, self.fields.grid, self.fields.joint_grid, names, frames)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with self._stage:
            if failure is None or not issubclass(failure, OSError):
                self.flush()

    @property
    def energy_error(self) -> float:
        """The largest error of the energy balance, over the most energy that was ever in motion or lost."""
        # Below a millijoule a metre nothing moves, and the ratio would be one of rounding errors.
        return self.peak["energy", "error"] / max(self.energy_scale, 1e-3)

    def row(self, time: float) -> None:
        """Add the present state to the history."""
        self.gauges.read(time, self._raw[self._filled])
        self.members.read(self._of_members[self._filled])
        self._filled += 1
        if self._filled == _BATCH:
            self.flush()

    def frame(self, time: float, frame: Frame | None = None) -> None:
        """Add the present fields to the frames."""
        if self.members.profile:
            self._stage.add_plate_frame(time, self.members.profile.grid, self.members.fields())
        self._stage.add_frame(time, frame or self.fields.frame())

    def finish(self, frame: Frame | None = None) -> None:
        """Write the last state."""
        self.flush()
        if self.members.profile:
            self._stage.write_plates(self.members.profile.grid, self.members.fields(with_envelopes=True))
        self._stage.write_final(frame or self.fields.frame())

    def flush(self) -> None:
        """Write the rows that wait."""
        if not self._filled:
            return
        batch = self._columns(self._filled)
        self._filled = 0
        table: Floats = np.column_stack(list(batch.values()))
        self.recent = {key: np.append(self.recent[key], batch[key])[-_RECENT:] for key in batch}
        self.last = dict(zip(self.recent, table[-1].tolist(), strict=True))
        self.peak = dict(
            zip(
                self.peak,
                np.maximum(list(self.peak.values()), np.abs(table).max(axis=0)).tolist(),
                strict=True,
            )
        )
        if ("energy", "error") in self.recent:
            active = np.sum([batch["energy", name] for name in _LOSSES], axis=0)
            self.energy_scale = max(self.energy_scale, float(active.max()))
            self.energy_gain = max(self.energy_gain, -float(batch["energy", "error"].min()))
        self._stage.add_rows(table)

    def summary(self) -> StageSummary:
        """The last values, with the peaks that matter."""
        return summarised(self.last, self.peak) | self.members.summary()

    def _columns(self, rows: int) -> dict[Key, Floats]:
        of_members = zip(self.members.keys, self._of_members[:rows].T, strict=True)
        return self.gauges.columns(self._raw[:rows]) | dict(of_members)


def summarised(last: Mapping[Key, Any], peak: Mapping[Key, float]) -> StageSummary:
    """The values of a history's columns, nested as the columns are named."""
    nested: dict[str, Any] = {}
    for key, value in last.items():
        if key[0] in ("time", "motion"):
            continue
        owner = nested
        for part in key[:-1]:
            owner = owner.setdefault(part, {})
        if key[-1] not in ("ax", "ay"):
            owner[key[-1]] = value
        if key[-1] in _WITH_PEAKS:
            owner[f"peak_{key[-1]}"] = peak[key]
    return cast(StageSummary, nested)
