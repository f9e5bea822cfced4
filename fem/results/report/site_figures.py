"""The response of a site: the surface's motion and spectrum, and the peaks against depth."""

from collections.abc import Iterator

from matplotlib.ticker import FormatStrFormatter, NullLocator

from fem.constants import GRAVITY
from fem.plotting import legend_above, panels
from fem.results.reading import StageResults
from fem.results.report.plate import Plate
from fem.results.report.windows import Sketch


def site_plates(stage: StageResults, sketch: Sketch) -> Iterator[Plate]:
    """Those of a stage that recorded its `site_response`."""
    if "site" in stage.summary:
        yield _surface(stage)
        yield _peaks(stage)


def _surface(stage: StageResults) -> Plate:
    figure, ((trace, spectrum),) = panels(1, 2, height=2.0)
    surface = stage.table("surface")
    spectra = stage.table("spectrum")
    trace.plot(surface["time"], surface["ax"] / GRAVITY, color="C1", linewidth=0.6)
    trace.plot(stage.history["time"], stage.history["motion.ax"] / GRAVITY, color="C0", linewidth=0.4)
    peak = stage.summary["site"]["peak_acceleration"] / GRAVITY
    trace.set(xlabel="Time (s)", ylabel="Acceleration (g)", title=f"Surface, peak {peak:.3g} g")
    trace.set_xlim(0, surface["time"][-1])
    for name, colour in (("input", "C0"), ("surface", "C1")):
        spectrum.semilogx(spectra["period"], spectra[name] / GRAVITY, color=colour, label=name)
    spectrum.set(xlabel="Period (s)", ylabel="Response (g)", xlim=spectra["period"][[0, -1]], ylim=(0, None))
    spectrum.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    spectrum.xaxis.set_minor_locator(NullLocator())
    legend_above(spectrum)
    caption = "Horizontal acceleration of the surface and of the input, and their spectra at 5% damping."
    return Plate("site-surface", "Motion of the surface", caption, figure)


def _peaks(stage: StageResults) -> Plate:
    figure, (row,) = panels(1, 3, height=2.4)
    peaks = stage.table("peaks")
    strains = stage.table("strains")
    curves = (
        ("Acceleration (g)", peaks["ax"] / GRAVITY, peaks["depth"]),
        ("Displacement (mm)", 1e3 * peaks["ux"], peaks["depth"]),
        ("Shear strain (%)", 100 * strains["shear_strain"], strains["depth"]),
    )
    for axes, (label, values, depths) in zip(row, curves, strict=True):
        axes.plot(values, depths)
        axes.set(xlabel=label, xlim=(0, None), ylim=(peaks["depth"][-1], 0))
    row[0].set_ylabel("Depth (m)")
    caption = "The largest values at any step. Displacement is from the base, and strain is a cell's mean."
    return Plate("site-peaks", "Peaks against depth", caption, figure)
