"""Draw a motion and its spectrum on matplotlib axes that the caller owns."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.motions.ground import GroundMotion
from fem.motions.measures import response_spectrum, velocity_and_displacement
from fem.plotting import keep_literal

Quantity = Literal["acceleration", "velocity", "displacement"]

_UNITS: Mapping[Quantity, str] = {"acceleration": "g", "velocity": "m/s", "displacement": "m"}
_PERIOD_RANGE = (0.02, 10.0)


def draw_history(
    axes: Axes, motion: GroundMotion, quantity: Quantity = "acceleration", color: str = "C0"
) -> None:
    """One quantity against time, with its peak marked."""
    acceleration, step = _samples(motion)
    velocity, displacement = velocity_and_displacement(acceleration, step)
    histories = {"acceleration": acceleration / GRAVITY, "velocity": velocity, "displacement": displacement}
    values = histories[quantity]
    unit = _UNITS[quantity]
    times = step * np.arange(len(values))
    peak = np.abs(values).argmax()
    axes.plot(times, values, color=color, linewidth=0.6)
    axes.plot(times[peak], values[peak], "o", color="black", markersize=4, fillstyle="none", clip_on=False)
    axes.set_title(f"peak {abs(values[peak]):.3g} {unit}", loc="right", fontsize="small")
    axes.set(xlabel="Time (s)", ylabel=f"{quantity.capitalize()} ({unit})", xlim=(0, times[-1]))
    axes.grid(alpha=0.3)


def draw_spectrum(
    axes: Axes, motion: GroundMotion, damping: float = 0.05, label: str | None = None, color: str = "C0"
) -> None:
    """The pseudo-acceleration response spectrum. Call it again to add another motion."""
    periods = np.geomspace(*_PERIOD_RANGE, 120)
    spectrum = response_spectrum(*_samples(motion), periods, damping) / GRAVITY
    axes.semilogx(periods, spectrum, color=color, label=label)
    axes.set(xlabel="Period (s)", xlim=_PERIOD_RANGE)
    axes.set_ylabel(f"Spectral acceleration (g), {100 * damping:g} % damping")
    axes.set_ylim(0, 1.05 * axes.dataLim.ymax or 1)
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.grid(alpha=0.3, which="both")
    if label is not None:
        for text in axes.legend().get_texts():
            keep_literal(text)


def record_figure(title: str, motions: Mapping[str, GroundMotion]) -> Figure:
    """A row of histories for each named motion, and their spectra together below."""
    rows = len(motions)
    figure = Figure(figsize=(12, 2.2 * rows + 3.8), layout="constrained")
    grid = figure.add_gridspec(rows + 1, len(_UNITS), height_ratios=[1] * rows + [2])
    spectra = figure.add_subplot(grid[rows, :])
    for row, (name, motion) in enumerate(motions.items()):
        for column, quantity in enumerate(_UNITS):
            axes = figure.add_subplot(grid[row, column])
            draw_history(axes, motion, quantity, f"C{row}")
            keep_literal(axes.set_title(name, loc="left", fontsize="medium"))
        draw_spectrum(spectra, motion, label=name, color=f"C{row}")
    keep_literal(figure.suptitle(title))
    return figure


def _samples(motion: GroundMotion) -> tuple[Floats, float]:
    """A sine is sampled for the drawing; an endless one shows ten cycles."""
    if motion.period is None:
        return motion.samples, motion.duration / (len(motion.samples) - 1)
    duration = motion.duration if np.isfinite(motion.duration) else 10 * motion.period
    times = np.linspace(0, duration, int(np.clip(100 * duration / motion.period, 100, 10**6)) + 1)
    return motion.at(times), float(times[1])
