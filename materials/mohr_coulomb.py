"""Perfectly plastic Mohr-Coulomb soil on effective stress, with dilation and a tension cut-off.

With principal stresses s1 >= s2 >= s3, positive in tension, and N(a) = (1 + sin a)/(1 - sin a):

    shear:    N(friction) s1 - s3 <= 2 c sqrt(N(friction)),   flowing along (N(dilation), 0, -1)
    tension:  s1 <= t,                                        flowing along (1, 0, 0)

Every surface is a plane, so the return to a face, an edge or a corner is exact and needs no iteration.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from materials.compiling import kernel

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class MohrCoulomb:
    """The constants of a set of points, one value for each. Angles are in degrees."""

    shear_modulus: Floats
    lame: Floats
    cohesion: Floats
    friction_angle: Floats
    dilation_angle: Floats
    tensile_strength: Floats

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
        )

    def update(self, stress: Floats, strain: Floats, stiffening: Floats, new: Floats, relief: Floats) -> None:
        """Take (points, 4) stress through a (points, 3) strain increment.

        The elastic trial is stress + stiffening D strain, where `stiffening` above 1 adds a viscous
        stress. `new` receives the admissible stress, and `relief` the trial less that.
        """
        _update(self._constants, stress, strain, stiffening, new, relief)

    def strength(self, stress: Floats) -> Floats:
        """(points,) the largest shear stress that each can carry at the mean of its in-plane stress."""
        friction = np.radians(self.friction_angle)
        pressure = np.maximum(-(stress[:, 0] + stress[:, 1]) / 2, 0)
        return np.asarray(self.cohesion * np.cos(friction) + pressure * np.sin(friction))

    @cached_property
    def _constants(self) -> Floats:
        friction, dilation = (
            np.tan(np.radians(45 + angle / 2)) ** 2 for angle in (self.friction_angle, self.dilation_angle)
        )
        crushing = 2 * self.cohesion * np.sqrt(friction)
        apex = np.divide(crushing, friction - 1, out=np.full_like(crushing, np.inf), where=friction > 1)
        tension = np.minimum(self.tensile_strength, apex)
        return np.column_stack([self.shear_modulus, self.lame, friction, dilation, crushing, tension])


@kernel
def _update(
    constants: Floats, stress: Floats, strain: Floats, stiffening: Floats, new: Floats, relief: Floats
) -> None:
    for i in range(len(stress)):
        shear, lame = constants[i, 0] * stiffening[i], constants[i, 1] * stiffening[i]
        friction, crushing, tension = constants[i, 2], constants[i, 4], constants[i, 5]
        swell = lame * (strain[i, 0] + strain[i, 1])
        xx = stress[i, 0] + swell + 2 * shear * strain[i, 0]
        yy = stress[i, 1] + swell + 2 * shear * strain[i, 1]
        zz = stress[i, 2] + swell
        xy = stress[i, 3] + shear * strain[i, 2]
        centre, half = (xx + yy) / 2, (xx - yy) / 2
        radius = np.sqrt(half * half + xy * xy)
        major, minor = centre + radius, centre - radius
        s1, s3 = max(major, zz), min(minor, zz)
        if friction * s1 - s3 <= crushing and s1 <= tension:
            new[i, 0], new[i, 1], new[i, 2], new[i, 3] = xx, yy, zz, xy
            relief[i, 0] = relief[i, 1] = relief[i, 2] = relief[i, 3] = 0.0
            continue
        s2 = min(major, max(minor, zz))
        s1, s2, s3 = _return(s1, s2, s3, shear, lame, friction, constants[i, 3], crushing, tension)
        if zz > major:
            out_of_plane, major, minor = s1, s2, s3
        elif zz < minor:
            major, minor, out_of_plane = s1, s2, s3
        else:
            major, out_of_plane, minor = s1, s2, s3
        shrink = (major - minor) / (2 * radius) if radius > 0 else 0.0
        new[i, 0] = (major + minor) / 2 + shrink * half
        new[i, 1] = (major + minor) / 2 - shrink * half
        new[i, 2], new[i, 3] = out_of_plane, shrink * xy
        relief[i, 0], relief[i, 1] = xx - new[i, 0], yy - new[i, 1]
        relief[i, 2], relief[i, 3] = zz - new[i, 2], xy - new[i, 3]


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
    if friction * s1 - s3 > crushing:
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
    d1, d3 = swell + 2 * shear * dilation, swell - 2 * shear
    flow = (friction * s1 - s3 - crushing) / (friction * d1 - d3)
    r1, r2, r3 = s1 - flow * d1, s2 - flow * swell, s3 - flow * d3
    if r3 <= r2 <= r1:
        return r1, r2, r3
    # The edge is the one whose two stresses meet first as the flow grows.
    if s1 - s2 < dilation * (s2 - s3):
        pair, d1 = (s1 + s2) / 2, swell + shear * dilation
        flow = (friction * pair - s3 - crushing) / (friction * d1 - d3)
        return pair - flow * d1, pair - flow * d1, s3 - flow * d3
    pair, d3 = (s2 + s3) / 2, swell - shear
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
