"""Trimming, filtering and baseline correction. None of them happens unless it is asked for."""

import math

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.motions.measures import velocity_and_displacement

_FILTER_ORDER = 4
_FEWEST_FOR_BASELINE = 8


def trimmed(acceleration: Floats, time_step: float, start: float | None, end: float | None) -> Floats:
    """The samples from `start` to `end`, in s from the first sample."""
    duration = (len(acceleration) - 1) * time_step
    for key, time in (("start", start), ("end", end)):
        if time is not None and time > duration + 1.001 * time_step:
            raise InputError(f"`{key}` is {time:g} s, but the record lasts only {duration:g} s")
    first = math.ceil((start or 0) / time_step - 1e-6)
    kept = acceleration[first : None if end is None else math.floor(end / time_step + 1e-6) + 1]
    if len(kept) < 2:
        raise InputError("`start` and `end` leave fewer than two samples")
    return kept


def filtered(acceleration: Floats, time_step: float, highpass: float | None, lowpass: float | None) -> Floats:
    """A fourth-order Butterworth filter run forward and back: no phase shift, and half the gain at a corner.

    Zeros on both sides, 1.5 x order / corner seconds in all, let it ring down; they are then dropped.
    """
    from scipy.signal import butter, sosfiltfilt

    lowest = 0.1 / (len(acceleration) * time_step)
    nyquist = 0.5 / time_step
    for kind, corner in (("highpass", highpass), ("lowpass", lowpass)):
        if corner is None:
            continue
        if not lowest <= corner < nyquist:
            raise InputError(
                f"`{kind}` is {corner:g} Hz; for this record it must be from {lowest:.2g} to below "
                f"{nyquist:g} Hz, half the sampling rate"
            )
        if kind == "highpass":  # An offset would meet the zeros as a step, and ring.
            acceleration = acceleration - acceleration.mean()
        padding = math.ceil(0.75 * _FILTER_ORDER / corner / time_step)
        sections = butter(_FILTER_ORDER, corner, kind, fs=1 / time_step, output="sos")
        acceleration = sosfiltfilt(sections, np.pad(acceleration, padding), padtype=None)[padding:-padding]
    return acceleration


def baseline_corrected(acceleration: Floats, envelope: Floats | None = None) -> Floats:
    """Subtract the parabola that leaves no final velocity or drift, and the least mean square velocity.

    With an `envelope`, the parabola is multiplied by it, so that quiet ends stay quiet.
    """
    if len(acceleration) < _FEWEST_FOR_BASELINE:
        raise InputError(f"`baseline` needs at least {_FEWEST_FOR_BASELINE} samples")
    time, step = np.linspace(0, 1, len(acceleration), retstep=True)
    shapes = np.array([time**power * (1 if envelope is None else envelope) for power in range(3)])
    integrals = [velocity_and_displacement(each, float(step)) for each in (*shapes, acceleration)]
    velocities = np.array([velocity for velocity, _ in integrals])
    ends = np.array([(velocity[-1], displacement[-1]) for velocity, displacement in integrals]).T
    # Least squares with two constraints; the last column of each block is the record's own.
    products = step * velocities[:3] @ velocities.T
    matrix = np.block([[products[:, :3], ends[:, :3].T], [ends[:, :3], np.zeros((2, 2))]])
    weights = np.linalg.solve(matrix, np.append(products[:, 3], ends[:, 3]))[:3]
    return np.asarray(acceleration - weights @ shapes, dtype=np.float64)
