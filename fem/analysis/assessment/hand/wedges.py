"""Trial wedges behind a wall, each reduced to the uniform fill that has its weight and friction."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import shapely

from fem.analysis.assessment.hand.body import FreeBody, bonded_to
from fem.analysis.assessment.hand.outlines import material_outlines
from fem.analysis.assessment.hand.result import NotApplicable
from fem.arrays import Bools, Floats
from fem.constants import GRAVITY
from fem.model import Material
from fem.rigid.backfill import Backfill, backfill
from fem.rigid.bishop import Surcharge
from fem.rigid.earth_pressure import restrained_water_share

_PLANES = np.arange(10.0, 85.1, 0.5)
_UNEVEN = 0.01  # the share of a wedge's area that may be missing below, or extra above, the fill's level


class Fill(TypedDict):
    """A uniform fill, as `wall_and_wedge` takes it."""

    height: float
    soil_unit_weight: float
    apparent_ratio: float
    water_table: float | None
    upper_unit_weight: float | None
    friction_angle: float
    wall_friction_angle: float
    surcharge: float
    surcharge_has_mass: bool


@dataclass(frozen=True)
class Wedge:
    """One wedge. `free_water` is the share of its pore water that does not move with the grains."""

    plane_angle: float
    fill: Fill
    free_water: float
    materials: tuple[str, ...]

    @property
    def loads(self) -> Backfill:
        """Its weights and angles."""
        return backfill(**self.fill)

    def thrust(self, coefficients: Floats, gravity: float = 1.0) -> Floats:
        """On the wall, inclined at the wall friction angle, at each seismic coefficient."""
        return self.loads.wedge_thrust(coefficients, np.array(gravity), math.radians(self.plane_angle))[0]


class Wedges:
    """The planes from the heel on which level fill can slide: a joint, if one cuts off a wedge.

    Raises:
        NotApplicable: there is no such plane.
    """

    def __init__(self, body: FreeBody) -> None:
        system = body.system
        section = body.system.section
        joints = body.system.section.joints
        x, y = joints.positions[body.on_back].T
        self._heel = np.array([body.back, body.level])
        self._height = float(y.max() - body.level)
        lengths = system.joint_lengths[body.on_back]
        rises = lengths * np.abs(joints.normals[body.on_back, 0])
        if rises.sum() < 0.999 * self._height:
            raise NotApplicable("The fill does not bear on all of the back, from the heel up.")
        # Where the vertical through the heel runs in soil it has no friction, as in Rankine's state.
        on_plane = (np.abs(x - body.back) < 1e-3 * self._height) & (rises > 0.999 * lengths)
        self._has_virtual_back = not on_plane.all()
        friction = section.joint_strength(np.flatnonzero(body.on_back)).residual_friction
        self._wall_friction = math.degrees(math.atan(np.average(friction * on_plane, weights=rises)))
        depth = system.water.table.depth(self._heel[None])[0] if system.water.table else 0.0
        self._water = float(np.clip(depth, 0, self._height))
        self._water_weight = section.water_density * GRAVITY
        self._section = section
        self._has_cargo = bool(
            system.layout.displacements(system.load_mass)[~section.nodes_of(body.cells)].any()
        )
        outlines = material_outlines(section, system.active & ~body.cells)
        self._names = np.array(list(outlines))
        self._materials = [section.description.materials[name] for name in outlines]
        self._shapes = np.array(list(outlines.values()))
        self.joint: str | None
        self._planes: Floats
        self.joint, self._planes, joint_friction = _joint_plane(body) or (None, _PLANES, None)
        self._runs = self._height / np.tan(np.radians(self._planes))
        self._lower, self._upper, level = self._areas()
        self._friction, frictional = self._friction_on_planes()
        if joint_friction is not None:
            self._friction = np.array([joint_friction])
            frictional = np.array([True])
        if not level.any():
            raise NotApplicable("The fill behind the wall is not level with the top of its back joint.")
        self._usable = np.flatnonzero(level & frictional)
        if not len(self._usable):
            raise NotApplicable("The fill has no friction_angle, and no joint cuts a wedge from it.")

    def worst(
        self,
        danger: Callable[[Wedge], float],
        strips: Sequence[Surcharge],
        period: float | None,
        pervious: float | None = None,
    ) -> Wedge:
        """The wedge of most `danger`.

        With no `period` of shaking, pore water moves with the grains, unless the soil's permeability is
        `pervious` m/s or more.
        """
        free = np.array([self._free_share(material, period) for material in self._materials])
        if pervious:
            free = np.array([float((material.permeability or 0) >= pervious) for material in self._materials])
        wedges = [self._wedge(int(plane), strips, free) for plane in self._usable]
        # Flatter planes than this cannot push the wall.
        wedges = [w for w in wedges if w.plane_angle > math.degrees(w.loads.phi + w.loads.delta) - 90]
        worst = max(wedges, key=danger)
        reach = self._heel[0] + self._height / math.tan(math.radians(worst.plane_angle))
        if any(
            abs(s.shear) > 1e-6 * abs(s.pressure) and s.left < reach and s.right > self._heel[0]
            for s in strips
        ):
            raise NotApplicable("A load pulls sideways on the fill, which the wedge does not take.")
        if worst is wedges[0] and not self.joint:
            raise NotApplicable(
                f"The critical wedge is flatter than {worst.plane_angle:g} degrees: it reaches beyond the "
                "level fill that has a friction_angle, or all the fill gives way (Mononobe-Okabe's limit)."
            )
        return worst

    def describe(self, wedge: Wedge) -> list[str]:
        """The assumptions about the fill."""
        plane = f"joint {self.joint}, with its residual friction" if self.joint else "the worst plane"
        notes = [
            f"A rigid wedge of {', '.join(wedge.materials)} slides on {plane}, which rises from the heel at "
            f"{wedge.plane_angle:.3g} degrees. Its weight and friction are means, and it has no cohesion.",
            "The wall friction is the back joint's residual one, and at most the fill's.",
        ]
        if self._has_virtual_back:
            notes.append(
                "The thrust acts on the vertical through the heel. Where that runs in soil it has no "
                "friction (Rankine), which is on the safe side."
            )
        if wedge.fill["surcharge"]:
            mass = "is shaken with it" if wedge.fill["surcharge_has_mass"] else "has no mass"
            notes.append(f"The surcharge is spread evenly over the wedge, and {mass}.")
        if self._water:
            notes.append(
                f"Under water the fill takes {wedge.fill['apparent_ratio']:.3g} times the seismic "
                f"coefficient (Uwabe et al. 1988), as {1 - wedge.free_water:.0%} of its pore water moves "
                "with the grains."
            )
        return notes

    def _areas(self) -> tuple[Floats, Floats, Bools]:
        """(planes, materials) the areas below and above the water, and where the fill is level."""
        whole, lower = (self._triangles(height) for height in (self._height, self._water))
        x, top = np.add(self._heel, (0, self._height))
        sky = shapely.box(x, top, x + self._runs, top + self._section.extent)
        inside, wet, above = (
            shapely.area(shapely.intersection(shapes[:, None], self._shapes))
            for shapes in (whole, lower, sky)
        )
        full = shapely.area(whole)
        return wet, inside - wet, full - inside.sum(axis=1) + above.sum(axis=1) < _UNEVEN * full

    def _triangles(self, height: float) -> Floats:
        corners = np.zeros((len(self._runs), 3, 2))
        corners[:, 1:, 1] = height
        corners[:, 1, 0] = self._runs * height / self._height
        return np.asarray(shapely.polygons(self._heel + corners))

    def _friction_on_planes(self) -> tuple[Floats, Bools]:
        """tan(phi) along each plane, weighted by depth like the normal stress; and where all soil has one."""
        share = (np.arange(100) + 0.5) / 100
        x = self._heel[0] + np.outer(self._runs, share)
        y = self._heel[1] + self._height * share
        tangent = np.zeros(x.shape)
        smooth = np.zeros(x.shape, dtype=bool)
        for shape, material in zip(self._shapes, self._materials, strict=True):
            inside = shapely.intersects_xy(shape, x, y)
            tangent[inside] = math.tan(math.radians(material.friction))
            smooth |= inside & (material.friction == 0)
        weights = (1 - share) * (tangent > 0) + 1e-12
        return np.average(tangent, axis=1, weights=weights), np.asarray(~smooth.any(axis=1))

    def _free_share(self, material: Material, period: float | None) -> float:
        if not (period and self._water and material.porosity and material.permeability):
            return 0.0
        return 1 - restrained_water_share(
            porosity=material.porosity,
            permeability=material.permeability,
            depth=self._water,
            period=period,
            fluid_bulk_modulus=material.fluid_bulk_modulus,
            water_density=self._section.water_density,
        )

    def _wedge(self, plane: int, strips: Sequence[Surcharge], free: Floats) -> Wedge:
        lower = self._lower[plane]
        upper = self._upper[plane]
        run = float(self._runs[plane])
        dry, wet, porosity = np.array(
            [(m.bulk_density * GRAVITY, m.wet_density * GRAVITY, m.porosity or 0) for m in self._materials]
        ).T
        left = float(self._heel[0])
        load = sum(s.pressure * max(min(s.right, left + run) - max(s.left, left), 0) for s in strips)
        friction = math.degrees(math.atan(self._friction[plane]))
        fill = Fill(
            height=self._height,
            soil_unit_weight=_mean(dry, upper + lower),
            apparent_ratio=1.0,
            water_table=None,
            upper_unit_weight=None,
            friction_angle=friction,
            wall_friction_angle=min(self._wall_friction, friction),
            surcharge=load / run,
            surcharge_has_mass=self._has_cargo,
        )
        if self._water:
            fill["soil_unit_weight"] = _mean(wet, lower) - self._water_weight
            # Uwabe's eq 20, in unit weights, so that it sums over several soils.
            inertial = _mean(wet - free * porosity * self._water_weight, lower)
            fill["apparent_ratio"] = inertial / fill["soil_unit_weight"]
            if self._water < self._height:
                fill["water_table"] = self._water
                fill["upper_unit_weight"] = _mean(dry, upper)
        names = tuple(self._names[lower + upper > 1e-6 * run * self._height].tolist())
        return Wedge(float(self._planes[plane]), fill, _mean(free, lower) if self._water else 0.0, names)


def _mean(values: Floats, areas: Floats) -> float:
    return float(values @ areas / areas.sum())


def _joint_plane(body: FreeBody) -> tuple[str, Floats, float] | None:
    """The name, angle and residual friction of a straight joint that parts a wedge from the other fill."""
    system = body.system
    section = body.system.section
    joints = body.system.section.joints
    behind = np.zeros(len(section.mesh.points))
    behind[np.where(body.side > 0, joints.node_b, joints.node_a)[body.on_back]] = 1
    wedge = bonded_to(system, system.active & (section.incidence @ behind > 0))
    if wedge[section.supported(*section.supports.values())[:, 0]].any():
        return None
    nodes = section.nodes_of(wedge)
    under = (nodes[joints.node_a] != nodes[joints.node_b]) & (system.joint_lengths > 0) & ~body.on_back
    x, y = (joints.positions[under] - [body.back, body.level]).T
    slope = y.max() / x.max() if under.any() and x.max() > 0 else 0.0
    if slope <= 0 or np.abs(y - slope * x).max() > 1e-3 * y.max():
        raise NotApplicable("Joints part the fill behind the wall, but not along one plane from the heel.")
    points = np.flatnonzero(under)
    friction = np.average(
        section.joint_strength(points).residual_friction, weights=system.joint_lengths[under]
    )
    return section.joint_names[joints.joint[points[0]]], np.degrees(np.arctan([slope])), float(friction)
