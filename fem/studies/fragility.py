"""The chance that a limit is exceeded, against the intensity of shaking.

The curve is lognormal, P = Phi(ln(peak / median) / dispersion), fitted by maximum likelihood to cases that
are taken as independent. Its bounds come from the likelihood ratio, so they stay honestly wide when every
case below some peak holds and every one above it fails.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from fem.arrays import Bools, Floats

CONFIDENCE = 0.9
_DISPERSIONS = np.geomspace(0.01, 3, 90)
_REACH = 2.5  # medians are tried up to e^2.5 times beyond the peaks
_MOST_LEVELS = 100


@dataclass(frozen=True)
class Fragility:
    """A fitted curve with its bounds at each of `peaks`, and the share seen at each of `levels`."""

    median: float
    dispersion: float
    peaks: Floats
    probability: Floats
    lower: Floats
    upper: Floats
    levels: Floats
    shares: Floats


def fit_fragility(peaks: Floats, exceeded: Bools) -> Fragility | None:
    """None unless there are two peaks or more, and cases on both sides of the limit."""
    logs = np.log(peaks)
    if len(np.unique(logs)) > _MOST_LEVELS:
        logs = np.round(logs * _MOST_LEVELS / np.ptp(logs)) * np.ptp(logs) / _MOST_LEVELS
    levels, level_of, counts = np.unique(logs, return_inverse=True, return_counts=True)
    if len(levels) < 2 or exceeded.all() or not exceeded.any():
        return None
    passed = np.bincount(level_of, exceeded)

    def misfit(centre: Floats, dispersion: Floats) -> Floats:
        z = (levels - centre[..., None]) / dispersion[..., None]
        return np.asarray(-(special.log_ndtr(z) @ passed + special.log_ndtr(-z) @ (counts - passed)))

    tried = np.linspace(levels[0] - _REACH, levels[-1] + _REACH, 700)
    centres, dispersions = (grid.ravel() for grid in np.meshgrid(tried, _DISPERSIONS))
    misfits = misfit(centres, dispersions)
    # Where the data cannot choose between curves, take the middle one.
    ties = misfits < misfits.min() + 1e-6
    best = optimize.minimize(
        lambda pair: float(misfit(*pair[:, None])[0]),
        [np.median(centres[ties]), np.median(dispersions[ties])],
        bounds=[tried[[0, -1]], _DISPERSIONS[[0, -1]]],
    )
    centre, dispersion = best.x
    likely = misfits <= best.fun + special.ndtri((1 + CONFIDENCE) / 2) ** 2 / 2
    line = np.linspace(0, 1.25 * peaks.max(), 126)[1:]
    centres = np.append(centres[likely], centre)
    dispersions = np.append(dispersions[likely], dispersion)
    curves = special.ndtr((np.log(line)[:, None] - centres) / dispersions)
    bounds = curves.min(axis=1), curves.max(axis=1)
    return Fragility(
        float(np.exp(centre)),
        float(dispersion),
        line,
        curves[:, -1],
        *bounds,
        np.exp(levels),
        passed / counts,
    )
