"""Bishop's slip circles on the section of a safety stage."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from fem.analysis.assessment.hand.body import FreeBody
from fem.analysis.assessment.hand.loading import Loading
from fem.analysis.assessment.hand.outlines import material_outlines
from fem.analysis.assessment.hand.result import HandResult, NotApplicable
from fem.analysis.assessment.hand.thrust import active_thrust, computed_thrust
from fem.arrays import Bools, Floats
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.mechanics.state import State
from fem.model import Material
from fem.rigid import bishop_families as families
from fem.rigid.bishop import BaseLoad, Body, Section, Soil
from fem.rigid.bishop_families import Slip, Span
from fem.rigid.bishop_ground import Ground


class Circles:
    """The weakest circle of each family that the section has.

    Args:
        state: the finite elements' state under this loading, if they found one.

    Attributes:
        slips: by family: overall, bearing, slope, shallow and surcharge.
        reasons: why a family that the section should have is missing.
        base_load: what the structure puts on the ground, for the bearing circle.
        overturns: whether the structure's resultant misses its base.
        longest: the weakest deep circle with no limit on its length, where that may differ.

    Raises:
        NotApplicable: the method does not fit the section, or no circle can slide.
    """

    def __init__(self, loading: Loading, state: State | None) -> None:
        _require_slices(loading)
        self.loading = loading
        self.system = loading.system
        self._state = state
        self.slips: dict[str, Slip] = {}
        self.reasons: dict[str, str] = {}
        self.base_load: BaseLoad | None = None
        self.overturns = False
        self.longest: Slip | None = None
        self._notes = _assumptions(loading)
        self._search()
        if not self.slips:
            nothing = "No circle can slide: none is driven by a slope, a load or a seismic coefficient."
            raise NotApplicable(self.reasons.get("bearing", nothing))

    @property
    def governing(self) -> str:
        """The weakest family. Beside a structure, a footing on the apron is a design of its own."""
        names = [name for name in self.slips if name != "surcharge" or self.system.structure is None]
        return min(names or self.slips, key=lambda name: self.slips[name].factor)

    def result(self) -> HandResult:
        """The governing circle, and that of each family."""
        circles: dict[str, dict[str, Any]] = {name: _described(slip) for name, slip in self.slips.items()}
        circles |= {name: {"reason": reason} for name, reason in self.reasons.items()}
        results = {**circles[self.governing], "governing": self.governing, "circles": circles}
        factors = ", ".join(f"{name} {slip.factor:.2f}" for name, slip in self.slips.items())
        notes = [*self._notes, f"The factors by family of circle are: {factors}."]
        notes += [f"There is no {name} circle. {reason}" for name, reason in self.reasons.items()]
        coefficient = float(self.loading.acceleration()[0] / GRAVITY)
        inputs = {"seismic_coefficient": coefficient} if coefficient else {}
        if base := self.base_load:
            inputs["vertical_force"] = base.vertical
            inputs["horizontal_force"] = base.horizontal
            inputs["bearing_width"] = base.strip.right - base.strip.left
        return HandResult("Bishop's simplified method", notes, inputs, results)

    def bearing_with_weakened_fill(self, safety_factor: float) -> float | None:
        """The bearing circle's factor under the thrust of fill whose strength is divided as well.

        It is 0 if that thrust overturns the wall, and None if there is no wedge to give it.
        """
        try:
            body = self.loading.body
            if not body.retains:
                return None
            base_load = _base_load(body, self.loading, active_thrust(body, self.loading, safety_factor)[1])
            if base_load is None:
                return 0.0
            slip = self._bearing(body, base_load)
        except (NotApplicable, InputError):
            return None
        return slip.factor if slip else None

    def _search(self) -> None:
        section = _section(self.loading, self.system.active)
        ground = Ground(section)
        span = self._structure_span()
        self._limits = families.search_limits(ground, span)
        self._keep("shallow", families.shallow_slip(ground))
        if span:
            under_waves = Ground(section, self._water_forces(span))
            self._search_deep("overall", ground, partial(families.overall_slip, under_waves, span))
            self._search_bearing()
            self._keep("slope", families.slope_slip(ground, span, self._limits))
        else:
            self._search_deep("slope", ground, partial(families.slope_slip, ground, None))
        self._keep("surcharge", families.surcharge_slip(ground, span))

    def _keep(self, family: str, slip: Slip | None) -> None:
        if slip:
            self.slips[family] = slip

    def _search_deep(self, family: str, ground: Ground, search: Callable[[Span], Slip | None]) -> None:
        """Within the limits; and beyond them too if a longer circle may be weaker, to warn of it."""
        slip = search(self._limits)
        self._keep(family, slip)
        sides = (float(ground.corners[0]), float(ground.corners[-1]))
        if slip and sides != self._limits and (slip.is_cut_short or ground.section.seismic_coefficient):
            self.longest = search(sides)

    def _search_bearing(self) -> None:
        try:
            body = self.loading.body
            self.base_load = _base_load(body, self.loading, self._thrust(body))
            if self.base_load is None:
                self.overturns = True
                raise NotApplicable("The resultant misses the base: the structure overturns or lifts off.")
            self._keep("bearing", self._bearing(body, self.base_load))
        except NotApplicable as reason:
            self.reasons["bearing"] = str(reason)
        except InputError as limit:
            self.reasons["bearing"] = f"The method is out of its range: {limit}."
        if "bearing" in self.slips:
            self._notes.append(
                "For the bearing circle the structure is an inclined load, spread evenly about its resultant."
            )

    def _bearing(self, body: FreeBody, base_load: BaseLoad) -> Slip | None:
        ground = self.system.active & ~body.cells
        section = _section(self.loading, ground, body.riding.column if body.riding else None)
        section = replace(section, base_load=base_load)
        return families.bearing_slip(Ground(section), self._limits, seaward_only=body.retains)

    def _thrust(self, body: FreeBody) -> Floats:
        if not body.retains:
            return np.zeros(3)
        try:
            thrust = active_thrust(body, self.loading)[1]
        except NotApplicable as reason:
            # The joints would count the soil on a heel a second time.
            if self._state is None or body.riding:
                raise
            self._notes.append(f"The earth thrust on the wall is that of the finite elements. {reason}")
            return computed_thrust(body, self._state)
        self._notes.append("The earth thrust on the wall is that of the active wedge, at full strength.")
        return thrust

    def _structure_span(self) -> Span | None:
        if self.system.structure is None:
            return None
        section = self.system.section
        x = section.mesh.points[section.nodes_of(self.system.structure.cells), 0]
        return float(x.min()), float(x.max())

    def _water_forces(self, span: Span) -> Floats:
        """What no slice takes: the forces on the structure's upright faces, and a wave's on the bed."""
        system = self.system
        assert system.structure is not None
        added_mass = system.water.added_mass @ system.layout.translation(np.array([1.0, 0.0]))
        inertia = self.loading.at_nodes(-self.loading.acceleration()[0] * added_mass)
        on_structure = np.vstack([self.loading.on_upright_faces(system.structure.cells), inertia])
        # A circle may end at the very foot of a face, and must still carry the force on it.
        margin = 1e-6 * system.section.extent
        on_structure[:, 0] = np.clip(on_structure[:, 0], span[0] + margin, span[1] - margin)
        return np.vstack([on_structure, self.loading.at_nodes(self.loading.wave_on_bed)])


def bearing_circle(
    loading: Loading, base_load: BaseLoad, change: Callable[[Section], Section]
) -> Slip | None:
    """The weakest seaward circle under a wall's `base_load`, in ground whose strength and loads `change`."""
    _require_slices(loading)
    body = loading.body
    active = loading.system.active
    limits = families.search_limits(Ground(_section(loading, active)), (body.front, body.back))
    ground = _section(loading, active & ~body.cells, body.riding.column if body.riding else None)
    section = replace(change(ground), base_load=base_load)
    return families.bearing_slip(Ground(section), limits, seaward_only=True)


def _require_slices(loading: Loading) -> None:
    system = loading.system
    if not (system.section.by_cell(lambda material: material.has_strength) * system.active).any():
        raise NotApplicable("No material has a strength, so there is nothing for a slip circle to cut.")
    if system.water.saturated.any() and system.water.table is None:
        raise NotApplicable("Bishop's method needs a water.level to give the pore pressure.")
    ground = system.active & ~system.structure.cells if system.structure else system.active
    if len(loading.on_upright_faces(ground)):
        raise NotApplicable("A load acts on a vertical face of the ground, which slices cannot take.")


def _assumptions(loading: Loading) -> list[str]:
    notes = [
        "Circles cut the materials that have a strength, and pass under the others. Joints play no part."
    ]
    if loading.system.water.table:
        notes.append("Pore pressure is hydrostatic under the water table.")
    if loading.wave_on_bed.any():
        notes.append("The wave's pressure on the bed turns the overall circle, and acts on no other.")
    return notes


def _described(slip: Slip) -> dict[str, Any]:
    return {
        "factor": slip.factor,
        "centre": slip.circle.circle.centre,
        "radius": slip.circle.circle.radius,
        "entry": slip.circle.entry,
        "exit": slip.circle.exit,
    }


def _base_load(body: FreeBody, loading: Loading, thrust: Floats) -> BaseLoad | None:
    """The resultant on the ground under the body; None if it misses the base."""
    shaking, heave = loading.acceleration()
    resting = (1 + heave / GRAVITY) * (body.own_weight + body.still_water)
    inertia = shaking * (body.own_inertia + body.water_inertia)
    push, lift, moment = (resting + loading.on_body(body) + thrust - inertia).tolist()
    if lift >= 0 or not 0 < moment / lift < body.width:
        return None
    return BaseLoad(
        left=body.front, right=body.back, vertical=-lift, position=body.front + moment / lift, horizontal=push
    )


def _section(loading: Loading, cells: Bools, without: shapely.Polygon | None = None) -> Section:
    """The chosen cells, with their loads. A vertical seismic coefficient changes every weight alike.

    Args:
        without: a column of them to leave out, with the loads on it.
    """
    meshed = loading.system.section
    table = loading.system.water.table
    shaking, heave = loading.acceleration().tolist()
    gravity = GRAVITY + heave
    x = meshed.mesh.points[:, 0]
    outlines = material_outlines(meshed, cells)
    strips = loading.strips(cells, with_inertia=True)
    if without:
        front, _, back, _ = without.bounds
        outlines = {name: outline.difference(without) for name, outline in outlines.items()}
        seaward = [replace(strip, right=min(strip.right, front)) for strip in strips if strip.left < front]
        landward = [replace(strip, left=max(strip.left, back)) for strip in strips if strip.right > back]
        strips = seaward + landward
    return Section(
        regions={
            f"{name} {number}": _region(meshed.description.materials[name], part, gravity)
            for name, outline in outlines.items()
            for number, part in enumerate(shapely.get_parts(outline), start=1)
            if not part.is_empty
        },
        water_table=table.line(x.min(), x.max()) if table else None,
        water_density=meshed.water_density * gravity / GRAVITY,
        seismic_coefficient=shaking / gravity,
        surcharges=strips,
    )


def _region(material: Material, outline: shapely.Polygon, gravity: float) -> Body:
    body: dict[str, Any] = {
        "polygon": shapely.get_coordinates(outline.exterior),
        "holes": [shapely.get_coordinates(hole) for hole in outline.interiors],
        "unit_weight": material.bulk_density * gravity,
        "saturated_unit_weight": material.wet_density * gravity,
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
