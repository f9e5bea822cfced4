"""Measures of an acceleration in m/s2, sampled at even steps and taken as linear between samples."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.errors import InputError

_SAMPLES_PER_PERIOD = 64  # A peak between two samples is then missed by 0.12 % at most.
_MOST_SUBSTEPS = 32


def velocity_and_displacement(acceleration: Floats, time_step: float) -> tuple[Floats, Floats]:
    """The exact integrals from rest, in m/s and m.

    Args:
        acceleration: a at each sample, m/s2.
        time_step: between samples, s.
    """
    before = acceleration[:-1]
    after = acceleration[1:]
    velocity = np.append(0.0, np.cumsum(time_step * (before + after) / 2))
    moves = time_step * velocity[:-1] + time_step**2 * (2 * before + after) / 6
    return velocity, np.append(0.0, np.cumsum(moves))


def arias_intensity(acceleration: Floats, time_step: float) -> float:
    """pi / (2 g) times the integral of a^2, in m/s (Arias, 1970), by the customary trapezoidal rule.

    Args:
        acceleration: a at each sample, m/s2.
        time_step: between samples, s.
    """
    return float(_arias_history(acceleration, time_step)[-1])


def significant_duration(acceleration: Floats, time_step: float) -> float:
    """The time from 5 % to 95 % of the Arias intensity, in s (Trifunac and Brady, 1975).

    Args:
        acceleration: a at each sample, m/s2.
        time_step: between samples, s.
    """
    history = _arias_history(acceleration, time_step)
    first, last = np.interp(np.array([0.05, 0.95]) * history[-1], history, np.arange(len(history)))
    return float((last - first) * time_step)


def response_spectrum(
    acceleration: ArrayLike, time_step: float, periods: ArrayLike, damping: float = 0.05
) -> Floats:
    """Pseudo-acceleration, omega^2 max|u|, in m/s2, of oscillators u'' + 2 h omega u' + omega^2 u = -a.

    Each step is exact (Nigam and Jennings, 1969). Peaks between samples, and in the free vibration after the
    record, count too. A period of zero gives the peak acceleration.

    Args:
        acceleration: a at each sample, m/s2.
        time_step: between samples, s.
        periods: of the oscillators, s.
        damping: their ratio h to critical damping.
    """
    values = np.asarray(acceleration, dtype=float)
    wanted = np.atleast_1d(np.asarray(periods, dtype=float))
    if values.ndim != 1 or len(values) < 2 or not np.isfinite(values).all():
        raise InputError("acceleration must be one series of at least two finite values")
    if not 0 < time_step < math.inf:
        raise InputError(f"time_step is {time_step}, but must be above zero")
    if not 0 <= damping < 1:
        raise InputError(f"damping is {damping}, but must be a ratio from 0 to below 1, such as 0.05")
    if not np.all(np.isfinite(wanted) & (wanted >= 0)):
        raise InputError("periods must be finite, and zero or more")
    peak = np.abs(values).max()
    return np.array([_peak_response(values, time_step, each, damping) if each else peak for each in wanted])


def _peak_response(acceleration: Floats, time_step: float, period: float, damping: float) -> float:
    """With the pole s = omega (-h + i sqrt(1 - h^2)), q' = s q - a gives u = Im q / Im s."""
    from scipy.linalg.blas import ztbsv

    substeps = min(math.ceil(_SAMPLES_PER_PERIOD * time_step / period), _MOST_SUBSTEPS)
    samples = np.arange(len(acceleration))
    fine = np.interp(np.arange(samples[-1] * substeps + 1) / substeps, samples, acceleration)
    omega = 2 * math.pi / period
    pole = omega * complex(-damping, math.sqrt(1 - damping**2))
    exponent = pole * time_step / substeps
    growth = np.expm1(exponent)
    forcing = (growth * fine[:-1] + (growth / exponent - 1) * np.diff(fine)) / pole
    # The recurrence is a bidiagonal system. Importing scipy.signal for its filter would take half a second.
    bands = np.full((2, len(forcing)), -1.0 - growth, order="F")
    mode = ztbsv(1, bands, -forcing, lower=1, diag=1)
    time_to_turn = (-np.angle(pole * mode[-1]) % math.pi) / pole.imag
    free_peak = abs((mode[-1] * np.exp(pole * time_to_turn)).imag)
    return float(omega**2 * max(np.abs(mode.imag).max(), free_peak) / pole.imag)


def _arias_history(acceleration: Floats, time_step: float) -> Floats:
    squares = acceleration**2
    gains = math.pi / (2 * GRAVITY) * time_step * (squares[:-1] + squares[1:]) / 2
    return np.append(0.0, np.cumsum(gains))
