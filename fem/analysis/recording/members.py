"""The record of the plates and anchors in one stage: their history, and their envelopes over it."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from fem.analysis.recording.gauges import Key
from fem.analysis.recording.plate_profile import QUANTITIES, PlateProfile
from fem.arrays import Floats
from fem.mechanics.parts.anchor import AnchorPart, AnchorTrial
from fem.mechanics.parts.part import Regime
from fem.mechanics.parts.plate import PlatePart, PlateTrial
from fem.results.grid import Fields
from fem.results.stage_summary import StageSummary
from fem.solver.response import Response

_IN_THE_HISTORY = ("moment", "shear", "deflection")
_ROWS = [QUANTITIES.index(name) for name in _IN_THE_HISTORY]


class MemberRecord:
    """Reads the plates and anchors at every step. The envelope of a static stage is its end alone.

    Attributes:
        profile: the points along the plates; None if no plate is in place.
        keys: the columns that it adds to the history.
        now: the last reading: the profile's values, then the anchors' forces.
    """

    def __init__(self, response: Response) -> None:
        self._response = response
        parts = response.system.parts
        trials = response.parts.by_name
        plates = [part for part in parts if isinstance(part, PlatePart)]
        self._plates = {part.label: cast(PlateTrial, trials[part.name]) for part in plates}
        self._anchors = {
            part.label: cast(AnchorTrial, trials[part.name]) for part in parts if isinstance(part, AnchorPart)
        }
        self.profile = PlateProfile(response, plates) if plates else None
        owners = self.profile.plate if self.profile else np.zeros(0, dtype=np.int64)
        self._points = len(owners)
        self._starts = np.flatnonzero(np.diff(owners, prepend=-1))
        self.keys: list[Key] = [("plates", name, key) for name in self._plates for key in _IN_THE_HISTORY]
        self.keys += [("anchors", name, "force") for name in self._anchors]
        self.now = np.zeros(len(QUANTITIES) * self._points + len(self._anchors))
        self._least = np.full(len(self.now), np.inf)
        self._most = -self._least

    def read(self, row: Floats) -> None:
        """Fill one row of the history, and widen the envelopes."""
        if not self.keys:
            return
        response = self._response
        state = (response.movement, 1 - response.factors[-1])
        values = [trial.forces(*state) for trial in self._anchors.values()]
        if self.profile:
            beams = np.concatenate([trial.forces(*state) for trial in self._plates.values()])
            values.insert(0, self.profile.values(beams).ravel())
        self.now = np.concatenate(values)
        has_past = response.regime is not Regime.STATIC
        self._least = np.minimum(self._least, self.now) if has_past else self.now
        self._most = np.maximum(self._most, self.now) if has_past else self.now
        row[:] = self._columns(self.now)

    def take_amplitudes(self, real: Floats, imaginary: Floats) -> None:
        """Let two readings of a vibration, a quarter of a period apart, give its amplitudes."""
        self.now = self._most = np.hypot(real, imaginary)
        self._least = -self._most

    def fields(self, with_envelopes: bool = False) -> Fields:
        """The values at the profile's points."""
        assert self.profile
        kinds = {"": self.now} | ({"_min": self._least, "_max": self._most} if with_envelopes else {})
        return {
            name + suffix: np.where(self.profile.is_unknown[row], np.nan, self._along(values)[row])
            for row, name in enumerate(QUANTITIES)
            for suffix, values in kinds.items()
        }

    def summary(self) -> StageSummary:
        """The largest magnitudes along each plate and each anchor's force: at the end, and at their peaks."""
        if not self.keys:
            return {}
        found: dict[str, Any] = {}
        peaks = self._columns(np.maximum(np.abs(self._least), np.abs(self._most)))
        for (kind, name, key), last, peak in zip(self.keys, self._columns(self.now), peaks, strict=True):
            found.setdefault(kind, {}).setdefault(name, {}).update(
                {key: float(last), f"peak_{key}": float(peak)}
            )
        for name, plate in self._plates.items():
            found["plates"][name]["hinge_rotation"] = float(np.degrees(plate.largest_hinge))
        for name, anchor in self._anchors.items():
            found["anchors"][name]["plastic_stretch"] = anchor.yielded
        return cast(StageSummary, found)

    def warnings(self) -> Iterator[str]:
        """For each plate and anchor that has yielded in this stage."""
        for name, plate in self._plates.items():
            if plate.dissipated > 0:
                yield (
                    f"plate {name} reaches its plastic moment, and a hinge has turned "
                    f"{np.degrees(plate.largest_hinge):.3g} degrees; nothing checks that the section can"
                )
        for name, anchor in self._anchors.items():
            if anchor.dissipated > 0:
                yield (
                    f"anchor {name} reaches its capacity, and has stretched {1e3 * anchor.yielded:.3g} mm "
                    "for good; it never breaks here"
                )

    def _along(self, values: Floats) -> Floats:
        return values[: len(QUANTITIES) * self._points].reshape(len(QUANTITIES), self._points)

    def _columns(self, values: Floats) -> Floats:
        forces = values[len(QUANTITIES) * self._points :]
        if not self.profile:
            return forces
        largest = np.maximum.reduceat(np.abs(self._along(values)[_ROWS]), self._starts, axis=1)
        return np.concatenate([largest.T.ravel(), forces])
