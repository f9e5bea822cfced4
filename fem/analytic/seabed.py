"""A uniform poroelastic seabed under a linear wave.

z is up, with the bed at z <= 0. A field is Re[A exp(-i omega t)], and the crest is at x = 0 at t = 0.
Stress is positive in tension and pore pressure in compression; both leave out the state at rest.
"""

import cmath
import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Complexes, Floats
from fem.constants import GRAVITY, WATER_BULK_MODULUS, WATER_DENSITY
from fem.errors import InputError, RangeWarning
from fem.waves import linear
from fem.waves.checks import require_finite, require_positive

# The rows of a mode, and the sign that each takes when the mode is turned upside down.
_UX, _UZ, _P, _GRADIENT, _SXX, _SZZ, _SZX = range(7)
_MIRROR = np.array([1, -1, 1, -1, 1, 1, -1])


@dataclass(frozen=True, kw_only=True)
class Seabed:
    """A wave and the bed under it: a half-space, or a layer of `thickness` on fixed, sealed rock.

    `shear_ratio` is the bottom shear over the bottom pressure; it acts toward +x under the crest.
    `fluid_bulk_modulus` may be infinite. The saturated `density` is optional: it gives the bed its
    weight in `liquefaction_depth` and its inertia in `boundary_layer_pressure`.
    """

    height: float
    period: float
    depth: float
    porosity: float
    poisson: float
    shear_modulus: float
    permeability: float
    fluid_bulk_modulus: float = WATER_BULK_MODULUS
    thickness: float | None = None
    shear_ratio: float = 0.0
    density: float | None = None
    water_density: float = WATER_DENSITY

    def __post_init__(self) -> None:
        positive = ("height", "period", "depth", "shear_modulus", "permeability", "water_density")
        require_positive(**{name: getattr(self, name) for name in positive})
        require_finite(shear_ratio=self.shear_ratio)
        if self.thickness is not None:
            require_positive(thickness=self.thickness)
        if not self.fluid_bulk_modulus > 0:
            raise InputError(f"fluid_bulk_modulus must be positive; got {self.fluid_bulk_modulus:g}")
        if not 0 < self.porosity < 1:
            raise InputError(f"porosity must be between 0 and 1; got {self.porosity:g}")
        if not -1 < self.poisson < 0.5:
            raise InputError(f"poisson must be above -1 and below 0.5; got {self.poisson:g}")
        if self.density is not None and not self.water_density < self.density < math.inf:
            raise InputError(
                f"density must exceed water_density ({self.water_density:g} kg/m3); got {self.density:g}"
            )

    @property
    def wave_number(self) -> float:
        """k of the wave in its depth of water, 1/m."""
        return linear.wave_number(self.period, self.depth)

    @property
    def wavelength(self) -> float:
        """The length of the wave, m."""
        return 2 * math.pi / self.wave_number

    @property
    def bed_pressure(self) -> float:
        """The amplitude of the pressure on the bed (Pa)."""
        return linear.bed_pressure(self.height, self.period, self.depth, self.water_density)

    @property
    def constrained_modulus(self) -> float:
        """M = 2 G (1 - nu) / (1 - 2 nu), of the drained skeleton."""
        return 2 * self.shear_modulus * (1 - self.poisson) / (1 - 2 * self.poisson)

    @property
    def boundary_layer_thickness(self) -> float:
        """sqrt(c_v / omega): how far drainage reaches in one cycle (m)."""
        storage = self.porosity / self.fluid_bulk_modulus + 1 / self.constrained_modulus
        consolidation = self.permeability / (self.water_density * GRAVITY * storage)
        return math.sqrt(consolidation * self.period / (2 * math.pi))

    @property
    def speed_ratio(self) -> float:
        """The wave's speed over the bed's shear-wave speed; zero for a bed with no `density`."""
        return self.wavelength / self.period * math.sqrt((self.density or 0) / self.shear_modulus)


@dataclass(frozen=True, eq=False)
class SeabedResponse:
    """Complex amplitudes at each `z`: displacements (m), pore pressure and effective stresses (Pa)."""

    z: Floats
    ux: Complexes
    uz: Complexes
    pore_pressure: Complexes
    stress_xx: Complexes
    stress_zz: Complexes
    stress_zx: Complexes


def seabed_response(bed: Seabed, z: ArrayLike, *, x: float = 0.0, standing: bool = False) -> SeabedResponse:
    """The exact solution of Biot's equations without inertia, on the vertical through `x`.

    The half-space without shear is that of Yamamoto et al. (1978). A `standing` wave has the bed's
    `height` at its antinode, x = 0: it is two opposed waves of half that height, each with its own shear.

    Args:
        bed: the soil and the wave.
        z: levels from the bed, negative below it, m.
        x: along the bed, m.
        standing: whether the wave stands.
    """
    levels = _levels(z, bed.thickness)
    require_finite(x=x)
    _warn_outside_range(bed, standing)
    k = bed.wave_number
    surface = _modes(bed, np.zeros(1))[[_P, _SZZ, _SZX], :, 0]
    if bed.thickness is not None:
        base = _modes(bed, np.array([-k * bed.thickness]))[[_UX, _UZ, _GRADIENT], :, 0]
        surface = np.vstack([surface, base])
    conditions = np.zeros(len(surface))
    conditions[:3] = 1, 0, bed.shear_ratio
    scale = np.abs(surface).max(axis=1)
    weights = np.linalg.solve(surface / scale[:, None], conditions / scale)
    fields = bed.bed_pressure * np.einsum("fmz,m->fz", _modes(bed, k * levels), weights)
    even, odd = (math.cos(k * x), 1j * math.sin(k * x)) if standing else (cmath.exp(1j * k * x),) * 2
    stiffness = k * bed.shear_modulus
    return SeabedResponse(
        z=levels,
        ux=odd * fields[_UX] / stiffness,
        uz=even * fields[_UZ] / stiffness,
        pore_pressure=even * fields[_P],
        stress_xx=even * fields[_SXX],
        stress_zz=even * fields[_SZZ],
        stress_zx=odd * fields[_SZX],
    )


def boundary_layer_pressure(bed: Seabed, z: ArrayLike) -> Complexes:
    """Mei and Foda's (1981) pore pressure in a half-space, with Sakai, Hattori and Mase's shear (eq 18).

        p = C exp(q k z) + (P0 - C) exp((1 - i) z / (sqrt(2) delta))

    Without inertia q = 1 and C = P0 (1 - i shear_ratio) / (1 + m), with m = n G / (K_w (1 - 2 nu)).
    It needs a boundary layer delta much thinner than 1 / k, and takes no notice of `thickness`.

    Args:
        bed: the soil and the wave.
        z: levels from the bed, negative below it, m.
    """
    levels = _levels(z, None)
    k = bed.wave_number
    delta = bed.boundary_layer_thickness
    if k * delta > 1:
        message = (
            f"the boundary-layer formula needs wave number times boundary layer below 1, not {k * delta:.3g}"
        )
        warnings.warn(message, RangeWarning, stacklevel=2)
    water_share = 1 / (1 + bed.constrained_modulus * bed.porosity / bed.fluid_bulk_modulus)
    a = bed.speed_ratio**2
    r = (1 - water_share) * bed.shear_modulus / bed.constrained_modulus
    # Rayleigh's cubic stands for the paper's R, which cancels to nothing under a slow wave.
    cubic = 16 * (1 - r) - (24 - 16 * r) * a + 8 * a**2 - a**3
    if a >= 1 or cubic <= 0:
        raise InputError(
            f"the wave runs at {bed.speed_ratio:.3g} of the bed's shear-wave speed; the boundary-layer "
            "formula holds only below the Rayleigh-wave speed, about 0.95 of it"
        )
    s = math.sqrt(1 - a)
    q = math.sqrt(1 - a * r)
    outer = water_share * ((2 - a) ** 2 + 4 * s * q) / cubic * (2 - a - 2j * s * bed.shear_ratio)
    inner = (1 - outer) * np.exp((1 - 1j) * levels / (math.sqrt(2) * delta))
    return np.asarray(bed.bed_pressure * (outer * np.exp(q * k * levels) + inner))


def liquefaction_depth(bed: Seabed) -> float:
    """The greatest depth (m) at which the wave cancels the vertical effective stress at some instant.

    It is zero where that never happens. The bed is taken to stay elastic, so this is an index of risk.
    Under a standing wave it holds at the antinode.

    Args:
        bed: the soil and the wave.
    """
    if bed.density is None:
        raise InputError("the depth of liquefaction needs the bed's saturated density")
    buoyant_weight = (bed.density - bed.water_density) * GRAVITY
    deepest = bed.thickness or 2 * bed.wavelength
    depths = np.geomspace(1e-3 * min(bed.boundary_layer_thickness, deepest), deepest, 2000)
    excess = np.abs(seabed_response(bed, -depths).stress_zz) - buoyant_weight * depths
    liquefied = np.flatnonzero(excess > 0)
    if not liquefied.size:
        return 0.0
    last = liquefied[-1]
    if last == len(depths) - 1:
        return deepest
    return float(np.interp(0, excess[[last + 1, last]], depths[[last + 1, last]]))


def _modes(bed: Seabed, z: Floats) -> Complexes:
    """Solutions of the field equations, (7 fields, 3 or 6 modes, levels), in units of 1 / k and G."""
    downward = _decaying_modes(bed, z)
    if bed.thickness is None:
        return downward
    upward = _decaying_modes(bed, -z - bed.wave_number * bed.thickness) * _MIRROR[:, None, None]
    return np.concatenate([downward, upward], axis=1)


def _decaying_modes(bed: Seabed, z: Floats) -> Complexes:
    """The three modes that die away below z = 0: without volume change, undrained, and draining."""
    modulus = bed.constrained_modulus / bed.shear_modulus
    m = bed.porosity * bed.shear_modulus / (bed.fluid_bulk_modulus * (1 - 2 * bed.poisson))
    c = (1 + m * (3 - 4 * bed.poisson)) / (1 + m)
    diffusion = -1j / (bed.wave_number * bed.boundary_layer_thickness) ** 2
    mu = cmath.sqrt(1 + diffusion)
    slow = np.exp(z)
    fast = np.exp(mu * z)
    # In rubble the draining mode all but equals the first, so their scaled difference takes its place.
    gap = slow * np.expm1(diffusion / (mu + 1) * z) / diffusion
    gap_slope = gap + fast / (mu + 1)
    ux = 1j * np.array([slow, z * slow, gap])
    uz = np.array([slow, (z - c) * slow, gap_slope])
    ux_slope = 1j * np.array([slow, (1 + z) * slow, gap_slope])
    uz_slope = np.array([slow, (1 + z - c) * slow, gap + fast])
    pressure = np.array([0 * slow, 2 / (1 + m) * slow, modulus * fast])
    gradient = pressure * np.array([[1], [1], [mu]])
    lateral = (modulus - 2) * (1j * ux + uz_slope)
    stresses = [lateral + 2j * ux, lateral + 2 * uz_slope, ux_slope + 1j * uz]
    return np.array([ux, uz, pressure, gradient, *stresses])


def _levels(z: ArrayLike, thickness: float | None) -> Floats:
    levels = np.asarray(z, dtype=float).ravel()
    rounding = 1e-9
    inside = np.isfinite(levels) & (levels <= rounding) & (levels >= -(thickness or math.inf) - rounding)
    if not inside.all():
        valid = "zero or negative" if thickness is None else f"from {-thickness:g} to 0 m"
        raise InputError(f"z is measured up from the seabed and must be {valid}; got {levels[~inside][0]:g}")
    return np.asarray(np.clip(levels, -(thickness or math.inf), 0))


def _warn_outside_range(bed: Seabed, standing: bool) -> None:
    limit = linear.breaking_height(bed.period, bed.depth) * (2 if standing else 1)
    if bed.height > limit:
        message = (
            f"height ({bed.height:g} m) exceeds the breaking height, {limit:.3g} m; the wave is not linear"
        )
        warnings.warn(message, RangeWarning, stacklevel=3)
    if bed.speed_ratio > 0.25:
        message = (
            f"the wave runs at {bed.speed_ratio:.2g} of the bed's shear-wave speed; "
            "above 0.25 the bed's inertia, which the exact solution leaves out, matters"
        )
        warnings.warn(message, RangeWarning, stacklevel=3)
