"""A strong-motion record as it was read: its components, in SI units."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.motions.directions import is_downward, is_horizontal, is_vertical

MAX_SAMPLES = 10_000_000
_NUMBERED_BY_COLUMN = ("CWB", "plain text")  # Stored models name these files' columns by number.


@dataclass(frozen=True, eq=False)
class Component:
    """One direction of a record: `acceleration` in m/s2 at `times` in s, which start at zero.

    `time_step` is None where the steps are uneven. `unit` is the unit that the file was written in.
    """

    name: str
    times: Floats
    acceleration: Floats
    time_step: float | None
    unit: str | None
    notes: tuple[str, ...] = ()

    @property
    def peak(self) -> float:
        """The largest absolute acceleration."""
        return float(np.abs(self.acceleration).max())

    @property
    def duration(self) -> float:
        """The time from the first sample to the last."""
        return float(self.times[-1])

    def evenly_spaced(self) -> tuple[Floats, float]:
        """The acceleration and its time step; uneven samples are interpolated at their median step."""
        if self.time_step is not None:
            return self.acceleration, self.time_step
        # Digitised film repeats a time now and then, or steps back a little.
        times, position, repeats = np.unique(self.times, return_inverse=True, return_counts=True)
        values = np.bincount(position, self.acceleration) / repeats
        step = float(f"{max(np.median(np.diff(times)), times[-1] / MAX_SAMPLES):.2g}")
        return np.interp(step * np.arange(int(times[-1] / step + 1e-6) + 1), times, values), step

    def noting(self, *notes: str) -> "Component":
        """A copy with more notes."""
        return replace(self, notes=(*self.notes, *notes))


@dataclass(frozen=True)
class Record:
    """The components of one file, in the file's order."""

    path: Path
    format: str
    components: tuple[Component, ...]

    def component(self, name: str | None = None, *, vertical: bool = False) -> Component:
        """The component of that name, or else the only one that suits the direction of shaking.

        Vertical shaking is positive upward, so a component that points down is turned round for it.
        """
        chosen = self._only(vertical) if name is None else self.named(name)
        if vertical and is_downward(chosen.name):
            upward = replace(chosen, acceleration=-chosen.acceleration)
            return upward.noting(f"component {chosen.name} points down, so it is turned round to point up")
        if vertical and is_horizontal(chosen.name):
            return chosen.noting(f"component {chosen.name} is horizontal, but is used for vertical shaking")
        if not vertical and is_vertical(chosen.name):
            return chosen.noting(f"component {chosen.name} is vertical, but is used for horizontal shaking")
        return chosen

    def named(self, name: str) -> Component:
        """The component of that name. Either half of a name such as `1: 90 DEG` will do."""
        wanted = _plain(name)
        found = [each for each in self.components if _plain(each.name) == wanted] or [
            each for each in self.components if wanted in map(_plain, each.name.split(":"))
        ]
        if not found and re.fullmatch(r"[1-9]", wanted) and self.format in _NUMBERED_BY_COLUMN:
            found = list(self.components[int(wanted) - 1 : int(wanted)])
        if len(found) != 1:
            problem = "several components match" if found else "there is no component"
            raise InputError(f"{self.path}: {problem} {name!r}; choose from {self._names()}")
        return found[0]

    def _only(self, vertical: bool) -> Component:
        if len(self.components) == 1:
            return self.components[0]
        suited = [each for each in self.components if is_vertical(each.name) == vertical]
        if len(suited) != 1:
            raise InputError(
                f"{self.path}: holds several components; give `component` (--component), "
                f"one of {self._names()}"
            )
        return suited[0]

    def _names(self) -> str:
        return ", ".join(repr(each.name) for each in self.components)


def _plain(name: str) -> str:
    """A name without what people vary: case, spaces, hyphens, leading zeros and the word for degrees."""
    return re.sub(r"^0+(?=\d)", "", re.sub(r"[\s-]|deg\w*", "", name.casefold()))
