"""Curves of the secant shear modulus against strain, and the nested yield surfaces that follow one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from materials.law import Floats

ATMOSPHERE = 101_325.0  # Pa
DARENDELI_STRESS_EXPONENT = 0.3483

_DARENDELI_CURVATURE = 0.919
# In reference strains. The last is about 1 % in sand, and the curve goes on straight from there.
_DARENDELI_RANGE = (0.015, 30.0)
_SAMPLES_PER_SURFACE = 8
# Of the last secant modulus. Soil goes on hardening at least so fast, until it meets its strength.
_LEAST_LAST_SLOPE = 0.05


@dataclass(frozen=True)
class Surfaces:
    """Springs side by side, each of which slips at its own strain. In first loading

        G / G0 = lasting_share + sum(shares * min(1, yield_strains / strain))

    Attributes:
        yield_strains: (surfaces,) the shear strain at which each slips, in rising order.
        shares: (surfaces,) of the small-strain modulus G0.
        lasting_share: that of the one spring which never slips. All the shares add up to 1.
    """

    yield_strains: Floats
    shares: Floats
    lasting_share: float

    def modulus_ratio(self, strain: Floats) -> Floats:
        """G / G0 at these shear strains."""
        return self.lasting_share + _secants(self.yield_strains, strain) @ self.shares

    def least_slope(self, stress: Floats, strain: Floats, trusted: Floats) -> Floats:
        """The slope of the tangent along which the curve would go on to reach this stress at this strain.

        The tangent starts no earlier than the strain `trusted`, and is no flatter than the curve's end.
        Slopes and stresses are counted in G0.
        """
        corners = self.yield_strains
        rises = stress[:, None] - corners * self.modulus_ratio(corners)
        runs = np.maximum(strain[:, None] - corners, 1e-30)
        steepest = np.interp(trusted, corners, 1 - np.cumsum(self.shares))
        return np.asarray(np.maximum(np.minimum((rises / runs).min(axis=1), steepest), self.lasting_share))


def darendeli_strain(plasticity_index: float, overconsolidation: float) -> float:
    """The shear strain that halves the modulus under one atmosphere (Darendeli, 2001).

    Args:
        plasticity_index: in per cent.
        overconsolidation: the ratio OCR.
    """
    return float(0.0352 + 0.0010 * plasticity_index * overconsolidation**0.3246) / 100


def darendeli_surfaces() -> Surfaces:
    """Those of G / G0 = 1 / (1 + strain^0.919), with the strain in reference strains."""
    return _fitted(lambda strain: 1 / (1 + strain**_DARENDELI_CURVATURE), *_DARENDELI_RANGE)


def tabulated_surfaces(curve: Sequence[tuple[float, float]]) -> Surfaces:
    """Those of a table of (shear strain, G / G0), which is read as a smooth curve on logarithmic axes."""
    from scipy.interpolate import PchipInterpolator  # slow to load

    strains, ratios = np.array(curve).T
    log_stress = PchipInterpolator(np.log(strains), np.log(strains * ratios))
    return _fitted(lambda strain: np.exp(log_stress(np.log(strain))) / strain, strains[0], strains[-1])


def _fitted(ratio: Callable[[Floats], Floats], first: float, last: float) -> Surfaces:
    """Surfaces a factor of two apart, with the shares that give the least relative error."""
    from scipy.optimize import nnls  # slow to load

    count = int(np.ceil(np.log2(last / first))) + 1
    yield_strains = last / 2.0 ** np.arange(count, 0, -1)
    strains = np.geomspace(first, last, _SAMPLES_PER_SURFACE * count)
    wanted = ratio(strains)
    least = _LEAST_LAST_SLOPE * wanted[-1]
    springs = np.column_stack([_secants(yield_strains, strains), np.ones(len(strains))])
    # A last, heavy row makes the shares add up to 1.
    rows = np.vstack([springs / wanted[:, None], np.full(count + 1, 1e4)])
    shares = nnls(rows, np.append(1 - least / wanted, 1e4 * (1 - least)))[0][:-1]
    is_used = shares > 1e-9
    return Surfaces(yield_strains[is_used], shares[is_used], float(1 - shares[is_used].sum()))


def _secants(yield_strains: Floats, strains: Floats) -> Floats:
    return np.minimum(1, yield_strains / strains[:, None])
