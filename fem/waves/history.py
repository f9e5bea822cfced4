"""Goda's forces in time: a sine, a breaking pulse, both together, a given history, or a storm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.errors import InputError
from fem.waves.goda import GodaPressures, GodaWave, goda_pressures

Shape = Literal["sine", "triangle", "combined", "history", "storm"]

MAX_WAVES = 100_000
HIGHEST_OVER_SIGNIFICANT = 1.8
SIGNIFICANT_OVER_MEAN = 1.6


@dataclass(frozen=True, eq=False)
class _WaveTrain:
    """One force through a run of waves; each array has one entry a wave.

    The first half of a wave is the larger of a sine and a triangular pulse, and the second a sine.
    """

    period: float
    crest: Floats
    trough: Floats
    pulse: Floats
    pulse_duration: Floats

    def __call__(self, times: Floats) -> Floats:
        wave = np.clip(times // self.period, 0, len(self.crest) - 1).astype(int)
        time = np.clip(times - wave * self.period, 0, self.period)
        sine = np.sin(2 * math.pi * time / self.period)
        pulse = self.pulse[wave] * np.maximum(1 - np.abs(2 * time / self.pulse_duration[wave] - 1), 0)
        pushing = np.maximum(self.crest[wave] * sine, pulse)
        return np.asarray(np.where(time <= self.period / 2, pushing, pulse - self.trough[wave] * sine))


@dataclass(frozen=True, eq=False)
class _Tabulated:
    """One force, linear between given times and zero outside them."""

    times: Floats
    forces: Floats

    def __call__(self, times: Floats) -> Floats:
        return np.asarray(np.interp(times, self.times, self.forces, left=0, right=0))


@dataclass(frozen=True, eq=False)
class WaveHistory:
    """The wave forces on a caisson from time zero to `duration`; they are zero outside that.

    `design` holds the design wave's pressures, whose shapes spread the forces over face and base.
    `heights` has each wave's height. A time step should be a small part of `shortest_period`.
    """

    design: GodaPressures
    heights: Floats
    duration: float
    shortest_period: float
    _horizontal: _WaveTrain | _Tabulated
    _uplift: _WaveTrain | _Tabulated

    def horizontal(self, times: ArrayLike) -> Floats:
        """The force on the face (N/m), positive landward."""
        return self._horizontal(np.asarray(times, dtype=float))

    def uplift(self, times: ArrayLike) -> Floats:
        """The force under the base (N/m), positive upward."""
        return self._uplift(np.asarray(times, dtype=float))


def wave_history(
    wave: GodaWave,
    *,
    shape: Shape = "sine",
    waves: int = 1,
    seed: int = 0,
    pulse_duration: float | None = None,
    history: Sequence[Sequence[float]] | None = None,
) -> WaveHistory:
    """The forces of `waves` waves, each of which starts from zero and rises to its crest.

    - "sine": Goda's crest forces for half a period, then the trough's.
    - "triangle": a pulse up to the crest forces, then nothing until the next wave.
    - "combined": the larger of that pulse and a reduced sine of the standing-wave force, then the
      trough (Tang and Tsuchida, 2000, eqs 11 to 14).
    - "storm": "combined" waves of Rayleigh heights drawn from `seed`, none above the design height.
    - "history": the crest forces times a factor, given in `history` as (time, factor) pairs.

    `pulse_duration` defaults to `breaking_pulse_duration` for each wave's height.

    Args:
        wave: the design wave, with the caisson's dimensions.
        shape: of each wave's force in time.
        waves: the number of waves.
        seed: of the random numbers.
        pulse_duration: tau0, of the breaking wave's pulse, s.
        history: pairs of a time in s and a factor.
    """
    _check_options(wave, shape, waves, pulse_duration, history)
    design = goda_pressures(wave)
    if history is not None:
        return _from_factors(wave, design, history)
    heights = _storm_heights(wave, waves, seed) if shape == "storm" else np.full(waves, float(wave.height))
    distinct, which = np.unique(heights, return_inverse=True)
    peaks = np.array([_peaks(wave, height, shape, pulse_duration) for height in distinct])[which]
    horizontal, uplift = (_WaveTrain(wave.period, *peaks[:, force].T) for force in (0, 1))
    shortest = wave.period if shape == "sine" else float(horizontal.pulse_duration.min())
    return WaveHistory(design, heights, waves * wave.period, shortest, horizontal, uplift)


def breaking_pulse_duration(wave: GodaWave, height: float | None = None) -> float:
    """tau0 = max(0.5 - H / 8h, 0.4) T / (alpha*^0.3 + 1)^2 (Tang and Tsuchida, 2000, eqs 3 and 4).

    Args:
        wave: the design wave, with the caisson's dimensions.
        height: another wave's height in the same sea, m.
    """
    height = wave.height if height is None else height
    alpha_star = goda_pressures(wave, height).coefficients.alpha_star
    return max(0.5 - height / (8 * wave.depth), 0.4) * wave.period / (math.pow(alpha_star, 0.3) + 1) ** 2


def sine_factor(wave: GodaWave, height: float | None = None) -> float:
    """gamma_p: the cut in the sine that offsets the pulse's impulse (Tang and Tsuchida, 2000, eq 14).

    Args:
        wave: the design wave, with the caisson's dimensions.
        height: another wave's height in the same sea, m.
    """
    loads = goda_pressures(wave, height)
    duration = breaking_pulse_duration(wave, height)
    return _sine_factor(loads.crest.horizontal_force / loads.standing_force, duration / wave.period)


def _sine_factor(peak_ratio: float, relative_duration: float) -> float:
    time = np.linspace(0, relative_duration, 401)
    excess = peak_ratio * (1 - np.abs(2 * time / relative_duration - 1)) - np.sin(2 * math.pi * time)
    # A pulse with more impulse than the whole sine leaves none of it.
    return max(1 - math.pi * float(np.trapezoid(np.maximum(excess, 0), time)), 0.0)


def _peaks(wave: GodaWave, height: float, shape: Shape, pulse_duration: float | None) -> list[list[float]]:
    """One wave's entries in the `_WaveTrain` of the horizontal force, and in that of uplift."""
    loads = goda_pressures(wave, height)
    duration = pulse_duration or breaking_pulse_duration(wave, height)
    forces = (
        (loads.crest.horizontal_force, loads.standing_force, loads.trough.horizontal_force),
        (loads.crest.uplift_force, loads.crest.uplift_force, loads.trough.uplift_force),
    )
    if shape == "sine":
        return [[crest, trough, 0, duration] for crest, _, trough in forces]
    if shape == "triangle":
        return [[0, 0, crest, duration] for crest, _, _ in forces]
    ratios = (loads.crest.horizontal_force / loads.standing_force, 1.0)
    return [
        [standing * _sine_factor(ratio, duration / wave.period), trough, crest, duration]
        for ratio, (crest, standing, trough) in zip(ratios, forces, strict=True)
    ]


def _storm_heights(wave: GodaWave, waves: int, seed: int) -> Floats:
    if seed < 0:
        raise InputError(f"seed must be zero or positive; got {seed}")
    significant = wave.significant_height or wave.height / HIGHEST_OVER_SIGNIFICANT
    exceedance = 1 - np.random.default_rng(seed).random(waves)
    heights = significant / SIGNIFICANT_OVER_MEAN * np.sqrt(-4 / math.pi * np.log(exceedance))
    return np.asarray(np.minimum(heights, wave.height))


def _from_factors(wave: GodaWave, design: GodaPressures, history: Sequence[Sequence[float]]) -> WaveHistory:
    if len(history) < 2 or any(len(pair) != 2 for pair in history) or not np.isfinite(history).all():
        raise InputError("history must be at least two pairs of finite numbers: (time, factor)")
    times, factors = np.array(history, dtype=float).T
    if times[0] < 0 or (np.diff(times) <= 0).any():
        raise InputError("the times of history must start at zero or later, and increase")
    duration = float(times[-1])
    # A pulse as high and as steep as the history lasts this long; close samples alone do not shorten it.
    steepest = np.abs(np.diff(factors) / np.diff(times)).max()
    shortest = min(2 * np.abs(factors).max() / steepest, duration) if steepest else duration
    horizontal = _Tabulated(times, factors * design.crest.horizontal_force)
    uplift = _Tabulated(times, factors * design.crest.uplift_force)
    return WaveHistory(design, np.array([float(wave.height)]), duration, float(shortest), horizontal, uplift)


def _check_options(
    wave: GodaWave, shape: Shape, waves: int, pulse_duration: float | None, history: object
) -> None:
    if shape not in get_args(Shape):
        raise InputError(f"shape must be one of {', '.join(get_args(Shape))}; got {shape!r}")
    if not 1 <= waves <= MAX_WAVES:
        raise InputError(f"waves must be from 1 to {MAX_WAVES}; got {waves}")
    if (shape == "history") != (history is not None):
        raise InputError('history and shape = "history" go together; give both or neither')
    if shape == "history" and waves != 1:
        raise InputError("a history is not repeated; leave out waves")
    if pulse_duration is None:
        return
    if shape in ("sine", "history"):
        raise InputError(f'shape "{shape}" has no pulse; leave out pulse_duration')
    longest = wave.period if shape == "triangle" else wave.period / 2
    if not 0 < pulse_duration <= longest:
        raise InputError(
            f'pulse_duration must be positive and, for shape "{shape}", at most {longest:g} s; '
            f"got {pulse_duration:g}"
        )
