"""Pore pressure on a rigid cylindrical cell or plane wall that is shaken horizontally.

The problem is Nagao and Kuroda's (about 1968): a rigid skeleton moves with a sealed base, and holds
compressible water with Darcy drag and a free surface. A field is Re[A exp(-i omega t)], so these
amplitudes are the conjugates of the paper's.
"""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fem.arrays import Complexes, Floats
from fem.constants import GRAVITY, WATER_BULK_MODULUS, WATER_DENSITY
from fem.errors import InputError
from fem.waves.checks import require_finite, require_positive

Side = Literal["inside", "outside", "plane"]

# The force's terms fall at least as 1 / m^2, so this many leave about 1e-5 of it out even in clay.
_TERMS = 20_000
_LARGEST_BESSEL_ARGUMENT = 1e6


@dataclass(frozen=True, eq=False)
class WallPressure:
    """The water's `force` on the wall toward +x (N on a cell, N/m on a plane wall), and its pressure."""

    force: complex
    depth: float
    _mode_pressures: Complexes

    def pressure(self, z: ArrayLike) -> Complexes:
        """At heights `z` above the base. On a cell it is that on the +x side, and varies as cos(theta)."""
        heights = np.asarray(z, dtype=float).ravel()
        inside = (heights >= 0) & (heights <= self.depth)
        if not inside.all():
            raise InputError(
                f"z is measured up from the base and must be from 0 to {self.depth:g} m; "
                f"got {heights[~inside][0]:g}"
            )
        alpha = _vertical_wave_numbers(self.depth)
        return np.array([(np.cos(alpha * height) * self._mode_pressures).sum() for height in heights])


def wall_pressure(
    *,
    side: Side,
    depth: float,
    porosity: float,
    permeability: float,
    frequency: float,
    acceleration: float,
    radius: float | None = None,
    fluid_bulk_modulus: float = WATER_BULK_MODULUS,
    water_density: float = WATER_DENSITY,
) -> WallPressure:
    """The pore water "inside" a cell, "outside" it (soil all round), or at +x of a "plane" wall.

        p = -rho a sum of 2 (-1)^m cos(alpha z) R / (alpha h),   alpha = (2m + 1) pi / 2h
        lambda^2 = alpha^2 - (rho omega^2 / K_w) (1 + i n g / (k omega))

    R is -1 / lambda on a plane wall, I1 / (lambda I1') inside and K1 / (lambda K1') outside, with the
    Bessel functions at lambda times `radius`. `fluid_bulk_modulus` may be infinite.

    Args:
        side: where the soil is.
        depth: h, of the saturated soil, m.
        porosity: n, the share of the volume that is pores.
        permeability: k, Darcy's conductivity, m/s.
        frequency: of the shaking, Hz.
        acceleration: a, its amplitude, m/s2.
        radius: of the cell, m.
        fluid_bulk_modulus: of the pore water, Pa.
        water_density: rho, of the water, kg/m3.
    """
    require_positive(depth=depth, permeability=permeability, frequency=frequency, water_density=water_density)
    require_finite(acceleration=acceleration)
    if side not in get_args(Side):
        raise InputError(f"side must be one of {', '.join(get_args(Side))}; got {side!r}")
    if not 0 < porosity <= 1:
        raise InputError(f"porosity must be above 0 and at most 1; got {porosity:g}")
    if not fluid_bulk_modulus > 0:
        raise InputError(f"fluid_bulk_modulus must be positive; got {fluid_bulk_modulus:g}")
    omega = 2 * math.pi * frequency
    drag = porosity * GRAVITY / (permeability * omega)
    alpha = _vertical_wave_numbers(depth)
    squared = alpha**2 - water_density * omega**2 / fluid_bulk_modulus * (1 + 1j * drag)
    decay: Complexes = np.sqrt(np.asarray(squared, dtype=complex))
    if side == "plane":
        radial = -1 / decay
        face = -1.0
    elif radius is None:
        raise InputError(f"radius is needed for the pressure {side} a cell")
    else:
        require_positive(radius=radius)
        outward = 1 if side == "inside" else -1
        radial = outward * radius / (decay * radius * _bessel_ratio(decay * radius, outward) - outward)
        face = outward * math.pi * radius
    terms = -2 * water_density * acceleration * radial / (alpha * depth)
    return WallPressure(complex(face * (terms / alpha).sum()), depth, terms * (-1) ** np.arange(_TERMS))


def _vertical_wave_numbers(depth: float) -> Floats:
    return (np.arange(_TERMS, dtype=np.float64) + 0.5) * (math.pi / depth)


def _bessel_ratio(x: Complexes, outward: int) -> Complexes:
    """I0 / I1 if `outward` is 1, or K0 / K1 if it is -1. Far out, where scipy gives NaN, the asymptote."""
    scaled = special.ive if outward > 0 else special.kve
    ratio = 1 + outward / (2 * x)
    near = np.abs(x) < _LARGEST_BESSEL_ARGUMENT
    ratio[near] = scaled(0, x[near]) / scaled(1, x[near])
    return ratio
