"""Wave pressures on an upright caisson: Goda (1974), with the impulsive term of Takahashi et al. (1994)."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.constants import GRAVITY, WATER_DENSITY
from fem.errors import InputError, RangeWarning
from fem.waves.checks import require_not_negative, require_positive
from fem.waves.linear import bed_attenuation, wave_number


@dataclass(frozen=True)
class WavePressures:
    """Pressures (Pa, above hydrostatic) on a caisson's seaward face and base, and their resultants.

    The face pressure is linear between `levels`, which rise from the base and are measured from still
    water. Uplift falls from `pu` at the seaward edge to zero at the landward one. Forces are positive
    landward and upward; moments are about the base's landward edge, positive when they tip it landward.
    """

    levels: tuple[float, ...]
    pressures: tuple[float, ...]
    pu: float
    width: float

    def pressure(self, z: ArrayLike) -> Floats:
        """The pressure on the face at heights `z` above still water; the end values hold beyond it."""
        return np.asarray(np.interp(np.asarray(z, dtype=float), self.levels, self.pressures))

    def uplift(self, distance: ArrayLike) -> Floats:
        """The pressure under the base at distances from its seaward edge."""
        return np.asarray(np.interp(np.asarray(distance, dtype=float), (0, self.width), (self.pu, 0)))

    @property
    def p1(self) -> float:
        """At still water level."""
        return float(self.pressure(0))

    @property
    def p3(self) -> float:
        """At the foot of the face."""
        return self.pressures[0]

    @property
    def p4(self) -> float:
        """At the top of the face."""
        return self.pressures[-1]

    @property
    def horizontal_force(self) -> float:
        """The resultant on the wall's face, N/m."""
        return float(np.trapezoid(self.pressures, self.levels))

    @property
    def horizontal_moment(self) -> float:
        """The moment of the pressure on the face about the base, N m/m."""
        arm = np.subtract(self.levels, self.levels[0])
        p = np.array(self.pressures)
        pieces = np.diff(arm) * (p[:-1] * (2 * arm[:-1] + arm[1:]) + p[1:] * (arm[:-1] + 2 * arm[1:]))
        return float(pieces.sum() / 6)

    @property
    def uplift_force(self) -> float:
        """The resultant under the base, N/m."""
        return self.pu * self.width / 2

    @property
    def uplift_moment(self) -> float:
        """The moment of the uplift about the heel, N m/m."""
        return self.uplift_force * 2 * self.width / 3


@dataclass(frozen=True)
class GodaCoefficients:
    """Goda's coefficients. `alpha_star` is the one used: `alpha_2`, or `alpha_impulsive` if larger."""

    wavelength: float
    eta_star: float
    alpha_1: float
    alpha_2: float
    alpha_3: float
    alpha_impulsive: float
    alpha_star: float


@dataclass(frozen=True)
class GodaPressures:
    """The loads of one wave. `standing_force` is the part of the crest's force that alpha_1 gives."""

    coefficients: GodaCoefficients
    crest: WavePressures
    trough: WavePressures
    standing_force: float


@dataclass(frozen=True, kw_only=True)
class GodaWave:
    """A design wave (`height` is Hmax) at a caisson on a mound.

    `depth` is at the mound's foot, `berm_depth` over its armour, and `base_depth` at the caisson's base.
    `freeboard` and `width` are the caisson's. `seabed_slope` is a tangent. `angle`, in degrees from the
    face's normal, is used as given: Goda advises turning it up to 15 degrees toward the normal first.
    """

    height: float
    period: float
    depth: float
    berm_depth: float
    berm_width: float
    base_depth: float
    freeboard: float
    width: float
    significant_height: float | None = None
    seabed_slope: float = 0.0
    angle: float = 0.0
    water_density: float = WATER_DENSITY
    impulsive: bool = True

    def __post_init__(self) -> None:
        positive = ("height", "period", "depth", "berm_depth", "base_depth", "width", "water_density")
        require_positive(**{name: getattr(self, name) for name in positive})
        require_not_negative(
            berm_width=self.berm_width, freeboard=self.freeboard, seabed_slope=self.seabed_slope
        )
        if self.berm_depth > self.depth:
            raise InputError(f"berm_depth ({self.berm_depth:g} m) cannot exceed depth ({self.depth:g} m)")
        if not abs(self.angle) <= 90:
            raise InputError(f"angle must be within 90 degrees of the face's normal; got {self.angle:g}")
        if self.seabed_slope >= 1:
            raise InputError(f"seabed_slope is a tangent (0.02 for 1 in 50); got {self.seabed_slope:g}")
        if self.significant_height is None:
            if self.seabed_slope:
                raise InputError("significant_height is needed where seabed_slope is not zero")
        elif not 0 < self.significant_height <= self.height:
            raise InputError(
                f"significant_height must be positive and at most height ({self.height:g} m); "
                f"got {self.significant_height:g}"
            )

    @property
    def breaking_depth(self) -> float:
        """The depth five significant heights seaward of the face."""
        return self.depth + 5 * (self.significant_height or 0) * self.seabed_slope


def goda_pressures(wave: GodaWave, height: float | None = None) -> GodaPressures:
    """The pressures under crest and trough, for the design wave or another `height` in the same sea.

    Crest, with c = cos(angle):

        eta* = 1.5 H (1 + c)/2,   p1 = (alpha_1 + alpha* c^2) rho g H (1 + c)/2,   p3 = alpha_3 p1,
        pu = alpha_1 alpha_3 rho g H (1 + c)/2

    Trough, as in Japanese port practice: suction grows hydrostatically from still water to rho g H / 2,
    is constant below that, and continues under the base.

    Args:
        wave: the design wave, with the caisson's dimensions.
        height: another wave's height in the same sea, m.
    """
    height = wave.height if height is None else height
    require_positive(height=height)
    cosine = math.cos(math.radians(wave.angle))
    alphas = _coefficients(wave, height, cosine)
    _warn_outside_range(wave)
    head = (1 + cosine) / 2 * wave.water_density * GRAVITY * height
    p1 = (alphas.alpha_1 + alphas.alpha_star * cosine**2) * head
    reach = min(alphas.eta_star, wave.freeboard)
    face = {-wave.base_depth: alphas.alpha_3 * p1, 0.0: p1, reach: p1 * (1 - reach / alphas.eta_star)}
    crest = WavePressures(
        tuple(face), tuple(face.values()), alphas.alpha_1 * alphas.alpha_3 * head, wave.width
    )
    standing_force = crest.horizontal_force * alphas.alpha_1 * head / p1
    return GodaPressures(alphas, crest, _trough(wave, height), standing_force)


def standing_wave_share(wave: GodaWave, distance: ArrayLike, depth: ArrayLike) -> Floats:
    """The standing wave's pressure over `pu`, at a `distance` (m) in front of the wall and a `depth` (m).

        share = cos(k cos(angle) distance) alpha_3(depth) / alpha_3(base_depth)

    Goda's alpha_3 falls in a straight line from 1 at still water to 1 / cosh(k h) on the bed. The pressure
    is `pu` at the wall's toe: the impulsive part of the pressure on the face does not reach the ground.

    Args:
        wave: the design wave, with the caisson's dimensions.
        distance: seaward of the wall, m.
        depth: below still water, m.
    """
    fall = (1 - bed_attenuation(wave.period, wave.depth)) / wave.depth
    below = np.clip(np.asarray(depth, dtype=float), 0, max(wave.depth, wave.base_depth))
    across = wave_number(wave.period, wave.depth) * math.cos(math.radians(wave.angle))
    along_bed = np.cos(across * np.asarray(distance, dtype=float))
    return np.asarray(along_bed * (1 - fall * below) / (1 - fall * wave.base_depth))


def _coefficients(wave: GodaWave, height: float, cosine: float) -> GodaCoefficients:
    k = wave_number(wave.period, wave.depth)
    kh = k * wave.depth
    berm = wave.berm_depth
    breaking = wave.breaking_depth
    attenuation = bed_attenuation(wave.period, wave.depth)
    # This is 2kh / sinh(2kh), in a form that cannot overflow in deep water.
    alpha_1 = 0.6 + 0.5 * (kh * attenuation**2 / math.tanh(kh)) ** 2
    alpha_2 = min((breaking - berm) / (3 * breaking) * (height / berm) ** 2, 2 * berm / height)
    alpha_3 = 1 - wave.base_depth / wave.depth * (1 - attenuation)
    if alpha_3 < 0:
        raise InputError(
            f"base_depth ({wave.base_depth:g} m) is so far below depth ({wave.depth:g} m) "
            "that Goda's alpha_3 is negative"
        )
    wavelength = 2 * math.pi / k
    impulsive = min(height / berm, 2) * _mound_factor(wave.berm_width / wavelength, 1 - berm / wave.depth)
    alpha_star = max(alpha_2, impulsive) if wave.impulsive else alpha_2
    eta_star = 0.75 * (1 + cosine) * height
    return GodaCoefficients(wavelength, eta_star, alpha_1, alpha_2, alpha_3, impulsive, alpha_star)


def _mound_factor(relative_width: float, relative_height: float) -> float:
    """Takahashi's alpha_I1: 1 for a berm 0.12 wavelengths wide on a mound 0.6 of the depth high."""
    x = relative_width - 0.12
    y = relative_height - 0.6
    d11 = 0.93 * x + 0.36 * y
    d22 = -0.36 * x + 0.93 * y
    d1 = min(15 * d11, 700) if d11 > 0 else 20 * d11
    if d22 > 0:
        return 1 / (math.cosh(d1) * math.sqrt(math.cosh(3 * d22)))
    return math.cos(4.9 * d22) / math.cosh(d1)


def _trough(wave: GodaWave, height: float) -> WavePressures:
    fall = min(height / 2, wave.base_depth)
    suction = -wave.water_density * GRAVITY * fall
    face = {-wave.base_depth: suction, -fall: suction, 0.0: 0.0}
    return WavePressures(tuple(face), tuple(face.values()), suction, wave.width)


def _warn_outside_range(wave: GodaWave) -> None:
    if wave.base_depth > wave.depth * (1 + 1e-9):
        message = (
            f"base_depth ({wave.base_depth:g} m) exceeds depth ({wave.depth:g} m): "
            "Goda's pressure is extrapolated below the seabed"
        )
        warnings.warn(message, RangeWarning, stacklevel=3)
    if wave.height > 1.25 * wave.breaking_depth:
        message = (
            f"a wave {wave.height:g} m high would break before it reached water {wave.breaking_depth:g} m "
            "deep (it is over 1.25 times the depth); Goda's formula takes the height left after breaking"
        )
        warnings.warn(message, RangeWarning, stacklevel=3)
