"""Isotropic elasticity in plane strain.

Stress is (xx, yy, zz, xy), positive in tension. Strain is (xx, yy, xy), with engineering shear.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Number = TypeVar("Number", np.float64, np.complex128)

IN_PLANE = [0, 1, 3]
LEAST_CONFINEMENT = 0.05


def lame_modulus(shear_modulus: Floats, poisson: Floats) -> Floats:
    """Lamé's first constant."""
    return 2 * shear_modulus * poisson / (1 - 2 * poisson)


def tangent(shear_modulus: Floats, lame: Floats) -> Floats:
    """(points, 4, 3) stress for a unit of each strain."""
    matrix = np.zeros((len(lame), 4, 3))
    matrix[:, :3, :2] = lame[:, None, None]
    matrix[:, [0, 1], [0, 1]] += 2 * shear_modulus[:, None]
    matrix[:, 3, 2] = shear_modulus
    return matrix


def elastic_stress(strain: NDArray[Number], shear_modulus: Floats, lame: Floats) -> NDArray[Number]:
    """(points, 4) stress of (points, 3) strain."""
    stress = np.empty((len(strain), 4), dtype=strain.dtype)
    stress[:, 2] = lame * (strain[:, 0] + strain[:, 1])
    stress[:, 0] = stress[:, 2] + 2 * shear_modulus * strain[:, 0]
    stress[:, 1] = stress[:, 2] + 2 * shear_modulus * strain[:, 1]
    stress[:, 3] = shear_modulus * strain[:, 2]
    return stress


def confined_modulus(modulus: Floats, stress: Floats, reference_pressure: Floats, exponent: Floats) -> Floats:
    """G = G0 (p'/p_ref)^m.

    The ratio is held above `LEAST_CONFINEMENT`, or soil at a free surface would have no stiffness.
    """
    confinement = -stress[:, :3].mean(axis=1) / reference_pressure
    return np.asarray(modulus * np.maximum(confinement, LEAST_CONFINEMENT) ** exponent)


def secant_stiffening(first: Floats, last: Floats, exponent: Floats) -> Floats:
    """G/G0 that gives the true strain while p'/p_ref goes from `first` to `last`.

    It is the inverse of the mean of (p'/p_ref)^-m along the way.
    """
    low = np.minimum(first, last)
    high = np.maximum(np.maximum(first, last), low + 1e-6 * np.maximum(np.abs(low), 1))
    unconfined = np.minimum(high, LEAST_CONFINEMENT) - np.minimum(low, LEAST_CONFINEMENT)
    start = np.maximum(low, LEAST_CONFINEMENT)
    growth = np.log(np.maximum(high, LEAST_CONFINEMENT) / start)
    power = np.maximum(1 - exponent, 1e-9)
    compliance = unconfined / LEAST_CONFINEMENT**exponent + start**power * np.expm1(power * growth) / power
    return np.asarray((high - low) / compliance)
