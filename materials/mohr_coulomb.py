"""Perfectly plastic Mohr-Coulomb soil on effective stress, with dilation and a tension cut-off.

With principal stresses s1 >= s2 >= s3, positive in tension, and N(a) = (1 + sin a)/(1 - sin a):

    shear:    N(friction) s1 - s3 <= 2 c sqrt(N(friction)),   flowing along (N(dilation), 0, -1)
    tension:  s1 <= t,                                        flowing along (1, 0, 0)

Every surface is a plane, so the return to a face, an edge or a corner is exact and needs no iteration.

Damping must not lend the soil strength, so its viscous stress passes through the yield check too. With s
the stress of the skeleton and b the viscosity, which is the relaxation time over the time step:

    total = return(s + (1 + b) D strain),     s += (total - s)/(1 + b)
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from materials.compiling import kernel
from materials.law import Floats, Points

Four = tuple[float, float, float, float]


@dataclass(frozen=True)
class MohrCoulomb:
    """A `SoilLaw` with no memory. Each constant has one value for each point.

    Attributes:
        shear_modulus, lame, cohesion, tensile_strength: Pa.
        friction_angle, dilation_angle: degrees.
        sealed_pressure: Pa of still water in the stress, where that is total. This law does not read it,
            but one whose stiffness follows the effective stress must.
    """

    shear_modulus: Floats
    lame: Floats
    cohesion: Floats
    friction_angle: Floats
    dilation_angle: Floats
    tensile_strength: Floats
    sealed_pressure: Floats | float = 0.0

    @property
    def memory_names(self) -> tuple[str, ...]:
        """None: the stress is all that there is to know."""
        return ()

    @property
    def is_non_associated(self) -> bool:
        """Whether any point dilates less than its friction angle."""
        return bool((self.dilation_angle < self.friction_angle).any())

    def start(self, stress: Floats) -> Points:
        """Points at rest under this stress."""
        return Points.at_rest(stress)

    def moduli(self, now: Points) -> tuple[Floats, Floats]:
        """The shear modulus and Lamé's constant, which do not change."""
        return self.shear_modulus, self.lame

    def with_shear_modulus(self, modulus: Floats) -> "MohrCoulomb":
        """The same soil and Poisson's ratio, with another stiffness."""
        return replace(self, shear_modulus=modulus, lame=self.lame * modulus / self.shear_modulus)

    def reduced(self, factor: float) -> "MohrCoulomb":
        """The same soil with c, tan(friction) and tensile strength divided by a safety factor."""
        friction = np.degrees(np.arctan(np.tan(np.radians(self.friction_angle)) / factor))
        return MohrCoulomb(
            self.shear_modulus,
            self.lame,
            self.cohesion / factor,
            friction,
            np.minimum(self.dilation_angle, friction),
            self.tensile_strength / factor,
            self.sealed_pressure,
        )

    def update(self, old: Points, strain: Floats, viscosity: Floats, new: Points) -> None:
        """Take the points through a (points, 3) increment of strain."""
        _update(
            self._constants, old.stress, strain, viscosity, new.stress, new.viscous_stress, new.plastic_flow
        )

    def bearable(self, stress: Floats) -> Floats:
        """(points, 4) the stress that is left once the soil has shed what it cannot carry."""
        new = self.start(stress)
        self.update(self.start(stress), np.zeros((len(stress), 3)), np.zeros(len(stress)), new)
        return new.stress

    def strength(self, stress: Floats) -> Floats:
        """(points,) the largest shear stress at the mean p of the in-plane stress: c cos(f) + p sin(f)."""
        return _strength(*self._strength_line, stress)

    @cached_property
    def _strength_line(self) -> tuple[Floats, Floats]:
        friction = np.radians(self.friction_angle)
        return self.cohesion * np.cos(friction), np.sin(friction)

    @cached_property
    def limits(self) -> Floats:
        """(points, 4) N(friction), N(dilation), the unconfined strength and the tension cut-off."""
        friction, dilation = (
            np.tan(np.radians(45 + angle / 2)) ** 2 for angle in (self.friction_angle, self.dilation_angle)
        )
        crushing = 2 * self.cohesion * np.sqrt(friction)
        apex = np.divide(crushing, friction - 1, out=np.full_like(crushing, np.inf), where=friction > 1)
        tension = np.minimum(self.tensile_strength, apex)
        return np.column_stack([friction, dilation, crushing, tension])

    @cached_property
    def _constants(self) -> Floats:
        return np.column_stack([self.shear_modulus, self.lame, self.limits])


@kernel
def _strength(intercept: Floats, slope: Floats, stress: Floats) -> Floats:
    strength = np.empty(len(stress))
    for i in range(len(stress)):
        strength[i] = intercept[i] + slope[i] * max(-(stress[i, 0] + stress[i, 1]) / 2, 0.0)
    return strength


@kernel
def _update(
    constants: Floats,
    stress: Floats,
    strain: Floats,
    viscosity: Floats,
    new: Floats,
    viscous: Floats,
    flow: Floats,
) -> None:
    for i in range(len(stress)):
        shear = constants[i, 0] * (1 + viscosity[i])
        lame = constants[i, 1] * (1 + viscosity[i])
        swell = lame * (strain[i, 0] + strain[i, 1])
        total = (
            stress[i, 0] + swell + 2 * shear * strain[i, 0],
            stress[i, 1] + swell + 2 * shear * strain[i, 1],
            stress[i, 2] + swell,
            stress[i, 3] + shear * strain[i, 2],
        )
        limits = (constants[i, 2], constants[i, 3], constants[i, 4], constants[i, 5])
        plastic = (0.0, 0.0, 0.0, 0.0)
        if is_beyond(total, limits):
            total, plastic = returned(total, shear, lame, limits)
        viscous_share = viscosity[i] / (1 + viscosity[i])
        for k in range(4):
            flow[i, k] = plastic[k]
            viscous[i, k] = viscous_share * (total[k] - stress[i, k])
            new[i, k] = total[k] - viscous[i, k]


@kernel
def is_beyond(stress: Four, limits: Four) -> bool:
    """Whether the soil cannot carry this stress. `limits` is a row of `MohrCoulomb.limits`."""
    xx, yy, zz, xy = stress
    friction, _, crushing, tension = limits
    centre = (xx + yy) / 2
    half = (xx - yy) / 2
    radius = np.sqrt(half * half + xy * xy)
    s1 = max(centre + radius, zz)
    s3 = min(centre - radius, zz)
    return bool(friction * s1 - s3 > crushing or s1 > tension)


@kernel
def returned(stress: Four, shear: float, lame: float, limits: Four) -> tuple[Four, Four]:
    """What is left of a stress beyond the strength, and the plastic strain that sheds the rest."""
    xx, yy, zz, xy = stress
    friction, dilation, crushing, tension = limits
    centre = (xx + yy) / 2
    half = (xx - yy) / 2
    radius = np.sqrt(half * half + xy * xy)
    major = centre + radius
    minor = centre - radius
    s2 = min(major, max(minor, zz))
    s1, s2, s3 = _return(
        max(major, zz), s2, min(minor, zz), shear, lame, friction, dilation, crushing, tension
    )
    if zz > major:
        out_of_plane = s1
        major = s2
        minor = s3
    elif zz < minor:
        major = s1
        minor = s2
        out_of_plane = s3
    else:
        major = s1
        out_of_plane = s2
        minor = s3
    shrink = (major - minor) / (2 * radius) if radius > 0 else 0.0
    centre = (major + minor) / 2
    left = (centre + shrink * half, centre - shrink * half, out_of_plane, shrink * xy)
    # The plastic strain is the elastic strain of the stress that was shed.
    lateral = lame * (xx + yy + zz - 2 * centre - out_of_plane) / (3 * lame + 2 * shear)
    return left, (
        (xx - left[0] - lateral) / (2 * shear),
        (yy - left[1] - lateral) / (2 * shear),
        (zz - left[2] - lateral) / (2 * shear),
        (xy - left[3]) / shear,
    )


@kernel
def _return(
    s1: float,
    s2: float,
    s3: float,
    shear: float,
    lame: float,
    friction: float,
    dilation: float,
    crushing: float,
    tension: float,
) -> tuple[float, float, float]:
    """Try shear alone, then tension alone. If neither ends inside the other, both are active."""
    is_sheared = friction * s1 - s3 > crushing
    if not (is_sheared or s1 > tension):
        return s1, s2, s3  # on the surface, where the caller's test may have rounded the other way
    if is_sheared:
        r1, r2, r3 = _return_in_shear(s1, s2, s3, shear, lame, friction, dilation, crushing)
        if r1 <= tension and r1 >= r3:
            return r1, r2, r3
    if s1 > tension:
        r2, r3 = _return_in_tension(s1, s2, s3, shear, lame, tension)
        if friction * tension - r3 <= crushing:
            return tension, r2, r3
    least = friction * tension - crushing
    poisson = lame / (2 * (lame + shear))
    middle = s2 - poisson * (s1 - tension + s3 - least)
    return tension, min(tension, max(least, middle)), least


@kernel
def _return_in_shear(
    s1: float,
    s2: float,
    s3: float,
    shear: float,
    lame: float,
    friction: float,
    dilation: float,
    crushing: float,
) -> tuple[float, float, float]:
    swell = lame * (dilation - 1)
    d1 = swell + 2 * shear * dilation
    d3 = swell - 2 * shear
    flow = (friction * s1 - s3 - crushing) / (friction * d1 - d3)
    r1 = s1 - flow * d1
    r2 = s2 - flow * swell
    r3 = s3 - flow * d3
    if r3 <= r2 <= r1:
        return r1, r2, r3
    # The edge is the one whose two stresses meet first as the flow grows.
    if s1 - s2 < dilation * (s2 - s3):
        pair = (s1 + s2) / 2
        d1 = swell + shear * dilation
        flow = (friction * pair - s3 - crushing) / (friction * d1 - d3)
        return pair - flow * d1, pair - flow * d1, s3 - flow * d3
    pair = (s2 + s3) / 2
    d3 = swell - shear
    flow = (friction * s1 - pair - crushing) / (friction * d1 - d3)
    return s1 - flow * d1, pair - flow * d3, pair - flow * d3


@kernel
def _return_in_tension(
    s1: float, s2: float, s3: float, shear: float, lame: float, tension: float
) -> tuple[float, float]:
    """The middle and least stress, once the greatest is back at the cut-off."""
    drop = lame * (s1 - tension) / (lame + 2 * shear)
    if s2 - drop <= tension:
        return s2 - drop, s3 - drop
    drop = lame * (s1 + s2 - 2 * tension) / (2 * (lame + shear))
    return tension, min(tension, s3 - drop)
