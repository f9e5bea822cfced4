"""A layered seabed under a progressive wave, from Biot's full equations, without finite elements.

With every field proportional to exp(i (k x - omega t)), the equations become y' = A y in depth. In each thin
slice the matrix exponential solves that exactly.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import expm

from fem.arrays import Complexes, Floats
from fem.constants import WATER_DENSITY
from fem.verification.cases._ground import POISSON, WATER_WEIGHT, Layer
from fem.waves.linear import wave_number

# The order of y: displacements of the skeleton and of the water through it, then total stresses and pressure.
UX, UY, _FLOW, _SHEAR, _NORMAL, PRESSURE = range(6)
_SLICE = 0.02
_STRESS_SCALE = np.array([1, 1, 1, 1e7, 1e7, 1e7])


def layered_response(
    layers: Sequence[Layer], period: float, water_depth: float, shear_ratio: float
) -> tuple[Floats, Complexes]:
    """Depths, and (depths, 6) amplitudes under a unit pressure on the bed. The base is fixed and sealed."""
    # The three solutions that meet the base's conditions are carried upward, and kept orthogonal on the way.
    bases = [np.eye(6, dtype=complex)[:, 3:]]
    growths = []
    heights = [0.0]
    for layer in reversed(layers):
        slices = round(layer.thickness / _SLICE)
        slope = _slope(layer, wave_number(period, water_depth), 2 * np.pi / period)
        across = expm(slope * _STRESS_SCALE / _STRESS_SCALE[:, None] * layer.thickness / slices)
        for _ in range(slices):
            basis, growth = np.linalg.qr(across @ bases[-1])
            bases.append(basis)
            growths.append(growth)
            heights.append(heights[-1] + layer.thickness / slices)
    weights = [np.linalg.solve(bases[-1][3:], np.array([shear_ratio, -1, 1]) / _STRESS_SCALE[3:])]
    for growth in reversed(growths):
        weights.append(np.linalg.solve(growth, weights[-1]))
    fields = np.einsum("dfm,dm->df", bases[::-1], weights)
    return heights[-1] - np.array(heights[::-1]), fields * _STRESS_SCALE


def _slope(layer: Layer, k: float, omega: float) -> Complexes:
    """A, built row by row from the unit vectors of y."""
    assert layer.permeability is not None
    ux, uy, flow, shear, normal, pressure = np.eye(6)
    lame = 2 * layer.shear_modulus * POISSON / (1 - 2 * POISSON)
    constrained = lame + 2 * layer.shear_modulus
    solid = layer.density * omega**2
    fluid = WATER_DENSITY * omega**2
    resistance = -fluid / layer.porosity - 1j * omega * WATER_WEIGHT / layer.permeability
    stretch = (normal + pressure - 1j * k * lame * ux) / constrained
    level_flow = (fluid * ux - 1j * k * pressure) / resistance
    lateral = 1j * k * constrained * ux + lame * stretch - pressure
    return np.array(
        [
            shear / layer.shear_modulus - 1j * k * uy,
            stretch,
            -1j * k * (ux + level_flow) - stretch - layer.porosity / layer.fluid_bulk_modulus * pressure,
            -solid * ux - fluid * level_flow - 1j * k * lateral,
            -solid * uy - fluid * flow - 1j * k * shear,
            fluid * uy - resistance * flow,
        ]
    )
