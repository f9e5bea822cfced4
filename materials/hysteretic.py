"""Soil whose shear modulus falls with strain, up to its Mohr-Coulomb strength.

Volume is elastic. Distortion e is a vector, whose length is the engineering strain of simple shear:

    e = (exx - eyy, gxy, (exx + eyy - 2 ezz) / sqrt(3))

It counts from the static stress, so the soil starts with its small-strain modulus G0 in every direction.
Iwan's nested surfaces each hold an elastic strain e_i, which follows e but is never longer than its
yield strain. On their own they obey Masing's rule, whose loops are nearly twice as fat as measured ones.
So they carry only a share F of the stress, and the rest follows the secant of the largest strain so far:

    stress = G0 (F (sum(share_i e_i) + lasting_share e) + (1 - F) ratio(largest |e|) e)

Both parts have the same curve in first loading, so F changes the damping alone.

A curve from small-strain tests knows nothing of the strength, and in soft soil it levels off far below that.
So beyond a trusted strain it goes on along its tangent, to reach the strength at 3 %. The outer surfaces then
give their shares to the spring that never slips.

The strength is a slider in series: a stress beyond it is returned with the step's secant modulus, and the
plastic strain of that return does not reach the surfaces. The viscous stress is the viscosity times the
change of the skeleton's stress. It fades as the soil softens, and passes through the yield check too.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from materials.compiling import inlined, kernel
from materials.elastic import LEAST_CONFINEMENT, confined_modulus
from materials.law import Floats, Points
from materials.modulus_curves import ATMOSPHERE, Surfaces
from materials.mohr_coulomb import Four, MohrCoulomb, is_beyond, returned

Three = tuple[float, float, float]

# F, fitted to Darendeli's damping at a strain of 0.1 %.
MASING_SHARE = 0.55
# Of the strength. Judged against all of it, steps lag, and a spectrum loses a quarter at short periods.
_JUDGED_SHARE = 0.05
_FAILURE_STRAIN = 0.03

# The columns of the memory. Strains in it are counted in its own `strain_unit`.
_MODULUS = 0
_UNIT = 1
_LARGEST = 2
_SECANT = 3
_LASTING = 4
_STRAIN = 5
_STRESS = 8
_SURFACES = 11
_ROOT_3 = 3**0.5


@dataclass(frozen=True)
class Hysteretic:
    """A `SoilLaw`. Its small-strain modulus and its curve are set by the mean effective stress p'.

    Attributes:
        bound: the strength, and the small-strain moduli at the reference pressure.
        surfaces: with their yield strains in units of `strain_unit` (p' / 1 atm)^`strain_exponent`.
        stiffness_exponent, reference_pressure: m and p_ref in G0 (p' / p_ref)^m.
        trusted_strain: up to this the curve holds, however far below the strength it stays.
        follows_stress: p' is found anew after each step. Otherwise it stays as it was at the start.
    """

    bound: MohrCoulomb
    surfaces: Surfaces
    strain_unit: float = 1.0
    strain_exponent: float = 0.0
    stiffness_exponent: float = 0.0
    reference_pressure: float = ATMOSPHERE
    trusted_strain: float = np.inf
    follows_stress: bool = False

    @property
    def memory_names(self) -> tuple[str, ...]:
        """The small-strain modulus, the curve's scale and furthest point, and then vectors of distortion."""
        surfaces = (f"surface_{number + 1}" for number in range(len(self.surfaces.shares)))
        vectors = (f"{name}_{axis}" for name in ("strain", "stress", *surfaces) for axis in "abc")
        return ("shear_modulus", "strain_unit", "largest_strain", "secant_ratio", "lasting_share", *vectors)

    def start(self, stress: Floats) -> Points:
        """Points at the origin of their curve."""
        memory = np.zeros((len(stress), len(self.memory_names)))
        memory[:, _SECANT] = 1
        self._confine(stress, memory)
        unit = memory[:, _UNIT]
        memory[:, _LASTING] = self.surfaces.lasting_share
        if np.isfinite(self.trusted_strain):
            strength = self.bound.strength(stress) / (memory[:, _MODULUS] * unit)
            memory[:, _LASTING] = self.surfaces.least_slope(
                strength, _FAILURE_STRAIN / unit, self.trusted_strain / unit
            )
        return Points.at_rest(stress, memory)

    def moduli(self, now: Points) -> tuple[Floats, Floats]:
        """Those at small strain, which no step exceeds."""
        shear_modulus = now.memory[:, _MODULUS].copy()
        return shear_modulus, shear_modulus * self._lame_ratio

    def strength(self, stress: Floats) -> Floats:
        """The stress against which imbalance is judged. This soil is far from linear long before it fails."""
        return _JUDGED_SHARE * self.bound.strength(stress)

    def update(self, old: Points, strain: Floats, viscosity: Floats, new: Points) -> None:
        """Take the points through a (points, 3) increment of strain."""
        surfaces = self.surfaces
        _update(
            self.bound.limits,
            self._lame_ratio,
            surfaces.yield_strains,
            surfaces.shares,
            strain,
            viscosity,
            old.stress,
            old.memory,
            new.stress,
            new.memory,
            new.viscous_stress,
            new.plastic_flow,
        )
        if self.follows_stress:
            self._confine(new.stress, new.memory)

    def reduced(self, factor: float) -> "Hysteretic":
        """The same curve, up to a strength divided by a safety factor."""
        return replace(self, bound=self.bound.reduced(factor))

    def consolidating(self) -> "Hysteretic":
        """The same soil where water has time to drain, so that a load stiffens it."""
        return replace(self, follows_stress=bool(self.stiffness_exponent or self.strain_exponent))

    @cached_property
    def _lame_ratio(self) -> Floats:
        return self.bound.lame / self.bound.shear_modulus

    def _confine(self, stress: Floats, memory: Floats) -> None:
        effective = stress[:, :3] + np.reshape(self.bound.sealed_pressure, (-1, 1))
        memory[:, _MODULUS] = confined_modulus(
            self.bound.shear_modulus,
            effective,
            np.array(self.reference_pressure),
            np.array(self.stiffness_exponent),
        )
        atmospheres = np.maximum(-effective.mean(axis=1) / ATMOSPHERE, LEAST_CONFINEMENT)
        memory[:, _UNIT] = self.strain_unit * atmospheres**self.strain_exponent


@kernel
def _update(
    limits: Floats,
    lame_ratio: Floats,
    yield_strains: Floats,
    shares: Floats,
    strain: Floats,
    viscosity: Floats,
    stress: Floats,
    memory: Floats,
    new_stress: Floats,
    new_memory: Floats,
    viscous: Floats,
    flow: Floats,
) -> None:
    for i in range(len(stress)):
        unit = memory[i, _UNIT]
        shear = memory[i, _MODULUS] * (1 + viscosity[i])
        bulk = shear * (lame_ratio[i] + 2 / 3)
        step = _distortion((strain[i, 0], strain[i, 1], 0.0, strain[i, 2]), unit)
        gain, slip = _distort(yield_strains, shares, memory, new_memory, i, step)
        swell = bulk * (strain[i, 0] + strain[i, 1])
        change = _components(gain, shear * unit)
        total = (
            stress[i, 0] + swell + change[0],
            stress[i, 1] + swell + change[1],
            stress[i, 2] + swell + change[2],
            stress[i, 3] + change[3],
        )
        plastic = (0.0, 0.0, 0.0, 0.0)
        strength = (limits[i, 0], limits[i, 1], limits[i, 2], limits[i, 3])
        if is_beyond(total, strength):
            size = _dot(step, step)
            secant = shear * (max(_dot(gain, step) / size, memory[i, _LASTING]) if size > 1e-24 else 1.0)
            total, plastic = returned(total, secant, bulk - 2 * secant / 3, strength)
            slid = _distortion(plastic, unit)
            step = (step[0] - slid[0], step[1] - slid[1], step[2] - slid[2])
            _, slip = _distort(yield_strains, shares, memory, new_memory, i, step)
        lost = _components(slip, unit / 2)
        viscous_share = viscosity[i] / (1 + viscosity[i])
        for k in range(4):
            flow[i, k] = plastic[k] + lost[k] * (2 if k == 3 else 1)
            viscous[i, k] = viscous_share * (total[k] - stress[i, k])
            new_stress[i, k] = total[k] - viscous[i, k]


@inlined
def _distort(
    yield_strains: Floats, shares: Floats, old: Floats, new: Floats, i: int, step: Three
) -> tuple[Three, Three]:
    """Fill row i of the new memory. Give the gain in stress / G0, and in the strain that unloading leaves."""
    a = old[i, _STRAIN] + step[0]
    b = old[i, _STRAIN + 1] + step[1]
    c = old[i, _STRAIN + 2] + step[2]
    largest = old[i, _LARGEST]
    secant = old[i, _SECANT]
    lasting_share = old[i, _LASTING]
    if a * a + b * b + c * c > largest * largest:
        largest = np.sqrt(a * a + b * b + c * c)
        secant = lasting_share
        left = 1 - lasting_share
        for n in range(len(shares)):
            share = min(shares[n], left)
            left -= share
            secant += share * min(1.0, yield_strains[n] / largest)
    nested, has_slipped = _drag_surfaces(yield_strains, shares, old, new, i, step)
    spring = MASING_SHARE * lasting_share + (1 - MASING_SHARE) * secant
    stress = (
        MASING_SHARE * nested[0] + spring * a,
        MASING_SHARE * nested[1] + spring * b,
        MASING_SHARE * nested[2] + spring * c,
    )
    last = (old[i, _STRESS], old[i, _STRESS + 1], old[i, _STRESS + 2])
    new[i, _MODULUS] = old[i, _MODULUS]
    new[i, _UNIT] = old[i, _UNIT]
    new[i, _LARGEST] = largest
    new[i, _SECANT] = secant
    new[i, _LASTING] = lasting_share
    for k in range(3):
        new[i, _STRAIN + k] = old[i, _STRAIN + k] + step[k]
        new[i, _STRESS + k] = stress[k]
    gain = (stress[0] - last[0], stress[1] - last[1], stress[2] - last[2])
    if not has_slipped:
        return gain, (0.0, 0.0, 0.0)
    # The compliance in unloading, before the step and after it.
    before = 1 / (MASING_SHARE + (1 - MASING_SHARE) * old[i, _SECANT])
    after = 1 / (MASING_SHARE + (1 - MASING_SHARE) * secant)
    return gain, (
        step[0] - after * stress[0] + before * last[0],
        step[1] - after * stress[1] + before * last[1],
        step[2] - after * stress[2] + before * last[2],
    )


@inlined
def _drag_surfaces(
    yield_strains: Floats, shares: Floats, old: Floats, new: Floats, i: int, step: Three
) -> tuple[Three, bool]:
    """Strain each surface, and return it radially. Give sum(share e_i), and whether any has slipped."""
    sum_a = sum_b = sum_c = 0.0
    has_slipped = False
    left = 1 - old[i, _LASTING]
    for n in range(len(shares)):
        share = min(shares[n], left)
        left -= share
        # An unsigned index spares the test for a negative one.
        at = np.uint64(_SURFACES + 3 * n)
        a = old[i, at] + step[0]
        b = old[i, at + np.uint64(1)] + step[1]
        c = old[i, at + np.uint64(2)] + step[2]
        square = a * a + b * b + c * c
        if square > yield_strains[n] ** 2:
            shrink = yield_strains[n] / np.sqrt(square)
            a *= shrink
            b *= shrink
            c *= shrink
            has_slipped = True
        new[i, at] = a
        new[i, at + np.uint64(1)] = b
        new[i, at + np.uint64(2)] = c
        sum_a += share * a
        sum_b += share * b
        sum_c += share * c
    return (sum_a, sum_b, sum_c), has_slipped


@kernel
def _distortion(strain: Four, unit: float) -> Three:
    """The vector e of a strain (xx, yy, zz, xy), counted in `unit`."""
    xx, yy, zz, xy = strain
    return (xx - yy) / unit, xy / unit, (xx + yy - 2 * zz) / (_ROOT_3 * unit)


@kernel
def _components(vector: Three, scale: float) -> Four:
    """The deviator (xx, yy, zz, xy) that a shear modulus of `scale` makes of a vector e."""
    lateral = scale * vector[2] / _ROOT_3
    return lateral + scale * vector[0], lateral - scale * vector[0], -2 * lateral, scale * vector[1]


@kernel
def _dot(first: Three, second: Three) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]
