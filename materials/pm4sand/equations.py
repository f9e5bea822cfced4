"""The equations of PM4Sand at one point. `point` has the notation, and <x> is max(x, 0).

`normal` is n, the outward normal of the yield surface. `pressure` is always max(p, p_min).
"""

import math
from typing import NamedTuple

from materials.compiling import kernel
from materials.pm4sand.constants import (
    ATMOSPHERE,
    BOLTON_Q,
    BOLTON_R,
    BOUNDING_EXPONENT,
    DEGRADATION,
    DENSEST_VOIDS,
    DILATANCY_EXPONENT,
    FABRIC_RATE,
    LOOSEST_VOIDS,
    ROOT2,
    YIELD_RADIUS,
)
from materials.pm4sand.point import Record, dot, positive, size


class Surfaces(NamedTuple):
    """How far the sand is from its critical state, and the stress ratios that follow."""

    pressure: float
    state: float  # xi, negative where it is denser than critical
    bounding: float  # Mb
    dilatancy: float  # Md


@kernel
def surfaces_at(sand: Record, point: Record) -> Surfaces:
    """Dr = Dr0 + (1 + e0) ev/(emax - emin),    xi = R/(Q - ln(100 p/pA)) - Dr

    xi <= 0:   Mb = M exp(-nb xi)      Md = M exp(nd xi)
    xi > 0:    Mb = M exp(-nb xi/4)    Md = M exp(4 nd xi)
    """
    pressure = max(point.pressure, point.least_pressure)
    span = LOOSEST_VOIDS - DENSEST_VOIDS
    first_voids = LOOSEST_VOIDS - sand.density * span
    density = sand.density + (1 + first_voids) * point.volume / span
    # The critical state line has a pole at 22 MPa, where grains would long since have crushed.
    state = BOLTON_R / max(BOLTON_Q - math.log(100 * pressure / ATMOSPHERE), 0.5) - density
    looseness = 1.0 if state <= 0 else 4.0
    bounding = sand.critical * math.exp(-BOUNDING_EXPONENT * state / looseness)
    dilatancy = sand.critical * math.exp(DILATANCY_EXPONENT * state * looseness)
    return Surfaces(pressure, state, bounding, dilatancy)


@kernel
def reach(stress_ratio: float) -> float:
    """How far the yield surface's centre goes before the stress has this ratio: a = M/sqrt(2) - k."""
    return stress_ratio / ROOT2 - YIELD_RADIUS


@kernel
def shear_modulus(sand: Record, point: Record, at: Surfaces) -> float:
    """G = G0 sqrt(p pA) (1 - min(1, eta/Mb)^4 / 2) (1 + z_cum/z_max)/(1 + CGD z_cum/z_max)

    In reconsolidation, sand that has liquefied is softer by

        F = min(1, F_min + (1 - F_min) p/(20 p_sed)),    p_sed = pA/5 z_cum/(z_cum + z_max) <1 - eta/Md>^(1/4)
    """
    stress_ratio = ROOT2 * size(point.ratio) * point.pressure / at.pressure
    worn = point.fabric_path / point.fabric_limit
    modulus = sand.modulus_number * math.sqrt(at.pressure * ATMOSPHERE)
    modulus *= 1 - min(stress_ratio / at.bounding, 1.0) ** 4 / 2
    modulus *= (1 + worn) / (1 + DEGRADATION * worn)
    if sand.least_softening < 1:
        sediment = ATMOSPHERE / 5 * worn / (1 + worn) * positive(1 - stress_ratio / at.dilatancy) ** 0.25
        recovered = min(point.pressure / (20 * sediment + 1e-9), 1.0)
        modulus *= sand.least_softening + (1 - sand.least_softening) * recovered
    return float(modulus)


@kernel
def reverse(point: Record, normal: complex, pressure: float) -> None:
    """Begin a new branch of loading, as (alpha - alpha_true).n < 0.

    A small cycle on one side of the axis must not make the sand as stiff as new. So its apparent turning
    point is the furthest earlier one on that side.
    """
    centre = point.centre
    is_on_same_side = centre.imag * point.apparent_turn.imag > 0
    point.previous_turn = point.apparent_turn
    point.true_turn = centre
    point.fabric_at_turn = point.fabric
    least = complex(min(point.least_turn.real, centre.real), min(point.least_turn.imag, centre.imag))
    most = complex(max(point.greatest_turn.real, centre.real), max(point.greatest_turn.imag, centre.imag))
    point.least_turn = least
    point.greatest_turn = most
    point.apparent_turn = centre
    if is_on_same_side:
        point.apparent_turn = complex(
            max(least.real, 0.0) if normal.real > 0 else min(most.real, 0.0),
            max(least.imag, 0.0) if normal.imag > 0 else min(most.imag, 0.0),
        )
    product = pressure * size(point.fabric)
    if point.peak_product < 0 or (product > point.peak_product and pressure > point.peak_pressure):
        point.peak_product = product
        point.peak_pressure = pressure


@kernel
def plastic_ratio(sand: Record, point: Record, normal: complex, pressure: float, room: float) -> float:
    """Kp/G, where `room` is b = a_b - alpha.n, and x is <(alpha - a turning point).n>:

    Kp/G  = h0 sqrt(b)/(exp(x_app) - 1 + Cg) C_rev C_ka / (1 + 2 z_peak/z_max b sqrt(C_cyc))
    C_rev = (x_app + Cg)/(x_true + Cg) until alpha passes alpha_prev, and then 1;    Cg = h0/200
    C_ka  = 1 + Ckaf/(1 + (2.5 x_true)^2) <p_zp - p>/(<p_zp - p> + p_min) z_peak/(z_cum + z_max/5)
    """
    apparent = positive(dot(point.centre - point.apparent_turn, normal))
    true = positive(dot(point.centre - point.true_turn, normal))
    offset = sand.hardening / 200
    ratio = sand.hardening * math.sqrt(room) / (math.exp(apparent) - 1 + offset)
    if dot(point.centre - point.previous_turn, normal) <= 0:
        ratio *= (apparent + offset) / (true + offset)
    drop = positive(point.peak_pressure - pressure)
    one_way = point.fabric_peak / (point.fabric_path + point.fabric_limit / 5)
    ratio *= (
        1 + sand.bias_stiffening / (1 + (2.5 * true) ** 2) * drop / (drop + point.least_pressure) * one_way
    )
    return float(ratio / (1 + 2 * point.fabric_peak / point.fabric_limit * room * math.sqrt(_cycled(point))))


@kernel
def dilatancy(sand: Record, point: Record, normal: complex, at: Surfaces) -> float:
    """D, the plastic volume strain for a unit of flow. The sand contracts, D > 0, while d_R > 0:

    d    = a_d - alpha.n                       d_R   = Md/(sqrt(2) C_rot) - k - alpha.n
    C_z1 = 1 - exp(-2 |(z_in - z).n|/z_max)    C_rot = 1 + sqrt(2) <-z.n> (1 - C_z1)/z_max
    """
    along = dot(point.centre, normal)
    fabric = dot(point.fabric, normal)
    renewed = 0.0
    if point.fabric_path > 0:
        renewed = 1 - math.exp(-2 * abs(dot(point.fabric_at_turn, normal) - fabric) / point.fabric_limit)
    rotation = 1 + ROOT2 * positive(-fabric) * (1 - renewed) / point.fabric_limit
    distance = reach(at.dilatancy) - along
    rotated_distance = reach(at.dilatancy / rotation) - along
    if rotated_distance > 0:
        return _contraction(sand, point, normal, at, distance)
    return _dilation(sand, point, at, positive(-fabric), renewed, distance, rotated_distance)


@kernel
def _contraction(sand: Record, point: Record, normal: complex, at: Surfaces, distance: float) -> float:
    """D = Ado min(1.5, (1 + <z.n>) x^2/(hp C_dz)) d/(d + 0.16) clip((p/p_min - 2)/16, 0, 1)

    x    = (alpha - alpha_app).n + sqrt(2) <z.n>/z_max          hp = hpo exp(-0.7 + 7 <0.5 - xi>^2)
    C_dz = max((1 - sqrt(2) C_cyc z_peak/z_max) z_max/(z_max + C_cyc z_cum), 1/(1 + z_max/2))
    """
    limit = point.fabric_limit
    cycled = _cycled(point)
    behind = positive(dot(point.fabric, normal))
    travel = dot(point.centre - point.apparent_turn, normal) + ROOT2 * behind / limit
    resistance = sand.contraction_rate * math.exp(-0.7 + 7 * positive(0.5 - at.state) ** 2)
    intact = (1 - ROOT2 * cycled * point.fabric_peak / limit) * limit / (limit + cycled * point.fabric_path)
    resistance *= max(intact, 1 / (1 + limit / 2))
    rate = point.dilation_rate * min(1.5, (1 + behind) * travel**2 / resistance)
    confined = min(positive((at.pressure / point.least_pressure - 2) / 16), 1.0)
    return float(rate * distance / (distance + 0.16) * confined)


@kernel
def _dilation(
    sand: Record,
    point: Record,
    at: Surfaces,
    against: float,
    renewed: float,
    distance: float,
    rotated_distance: float,
) -> float:
    """D = Ad d, or D_R = Ad <-z.n> d_R/(sqrt(2) z_max CDR) where that dilates more. `against` is <-z.n>.

    Ad   = Ado (1 + w)/(1 + 3 w)/(1 + wear)          w = C_z1 (z_cum - z_peak)/(3 z_max)
    wear = z_cum^2/z_max (1 - <-z.n>/(sqrt(2) z_peak))^3 Ce^2 C_z1/((1 + (2.5 p/p_zp)^5)(1 + (10 p_min/p)^2))
    """
    limit = point.fabric_limit
    confinement = at.pressure / point.least_pressure
    history = renewed * (point.fabric_path - point.fabric_peak) / (3 * limit)
    wear = point.fabric_path**2 / limit * (1 - against / (ROOT2 * point.fabric_peak)) ** 3
    wear *= sand.wear_rate**2 * renewed
    wear /= (1 + (2.5 * at.pressure / point.peak_pressure) ** 5) * (1 + (10 / confinement) ** 2)
    rate = point.dilation_rate * (1 + history) / (1 + 3 * history) / (1 + wear)
    dilation = rate * distance
    early = rate * against * rotated_distance / (ROOT2 * limit * sand.early_dilation)
    if dilation > early:
        margin = positive(at.bounding - ROOT2 * size(point.ratio))
        dilation += (early - dilation) * margin / (margin + 0.01)
    if confinement < 2:
        # Dense sand with no pressure must dilate. OpenSees has no `onset`, and its jump stalls a step.
        onset = min(-rotated_distance / 0.05, 1.0)
        forced = 3.5 * point.dilation_rate * positive(at.bounding - at.dilatancy) * (2 - confinement)
        dilation = min(dilation, -forced * onset)
    return float(dilation)


@kernel
def grow_fabric(point: Record, normal: complex, flow: float) -> None:
    """dz = -cz L (z_max n + z)/max(1, z_cum/(2 z_max)), integrated exactly over a flow L in dilation."""
    slowing = max(point.fabric_path / (2 * point.fabric_limit), 1.0)
    change = (math.exp(-FABRIC_RATE * flow / slowing) - 1) * (point.fabric_limit * normal + point.fabric)
    point.fabric += change
    point.fabric_path += size(change) / ROOT2
    point.fabric_peak = max(point.fabric_peak, size(point.fabric) / ROOT2)


@kernel
def _cycled(point: Record) -> float:
    """C_cyc = <1 - z_peak/(z_cum + z_max/100)>: 0 while the fabric has grown one way, and 1 after many."""
    return positive(1 - point.fabric_peak / (point.fabric_path + point.fabric_limit / 100))
