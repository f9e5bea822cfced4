"""A seeded artificial earthquake, for examples and for studies that need many motions."""

import math
import random

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.motions.processing import baseline_corrected

TIME_STEP = 0.01
_FREQUENCY_RANGE = (0.2, 15.0)
_GROUND_DAMPING = 0.6
_HIGH_CUT = 15.0


def synthetic_acceleration(duration: float, seed: int | str, predominant_frequency: float) -> Floats:
    """Filtered noise under an envelope, with a peak of 1, that ends with no velocity or displacement.

    The phases come from `random.random`, whose sequence Python promises to keep; numpy makes no such promise.
    """
    lowest, highest = _FREQUENCY_RANGE
    if not lowest <= predominant_frequency <= highest:
        raise InputError(
            f"`predominant_frequency` is {predominant_frequency:g} Hz; give {lowest} to {highest:g} Hz"
        )
    if duration < (shortest := 2 / predominant_frequency):
        raise InputError(f"`duration` is {duration:g} s; it must be at least two periods, {shortest:.3g} s")
    samples = round(duration / TIME_STEP) + 1
    frequencies = np.fft.rfftfreq(2 * samples, TIME_STEP).astype(np.float64)
    generator = random.Random(seed)
    phases = 2 * math.pi * np.array([generator.random() for _ in frequencies])
    noise = np.fft.irfft(_amplitudes(frequencies, predominant_frequency) * np.exp(1j * phases))[:samples]
    strength = envelope(np.linspace(0, 1, samples))
    acceleration = baseline_corrected(noise * strength, strength)
    return acceleration / float(np.abs(acceleration).max())


def _amplitudes(frequencies: Floats, predominant: float) -> Floats:
    """The Kanai-Tajimi spectrum (Tajimi, 1960) for firm ground, placed so that it peaks at `predominant`.

    Clough and Penzien's (1975) high-pass keeps the displacement bounded, and a high cut ends the long tail.
    """
    spread = (2 * _GROUND_DAMPING) ** 2
    peak_ratio_squared = (math.sqrt(1 + 2 * spread) - 1) / spread
    ground = peak_ratio_squared * (frequencies / predominant) ** 2
    kanai_tajimi = (1 + spread * ground) / ((1 - ground) ** 2 + spread * ground)
    low = (frequencies / (0.15 * predominant)) ** 2
    high_pass = low**2 / ((1 - low) ** 2 + spread * low)
    high_cut = 1 / (1 + (frequencies / max(_HIGH_CUT, 2 * predominant)) ** 8)
    return np.sqrt(kanai_tajimi * high_pass * high_cut)


def envelope(share: Floats) -> Floats:
    """Parabolic rise, plateau and exponential decay (Jennings, Housner and Tsai, 1968), then a taper."""
    rise = np.minimum(share / 0.15, 1) ** 2
    decay = np.exp(-4.5 * np.maximum(share - 0.45, 0))
    return np.asarray(rise * decay * np.minimum((1 - share) / 0.05, 1), dtype=np.float64)
