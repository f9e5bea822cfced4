"""Bishop's slip circle on the section of a safety stage."""

from typing import Any

import shapely

from fem.arrays import Bools
from fem.comparison.body import FreeBody
from fem.comparison.finding import Finding, NotApplicable
from fem.comparison.loading import Loading
from fem.comparison.outlines import material_outlines
from fem.constants import GRAVITY
from fem.model import Material
from fem.rigid.bishop import BaseLoad, Body, Section, Soil, slip_circle
from fem.system.section import Section as MeshedSection


def compare_circles(loading: Loading) -> Finding:
    """The weakest circle through the materials that have a strength."""
    system, section = loading.system, loading.system.section
    if not (section.by_cell(lambda material: material.has_strength) * system.active).any():
        raise NotApplicable("No material has a strength, so there is nothing for a slip circle to cut.")
    if system.water.saturated.any() and system.water.table is None:
        raise NotApplicable("Bishop's method needs a water.level to give the pore pressure.")
    shaking, heave = loading.acceleration().tolist()
    if heave:
        raise NotApplicable("Bishop's method here takes no vertical seismic coefficient.")
    notes = [
        "Circles cut the materials that have a strength, and pass under the others. Joints play no part."
    ]
    ground, base_load = system.active, None
    if system.structure and loading.presses_sideways(system.structure.cells):
        body = FreeBody.of(system)
        ground, base_load = ground & ~body.cells, _base_load(body, loading)
        notes.append("The structure is an inclined load, spread evenly about its resultant.")
    if loading.presses_sideways(ground):
        raise NotApplicable("A load acts on a vertical face of the ground, which slices cannot take.")
    table, x = system.water.table, section.mesh.points[:, 0]
    if table:
        notes.append("Pore pressure is hydrostatic under the water table.")
    slip = slip_circle(
        Section(
            regions=_regions(section, ground),
            water_table=table.line(x.min(), x.max()) if table else None,
            water_density=section.water_density,
            seismic_coefficient=shaking / GRAVITY,
            surcharges=loading.strips(ground),
            base_load=base_load,
        )
    )
    circle = {
        "centre": slip.circle.centre,
        "radius": slip.circle.radius,
        "entry": slip.entry,
        "exit": slip.exit,
    }
    inputs = {"seismic_coefficient": shaking / GRAVITY} if shaking else {}
    return Finding("Bishop's simplified method", notes, inputs, {"factor": slip.factor, **circle})


def _base_load(body: FreeBody, loading: Loading) -> BaseLoad:
    if body.retains:
        raise NotApplicable("A load acts on the face of a wall with fill, which slices cannot take.")
    inertia = loading.acceleration()[0] * (body.own_inertia + body.water_inertia)
    push, lift, moment = (body.own_weight + body.still_water + loading.on_body(body) - inertia).tolist()
    return BaseLoad(
        left=body.front, right=body.back, vertical=-lift, position=body.front + moment / lift, horizontal=push
    )


def _regions(section: MeshedSection, cells: Bools) -> dict[str, Body]:
    return {
        f"{name} {number}": _region(section.model.materials[name], part)
        for name, outline in material_outlines(section, cells).items()
        for number, part in enumerate(shapely.get_parts(outline), start=1)
    }


def _region(material: Material, outline: shapely.Polygon) -> Body:
    body: dict[str, Any] = {
        "polygon": shapely.get_coordinates(outline.exterior),
        "holes": [shapely.get_coordinates(hole) for hole in outline.interiors],
        "unit_weight": material.bulk_density * GRAVITY,
        "saturated_unit_weight": material.wet_density * GRAVITY,
    }
    if not material.has_strength:
        return Body(**body)
    return Soil(
        **body,
        cohesion=material.shear_strength,
        friction_angle=material.friction,
        cohesion_gradient=material.strength_gradient,
        cohesion_level=material.strength_level,
    )
