"""The mass of water that moves with a rigid body, per metre of its length."""

from fem.constants import WATER_DENSITY
from fem.waves.checks import require_not_negative, require_positive


def westergaard_added_mass(*, depth: float, water_density: float = WATER_DENSITY) -> float:
    """7/12 rho h^2, for one shaken vertical face in water of depth h (Uwabe et al. 1988, eq 22).

    Args:
        depth: h, of the water, m.
        water_density: rho, of the water, kg/m3.
    """
    require_not_negative(depth=depth)
    require_positive(water_density=water_density)
    return 7 / 12 * water_density * depth**2


def caisson_added_mass(*, base_depth: float, water_density: float = WATER_DENSITY) -> float:
    """1.0855 rho h'^2, for a sliding caisson with water h' deep on both sides, as in Shimosako's method.

    Potential flow gives half of it, 14 zeta(3) / pi^3, for each face.

    Args:
        base_depth: h', of the water above the caisson's base, m.
        water_density: rho, of the water, kg/m3.
    """
    require_not_negative(base_depth=base_depth)
    require_positive(water_density=water_density)
    return 1.0855 * water_density * base_depth**2
