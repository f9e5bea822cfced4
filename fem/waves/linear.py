"""Linear (Airy) waves in water of constant depth."""

import math

from fem.constants import GRAVITY, WATER_DENSITY
from fem.errors import InputError


def wave_number(period: float, depth: float) -> float:
    """The root k (1/m) of omega^2 = g k tanh(k h). The wavelength is 2 pi / k.

    Args:
        period: T, of the wave, s.
        depth: h, of the water, m.
    """
    if not (0 < period < math.inf and 0 < depth < math.inf):
        raise InputError(f"A wave's period and depth must be positive, not {period:g} s and {depth:g} m.")
    deep = (2 * math.pi / period) ** 2 * depth / GRAVITY
    kh = deep / math.sqrt(math.tanh(deep))
    # Eckart's estimate is within 5 %, so five Newton steps reach rounding error at any depth.
    for _ in range(5):
        tanh = math.tanh(kh)
        kh -= (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    return kh / depth


def bed_attenuation(period: float, depth: float) -> float:
    """1 / cosh(k h): the share of a wave's pressure that reaches the bed.

    Args:
        period: T, of the wave, s.
        depth: h, of the water, m.
    """
    decay = math.exp(-wave_number(period, depth) * depth)
    return 2 * decay / (1 + decay**2)


def bed_pressure(height: float, period: float, depth: float, water_density: float = WATER_DENSITY) -> float:
    """The amplitude (Pa) of a progressive wave's pressure on the bed: rho g H / (2 cosh(k h)).

    Args:
        height: H, of the wave, m.
        period: T, of the wave, s.
        depth: h, of the water, m.
        water_density: rho, of the water, kg/m3.
    """
    return water_density * GRAVITY * height / 2 * bed_attenuation(period, depth)


def breaking_height(period: float, depth: float) -> float:
    """The highest progressive wave (m) on a level bed.

    The lower of 0.142 L tanh(k h) (Miche, 1944) and 0.78 h (McCowan, 1894).

    Args:
        period: T, of the wave, s.
        depth: h, of the water, m.
    """
    k = wave_number(period, depth)
    return min(0.142 * 2 * math.pi / k * math.tanh(k * depth), 0.78 * depth)
