"""The measures by which a computed motion of the surface is set against a recorded one."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.signal import butter, sosfiltfilt

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.motions import read_record
from fem.motions.measures import arias_intensity, response_spectrum
from fem.plotting import figure_bytes, legend_above, panels, styled
from fem.results.reading import StageResults

PERIODS = (0.1, 0.2, 0.3, 0.5, 1, 2, 3)
# Liquefied sand stops passing these frequencies, in Hz. The windows, in s, are those of Wildlife's record.
_BAND = (2, 8)
WINDOWS = ((5, 13), (13, 17), (17, 21), (21, 40))
_RECORDABLE = 25  # Hz. The coarsest record here holds nothing above it, but the mesh rings there.


class Trace(NamedTuple):
    """An acceleration in m/s2, at even steps in s."""

    values: Floats
    step: float

    @classmethod
    def read(cls, path: Path) -> "Trace":
        """The one component of a record."""
        return cls(*read_record(path).components[0].evenly_spaced())

    @classmethod
    def of(cls, stage: StageResults, column: str = "probes.surface.ax") -> "Trace":
        """A column of a stage's history."""
        return cls(stage.history[column], stage.summary["time_step"])

    def spectrum(self, periods: Floats | tuple[float, ...]) -> Floats:
        """In g, at 5 % damping. A period of zero gives the peak."""
        return response_spectrum(self.values, self.step, periods) / GRAVITY

    def recordable_peak(self) -> float:
        """In g, without the frequencies that are too high to have been recorded."""
        passed = sosfiltfilt(butter(4, _RECORDABLE, fs=1 / self.step, output="sos"), self.values)
        return float(np.abs(passed).max() / GRAVITY)

    def band_strength(self) -> Floats:
        """The root mean square within the band, in each window."""
        passed = sosfiltfilt(butter(4, _BAND, "bandpass", fs=1 / self.step, output="sos"), self.values)
        parts = (passed[round(start / self.step) : round(end / self.step)] for start, end in WINDOWS)
        return np.array([np.sqrt(np.mean(part**2)) for part in parts])


def motion_lines(label: str, surface: Trace, measured: Trace | None = None) -> Iterator[str]:
    """A row of the peak, the spectrum and the Arias intensity; and one of their ratios to a record's."""
    yield row(label, _measures(surface), "{:.3f}")
    if measured:
        yield row("over the measured", _measures(surface) / _measures(measured), "{:.2f}")


def probe_line(name: str, stage: StageResults) -> str:
    """Each probe's peak acceleration, raw and as an instrument would see it, and any pore-pressure ratio."""
    parts = []
    for probe, values in stage.summary["probes"].items():
        seen = Trace.of(stage, f"probes.{probe}.ax").recordable_peak()
        text = f"{probe} {values['peak_ax'] / GRAVITY:.3f} g ({seen:.3f} below {_RECORDABLE} Hz)"
        ratio = stage.history.get(f"probes.{probe}.pore_pressure_ratio", np.zeros(1)).max()
        parts.append(f"{text}, ru {ratio:.2f}" if ratio > 0.005 else text)
    site = stage.summary["site"]
    parts.append(f"shear strain {site['peak_shear_strain']:.2%} at {site['peak_strain_depth']:.1f} m")
    parts.append(f"{stage.summary['cut_steps']} steps cut, energy error {stage.summary['energy_error']:.2%}")
    return f"- {name}: {'; '.join(parts)}"


def row(label: str, values: Floats, form: str) -> str:
    """One row of a table in Markdown."""
    return f"| {label} | {' | '.join(form.format(value) for value in values)} |"


def picture(cases: Mapping[str, tuple[Trace, Trace | None]]) -> bytes:
    """A PNG of each case's computed and measured motion, and their spectra."""
    periods = np.geomspace(0.03, 5, 80)
    with styled():
        figure, grid = panels(len(cases), 2, height=1.2)
        for (history, spectrum), (name, (computed, measured)) in zip(grid, cases.items(), strict=True):
            for label, trace, colour in (("measured", measured, "black"), ("computed", computed, "C1")):
                if trace:
                    times = trace.step * np.arange(len(trace.values))
                    history.plot(times, trace.values / GRAVITY, color=colour, linewidth=0.4)
                    spectrum.semilogx(periods, trace.spectrum(periods), color=colour, label=label)
            history.set(title=name, xlabel="Time (s)", ylabel="Surface (g)")
            spectrum.set(xlabel="Period (s)", ylabel="Response (g)", ylim=(0, None))
            legend_above(spectrum)
        return figure_bytes(figure, "png")


def _measures(trace: Trace) -> Floats:
    return np.append(trace.spectrum((0, *PERIODS)), arias_intensity(*trace))
