"""The constants that PM4Sand fixes, and the correlations that give the rest from a blow count."""

import math

ATMOSPHERE = 101.3e3  # pA, Pa
BOLTON_Q = 10.0
BOLTON_R = 1.5
BOUNDING_EXPONENT = 0.5  # nb
DILATANCY_EXPONENT = 0.1  # nd
LOOSEST_VOIDS = 0.8  # emax
DENSEST_VOIDS = 0.5  # emin
FABRIC_RATE = 250.0  # cz
DEGRADATION = 2.0  # CGD
CRITICAL_RATIO = 2 * math.sin(math.radians(33))  # M
ROOT2 = math.sqrt(2)
YIELD_RADIUS = 0.01 / ROOT2  # k

# A cyclic strength is the stress ratio that gives this shear strain in so many cycles, from a vertical
# stress of one atmosphere and this K0.
FAILURE_STRAIN = 0.03
STANDARD_CYCLES = 15.0
STANDARD_AT_REST = 0.5

_BLOWS_WHEN_DENSEST = 46.0
_STEEPEST_FRICTION = 40.0


def density_of(blow_count: float) -> float:
    """Dr = sqrt(N/46), where N is (N1)60 of clean sand."""
    return math.sqrt(blow_count / _BLOWS_WHEN_DENSEST)


def blow_count_of(relative_density: float) -> float:
    """N = 46 Dr^2."""
    return _BLOWS_WHEN_DENSEST * relative_density**2


def modulus_number_of(blow_count: float) -> float:
    """G0 = 167 sqrt(N + 2.5)."""
    return 167 * math.sqrt(blow_count + 2.5)


def cyclic_strength_of(blow_count: float) -> float:
    """The cyclic resistance ratio at magnitude 7.5 and one atmosphere (Boulanger and Idriss, 2014)."""
    n = blow_count
    return math.exp(n / 14.1 + (n / 126) ** 2 - (n / 23.6) ** 3 + (n / 25.4) ** 4 - 2.8)


def friction_angle_of(relative_density: float) -> float:
    """The law's own peak angle at one atmosphere, asin(Mb/2), in degrees; but no more than 40."""
    state = BOLTON_R / (BOLTON_Q - math.log(100)) - relative_density
    exponent = BOUNDING_EXPONENT if state <= 0 else BOUNDING_EXPONENT / 4
    bounding = CRITICAL_RATIO * math.exp(-exponent * state)
    return min(math.degrees(math.asin(bounding / 2)), _STEEPEST_FRICTION)
