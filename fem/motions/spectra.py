"""The values of design spectra at 5 % damping, and the factor that scales a record to one."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.model.spectra import Spectrum
from fem.motions.measures import response_spectrum

_FITTED_PERIODS = 100


class EurocodeGround(NamedTuple):
    """S, and the corner periods TB, TC and TD in s."""

    soil_factor: float
    plateau_start: float
    plateau_end: float
    displacement_start: float


# The recommended values of EN 1998-1:2004, by type of spectrum and of ground.
_EUROCODE_8 = {
    (1, "A"): EurocodeGround(1.0, 0.15, 0.4, 2.0),
    (1, "B"): EurocodeGround(1.2, 0.15, 0.5, 2.0),
    (1, "C"): EurocodeGround(1.15, 0.2, 0.6, 2.0),
    (1, "D"): EurocodeGround(1.35, 0.2, 0.8, 2.0),
    (1, "E"): EurocodeGround(1.4, 0.15, 0.5, 2.0),
    (2, "A"): EurocodeGround(1.0, 0.05, 0.25, 1.2),
    (2, "B"): EurocodeGround(1.35, 0.05, 0.25, 1.2),
    (2, "C"): EurocodeGround(1.5, 0.1, 0.25, 1.2),
    (2, "D"): EurocodeGround(1.8, 0.1, 0.3, 1.2),
    (2, "E"): EurocodeGround(1.6, 0.05, 0.25, 1.2),
}


def eurocode_ground(spectrum_type: int, ground: str) -> EurocodeGround:
    """Eurocode 8's constants for a type of spectrum, 1 or 2, and a ground type, A to E."""
    return _EUROCODE_8[spectrum_type, ground]


def design_spectrum(spectrum: Spectrum, periods: ArrayLike) -> Floats:
    """The spectral acceleration in m/s2. A list of points gives NaN beyond its ends.

    A code's spectrum rises in a straight line from 0.4 of its plateau, holds, falls as 1/T, and then as
    1/T^2. The plateau is 2.5 ag S in Eurocode 8, and SDS in ASCE 7.

    Args:
        spectrum: as a model states it.
        periods: of the oscillators, s.
    """
    wanted = np.atleast_1d(np.asarray(periods, dtype=float))
    if not np.all(np.isfinite(wanted) & (wanted >= 0)):
        raise InputError("periods must be finite, and zero or more")
    if spectrum.type and spectrum.ground and spectrum.acceleration:
        soil_factor, *corners = eurocode_ground(spectrum.type, spectrum.ground)
        return 2.5 * spectrum.acceleration * soil_factor * _code_shape(wanted, *corners)
    if spectrum.short and spectrum.one_second:
        corner = spectrum.one_second / spectrum.short
        return spectrum.short * _code_shape(wanted, 0.2 * corner, corner, spectrum.long_period or math.inf)
    given, accelerations = np.array(spectrum.points).T
    return np.asarray(np.interp(wanted, given, accelerations, left=np.nan, right=np.nan))


def describe_spectrum(spectrum: Spectrum) -> str:
    """The spectrum in words."""
    if spectrum.acceleration:
        ground = f"ground {spectrum.ground}, ag {spectrum.acceleration / GRAVITY:.4g} g"
        return f"the Eurocode 8 spectrum (type {spectrum.type}, {ground})"
    if spectrum.short and spectrum.one_second:
        values = f"SDS {spectrum.short / GRAVITY:.4g} g, SD1 {spectrum.one_second / GRAVITY:.4g} g"
        return f"the ASCE 7 spectrum ({values})"
    return "the stated spectrum"


def spectrum_ratios(
    acceleration: Floats, time_step: float, spectrum: Spectrum, between: tuple[float, float]
) -> Floats:
    """A motion's spectrum over the design one, at periods spread evenly in logarithm `between` two, in s."""
    periods = np.geomspace(*between, _FITTED_PERIODS)
    return response_spectrum(acceleration, time_step, periods) / design_spectrum(spectrum, periods)


def _code_shape(
    periods: Floats, plateau_start: float, plateau_end: float, displacement_start: float
) -> Floats:
    rise = np.minimum(0.4 + 0.6 * periods / plateau_start, 1)
    longer = np.maximum(periods, plateau_end)
    return np.asarray(rise * plateau_end / longer * np.minimum(displacement_start / longer, 1))
