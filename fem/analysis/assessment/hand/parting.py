"""The warnings of a safety stage whose two factors part, with the evidence for why they do."""

import math
from collections.abc import Iterator

import numpy as np

from fem.analysis.assessment.hand.circles import Circles
from fem.analysis.assessment.hand.mechanism import Mechanism
from fem.arrays import Bools
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.rigid.bishop_families import Slip

# The share of Bishop's factor by which the two may differ without a word.
_AGREEMENT = 0.15
# A slip needs about this many cells through its depth, or the mesh is too stiff to form it.
_CELLS_THROUGH_A_SLIP = 4
# Excess pore pressure matters once it is this share of the effective stress.
_MUCH_PRESSURE = 0.05
# A layer is thin if the slip runs this many of its thicknesses along it.
_THIN = 4
# A mass that distorts by this share of its movement is not the rigid one of a slip circle.
_NOT_RIGID = 0.1

_NAMES = {
    "overall": "the overall circle",
    "bearing": "the bearing circle",
    "slope": "the circle in the slope",
    "shallow": "the shallow slip",
    "surcharge": "the circle under the surcharge",
}


def circle_warnings(circles: Circles) -> Iterator[str]:
    """What the circles say by themselves."""
    governing = circles.slips[circles.governing]
    yield from (f"in the rigid-body comparison, {doubt}" for doubt in governing.doubts)
    for family, slip in circles.slips.items():
        if slip.factor < 1 and family in (circles.governing, "surcharge"):
            yield f"Bishop's factor is {slip.factor:.2f}, under 1, on {_named(family, slip)}"
    if circles.overturns:
        yield "by hand, the resultant on the structure misses its base, so there is no bearing circle"
    if circles.longest and circles.longest.factor < 0.98 * governing.factor:
        left, right = _ends(circles.longest)
        yield (
            f"a slip longer than the circles that are searched, from x = {left:.3g} to {right:.3g} m, has a "
            f"factor of {circles.longest.factor:.2f}: the ground gives way far from the structure too, so "
            "the factors depend on the section's width"
        )


def parting_warning(
    factor: float, circles: Circles, mechanism: Mechanism | None, state: State | None
) -> str | None:
    """Why the finite elements' `factor` is far from Bishop's, if it is or if only Bishop's is under 1.

    Args:
        mechanism: None if the section still stood where the search for its factor ended.
        state: the one whose pore pressure the safety stage held.
    """
    slip = circles.slips[circles.governing]
    agrees = abs(factor - slip.factor) <= _AGREEMENT * slip.factor and not slip.factor < 1 <= factor
    if agrees or (mechanism is None and slip.factor >= factor):
        return None
    if mechanism and factor < slip.factor:
        reasons = list(_why_lower(factor, circles, mechanism, state))
    else:
        reasons = list(_why_higher(circles, state))
    return (
        f"the safety factor, {factor:.2f}, is {abs(factor / slip.factor - 1):.0%} "
        f"{'below' if factor < slip.factor else 'above'} Bishop's {slip.factor:.2f} on "
        f"{_named(circles.governing, slip)}. They part because {'; and '.join(reasons)}"
    )


def _why_lower(factor: float, circles: Circles, mechanism: Mechanism, state: State | None) -> Iterator[str]:
    """The finite elements have found something that the circles do not see."""
    system = circles.system
    excess = _excess_pressure(system, state, mechanism.band)
    if excess > _MUCH_PRESSURE:
        yield (
            "where the soil shears, its pore pressure is above the hydrostatic one of Bishop's method by "
            f"{excess:.0%} of the effective stress"
        )
    if joint := mechanism.failing_joint():
        yield {
            "slides": f"the section fails by sliding on joint {joint[0]}, which circles do not see",
            "opens": f"the section fails by overturning, as joint {joint[0]} opens, which circles do not see",
        }[joint[1]]
    else:
        yield from _why_soil_is_weaker(factor, circles, mechanism)


def _why_soil_is_weaker(factor: float, circles: Circles, mechanism: Mechanism) -> Iterator[str]:
    name, share = mechanism.main_material()
    material = circles.system.section.description.materials[name]
    local = circles.slips.get("surcharge")
    if not mechanism.moves_structure and local and _is_near(local, mechanism):
        yield (
            f"the ground fails under the load near x = {mechanism.place[0]:.3g} m, where the circle under "
            f"that load gives {local.factor:.2f}, and a bearing failure is no circle"
        )
    elif thin := _thin_layer(mechanism, name):
        yield (
            f"the slip runs {thin[0]:.3g} m along {name}, which is {thin[1]:.2g} m thick and takes "
            f"{share:.0%} of the shear, and no circle can follow a thin layer"
        )
    else:
        yield _shape_of(mechanism, name)
    if mechanism.moves_structure and factor > 1 and "bearing" in circles.slips:
        weakened = circles.bearing_with_weakened_fill(factor)
        if weakened is not None:
            outcome = f"the bearing circle gives {weakened:.2f}" if weakened else "the wall overturns by hand"
            yield (
                "strength reduction weakens the fill too, while the bearing circle takes its thrust at full "
                f"strength: under the thrust of the weakened fill, {outcome}"
            )
    if (loss := _loss_without_dilation(material.friction, material.dilation_angle, factor)) > 0.05:
        yield f"{name} dilates less than its friction angle, which can cost {loss:.0%} of its strength"


def _shape_of(mechanism: Mechanism, material: str) -> str:
    x, y = mechanism.place
    what = "the structure fails with its ground" if mechanism.moves_structure else "the ground fails"
    where = f"{what}, shearing most in {material} and moving most at ({x:.3g}, {y:.3g})"
    if mechanism.distortion < _NOT_RIGID:
        return f"{where}, as one body on a surface that is weaker than any circle searched"
    return (
        f"{where}, and not as one body on a circle: {mechanism.distortion:.0%} of its movement is distortion"
    )


def _why_higher(circles: Circles, state: State | None) -> Iterator[str]:
    """The finite elements have not formed the slip that the circle stands for."""
    system = circles.system
    section = circles.system.section
    slip = circles.slips[circles.governing]
    cut = _cells_on(system, slip)
    names = section.material_names
    elastic = [n for n in np.unique(section.cell_material[cut]) if not section.materials[n].yields]
    if elastic := [names[n] for n in elastic if section.materials[n].has_strength]:
        yield f'the circle cuts {", ".join(elastic)}, which cannot yield without model = "mohr-coulomb"'
        return
    size = float(np.sqrt(section.areas[cut] * np.where(section.mesh.is_quadrilateral[cut], 1, 2)).mean())
    suction = -_excess_pressure(system, state, cut)
    if suction > _MUCH_PRESSURE:
        yield (
            f"on the circle, pore pressure is below the hydrostatic one of Bishop's method by {suction:.0%} "
            "of the effective stress, which strengthens the soil until it drains"
        )
    if circles.governing == "shallow":
        yield (
            f"a face with no cohesion fails in a skin, which cells {size:.2g} m across cannot form: "
            "Bishop's factor is the one that holds for the face"
        )
    elif slip.depth < _CELLS_THROUGH_A_SLIP * size:
        yield (
            f"the slip is {slip.depth:.2g} m deep, and cells {size:.2g} m across are too coarse to form it: "
            "refine the mesh there, and until then take the lower factor"
        )
    elif suction <= _MUCH_PRESSURE and circles.governing != "bearing":
        yield (
            "of a cause that the run cannot find: the cells resolve the slip, and its soil yields. "
            "Supports or bonded regions may hold it; take the lower factor until that is known"
        )
    if circles.governing == "bearing" and (base := circles.base_load):
        yield (
            f"the bearing circle puts the whole load on {base.strip.right - base.strip.left:.3g} m of the "
            f"{base.right - base.left:.3g} m base, inclined at {abs(base.horizontal) / base.vertical:.2f}, "
            "while the finite elements let the base pressure find its own shape"
        )


def _named(family: str, slip: Slip) -> str:
    left, right = _ends(slip)
    return f"{_NAMES[family]} from x = {left:.3g} to {right:.3g} m"


def _ends(slip: Slip) -> list[float]:
    return sorted([slip.circle.entry[0], slip.circle.exit[0]])


def _is_near(slip: Slip, mechanism: Mechanism) -> bool:
    left, right = _ends(slip)
    return bool(left - (right - left) < mechanism.place[0] < right + (right - left))


def _cells_on(system: System, slip: Slip) -> Bools:
    """(cells,) the soil that is nearest to points along the arc."""
    section = system.section
    circle = slip.circle.circle
    x = np.linspace(_ends(slip)[0], _ends(slip)[1], 42)[1:-1]
    y = circle.centre[1] - np.sqrt(np.maximum(circle.radius**2 - (x - circle.centre[0]) ** 2, 0))
    soil = np.flatnonzero(system.active & (section.by_cell(lambda material: material.has_strength) > 0))
    distances = np.linalg.norm(section.centroids[soil, None] - np.column_stack([x, y]), axis=2)
    return np.isin(np.arange(len(system.active)), soil[distances.argmin(axis=0)])


def _excess_pressure(system: System, state: State | None, cells: Bools) -> float:
    """Pore pressure above the hydrostatic, over the mean effective stress, in these cells with friction."""
    section = system.section
    points = system.section.stress_points
    frictional = cells & system.water.saturated & (section.by_cell(lambda material: material.friction) > 0)
    if state is None or not frictional.any():
        return 0.0
    weights = points.weights * frictional[points.cell]
    excess = points.pressure @ (state.field - system.water.hydrostatic_pressure)
    effective = -state.stress[:, :2].mean(axis=1)
    return float(weights @ excess / max(weights @ effective, 1e-9))


def _thin_layer(mechanism: Mechanism, name: str) -> tuple[float, float] | None:
    """The length of the slip in a material and its thickness there, if it is a thin, weak layer."""
    section = mechanism.system.section
    own = mechanism.system.active & (section.cell_material == section.material_names.index(name))
    sheared = own & mechanism.band
    if not sheared.any() or mechanism.shear[own].sum() < 0.4:
        return None
    # The layer must be weaker than the soil beside the slip: a mound is long and low too.
    material = section.description.materials[name]
    across = section.neighbours[sheared]
    beside = [section.materials[n] for n in np.unique(section.cell_material[across[across >= 0]])]
    strengths = [(soil.friction, soil.shear_strength) for soil in beside if soil.yields]
    own_strength = (material.friction, material.shear_strength)
    if not min(strengths, default=own_strength) == own_strength < max(strengths, default=own_strength):
        return None
    x = section.centroids[:, 0]
    length = float(np.ptp(x[sheared]))
    area = float(section.areas[own & (x >= x[sheared].min()) & (x <= x[sheared].max())].sum())
    return (length, area / length) if length**2 > _THIN * area else None


def _loss_without_dilation(friction: float, dilation: float, factor: float) -> float:
    """Davis (1968): strength is cos(phi) cos(psi) / (1 - sin(phi) sin(psi)) of that with associated flow."""
    phi = math.atan(math.tan(math.radians(friction)) / factor)
    psi = min(math.radians(dilation), phi)
    return 1 - math.cos(phi) * math.cos(psi) / (1 - math.sin(phi) * math.sin(psi))
