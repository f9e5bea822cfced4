"""Figures of simulated laboratory tests. `calc element-test` and the report share them."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from fem.arrays import Floats
from fem.plotting import COLOURS, panels
from materials.simple_shear import Readings

_HEIGHT = 1.7


def cyclic_figure(
    readings: Readings, curve: tuple[Floats, Floats], test: tuple[float | None, float]
) -> Figure:
    """An undrained cyclic test, and its place, (cycles, stress ratio), on the strength curve."""
    figure, axes = panels(2, 2, _HEIGHT)
    _stress_and_strain(axes[0, 0], readings)
    _stress_path(axes[0, 1], readings)
    axes[1, 0].plot(readings.cycles, 1 - readings.vertical_stress / readings.vertical_stress[0])
    axes[1, 0].set(title="Pore pressure", xlabel="cycles", ylabel="pore-pressure ratio")
    strength = axes[1, 1]
    strength.semilogx(*curve, marker=".", label="simulated")
    if test[0] is not None:
        strength.plot(*test, "o", color=COLOURS[1], label="this test")
    strength.set(title="Cyclic strength", xlabel="cycles to 3 % strain", ylabel="cyclic stress ratio")
    strength.set_ylim(bottom=0)
    strength.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    strength.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    strength.xaxis.set_minor_formatter(NullFormatter())
    strength.legend()
    return figure


def monotonic_figure(readings: Readings) -> Figure:
    """An undrained test to one strain."""
    figure, axes = panels(1, 2, _HEIGHT)
    _stress_and_strain(axes[0, 0], readings)
    _stress_path(axes[0, 1], readings)
    return figure


def drained_figure(readings: Readings, curve: tuple[Floats, Floats, Floats]) -> Figure:
    """Drained loops, and the curves of (strain, modulus ratio, damping)."""
    figure, axes = panels(2, 2, _HEIGHT)
    _stress_and_strain(axes[0, 0], readings)
    axes[0, 1].plot(100 * readings.shear_strain, 100 * readings.compression)
    axes[0, 1].set(title="Change of volume", xlabel="shear strain (%)", ylabel="compression (%)")
    strains, modulus_ratios, damping = curve
    axes[1, 0].semilogx(100 * strains, modulus_ratios, marker=".")
    axes[1, 0].set(title="Secant modulus", xlabel="shear strain (%)", ylabel="G/Gmax", ylim=(0, 1.05))
    axes[1, 1].semilogx(100 * strains, 100 * damping, marker=".")
    axes[1, 1].set(title="Damping of the loop", xlabel="shear strain (%)", ylabel="damping (%)")
    return figure


def _stress_and_strain(axes: Axes, readings: Readings) -> None:
    axes.plot(100 * readings.shear_strain, readings.shear_stress / 1e3, linewidth=0.7)
    axes.set(title="Stress and strain", xlabel="shear strain (%)", ylabel="shear stress (kPa)")


def _stress_path(axes: Axes, readings: Readings) -> None:
    axes.plot(readings.vertical_stress / 1e3, readings.shear_stress / 1e3, linewidth=0.7)
    axes.set(title="Stress path", xlabel="vertical effective stress (kPa)", ylabel="shear stress (kPa)")
    axes.set_xlim(0, 1.05 * readings.vertical_stress.max() / 1e3)
