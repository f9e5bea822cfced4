"""The forces on a wall that retains fill, under a seismic coefficient, and what they do to its base."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fem.analysis.assessment.hand.circles import bearing_circle
from fem.analysis.assessment.hand.loading import Loading
from fem.analysis.assessment.hand.thrust import thrust_height, weakened
from fem.analysis.assessment.hand.wedges import Wedge
from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.mechanics.state import State
from fem.model.pseudo_static import PartialFactors
from fem.rigid.bishop import BaseLoad, Body, Section, Soil, Surcharge
from fem.rigid.stability import base_pressure


class Force(NamedTuple):
    """N/m, with the moment of each component about the toe, N m/m."""

    name: str
    seaward: float
    downward: float
    tipping: float
    restoring: float


@dataclass(frozen=True)
class Rules:
    """How the forces are reckoned. The defaults are those of the finite elements.

    Attributes:
        sea_factor: multiplies the seismic coefficient of open water.
        pervious: the permeability from which the fill's pore water is free, m/s; None if it never is.
    """

    factors: PartialFactors = field(default_factory=PartialFactors)
    sea_factor: float = 1.0
    pervious: float | None = None
    surcharge_has_mass: bool = False


class WallForces:
    """The wall as a rigid body, pushed seaward. The toe is the seaward edge of its base.

    Attributes:
        forces: each with its partial factors.
        total: their sum.
        earth_thrust: the seaward part of the fill's, without the factor on loads, N/m.
        wedge: the one that pushes hardest, with its factored strength.

    Raises:
        NotApplicable: no wedge fits the fill, or all the fill gives way.
    """

    def __init__(self, loading: Loading, state: State, rules: Rules) -> None:
        self._loading = loading
        self._rules = rules
        self._body = loading.body
        self._strength = self._body.strength(state)
        self._coefficient, heave = (loading.acceleration() / GRAVITY).tolist()
        self._gravity = 1 + heave
        self.wedge = self._worst_wedge(self._coefficient)
        self.earth_thrust = float(self._thrust(self.wedge, self._coefficient)[0])
        forces = [*self._own_forces(), *self._earth_forces(), self._pore_water_force()]
        least = 1e-9 * self._body.weight
        self.forces = [self._factored(each) for each in forces if max(map(abs, each[1:])) > least]
        self.total = Force("total", *np.sum([each[1:] for each in self.forces], axis=0).tolist())

    @property
    def sliding_resistance(self) -> float:
        """c B + mu N, in N/m."""
        factors = self._rules.factors
        friction = self._strength["static_friction"] / factors.friction
        return self._strength["cohesion_force"] / factors.cohesion + friction * max(self.total.downward, 0.0)

    @property
    def resultant_from_toe(self) -> float | None:
        """Where the resultant meets the base, m; None if it misses it, and the wall overturns or lifts."""
        total = self.total
        moment = total.restoring - total.tipping
        return moment / total.downward if 0 < moment < total.downward * self._body.width else None

    def pressures(self) -> dict[str, float]:
        """The linear effective pressure under the base, which takes no tension; empty if it overturns."""
        from_toe = self.resultant_from_toe
        if from_toe is None:
            return {}
        contact, toe, heel = base_pressure(self.total.downward, from_toe, self._body.width)
        return {
            "resultant_from_toe": from_toe,
            "contact_width": contact,
            "toe_pressure": toe,
            "heel_pressure": heel,
        }

    def bearing_factor(self) -> float | None:
        """Bishop's factor on the weakest circle from the base; None if it overturns, or none fits."""
        from_toe = self.resultant_from_toe
        if from_toe is None or not self._stands_on_soil():
            return None
        load = BaseLoad(
            left=self._body.front,
            right=self._body.back,
            vertical=self.total.downward,
            position=self._body.front + from_toe,
            horizontal=-self.total.seaward,
        )
        slip = bearing_circle(self._loading, load, self._factored_ground)
        return slip.factor if slip else None

    def _stands_on_soil(self) -> bool:
        body = self._body
        section = body.system.section
        joints = section.joints
        is_bed = np.zeros(len(section.mesh.points))
        is_bed[np.where(body.side > 0, joints.node_b, joints.node_a)[body.on_base]] = 1
        under = section.incidence @ is_bed >= 3  # a whole face, and not only a corner
        return bool(section.by_cell(lambda material: material.has_strength)[under].any())

    def _own_forces(self) -> list[Force]:
        body = self._body
        system = body.system
        shaking = self._coefficient * GRAVITY
        sea = body.resultant(system.water.added_mass @ system.layout.translation(np.array([1.0, 0.0])))
        carried = body.water_inertia - sea  # the masses of loads
        nothing = np.zeros(3)
        applied = (self._loading.on_body(body, along=axis) for axis in ((1, 0), (0, 1)))
        return [
            _force("weight", nothing, self._gravity * body.own_weight),
            _force("buoyancy", nothing, self._gravity * body.water_pressure(along=(0, 1))),
            _force("residual water", self._gravity * body.water_pressure(along=(1, 0)), nothing),
            _force("loads on the wall", *applied),
            _force("inertia of the wall", -shaking * (body.own_inertia + carried), nothing),
            _force("inertia of the sea", -shaking * self._rules.sea_factor * sea, nothing),
        ]

    def _earth_forces(self) -> list[Force]:
        """The earthquake's part acts at half the height (Uwabe et al. 1988, eq 7)."""
        still = self._worst_wedge(0.0) if self._coefficient else self.wedge
        resting = self._thrust(still, 0.0)
        shaken = self._thrust(self.wedge, self._coefficient)

        def on_back(name: str, thrust: Floats, height: float) -> Force:
            seaward, downward = thrust.tolist()
            return Force(name, seaward, downward, seaward * height, downward * self._body.width)

        return [
            on_back("earth thrust", resting, thrust_height(still.fill)),
            on_back("earth thrust of the earthquake", shaken - resting, self.wedge.fill["height"] / 2),
        ]

    def _pore_water_force(self) -> Force:
        """Free pore water presses as open water does: 7/12 kh gamma_w H^2, at 0.4 H above the heel."""
        depth = self.wedge.fill["water_table"] or self.wedge.fill["height"]
        water_weight = self._body.system.section.water_density * GRAVITY
        seaward = self.wedge.free_water * 7 / 12 * self._coefficient * water_weight * depth**2
        return Force("inertia of free pore water", seaward, 0.0, seaward * 0.4 * depth, 0.0)

    def _thrust(self, wedge: Wedge, coefficient: float) -> Floats:
        """Seaward and downward."""
        thrust = max(float(wedge.thrust(np.array([coefficient]), self._gravity)[0]), 0.0)
        return np.array([thrust * math.cos(wedge.loads.delta), thrust * math.sin(wedge.loads.delta)])

    def _worst_wedge(self, coefficient: float) -> Wedge:
        def factored(wedge: Wedge) -> Wedge:
            wedge = weakened(wedge, self._rules.factors.friction)
            if not self._rules.surcharge_has_mass:
                return wedge
            return replace(wedge, fill=wedge.fill | {"surcharge_has_mass": True})

        def thrust(wedge: Wedge) -> float:
            return float(factored(wedge).thrust(np.array([coefficient]), self._gravity)[0])

        strips = [self._factored_strip(strip) for strip in self._loading.strips(~self._body.cells)]
        return factored(self._loading.wedges.worst(thrust, strips, None, self._rules.pervious))

    def _factored(self, force: Force) -> Force:
        """What holds the wall back is not raised."""
        factor = self._rules.factors.load if force.seaward > 0 else 1.0
        return force._replace(seaward=factor * force.seaward, tipping=factor * force.tipping)

    def _factored_strip(self, strip: Surcharge) -> Surcharge:
        factor = self._rules.factors.surcharge
        return replace(strip, pressure=factor * strip.pressure, shear=factor * strip.shear)

    def _factored_ground(self, section: Section) -> Section:
        return replace(
            section,
            regions={name: self._factored_soil(region) for name, region in section.regions.items()},
            surcharges=[self._factored_strip(strip) for strip in section.surcharges],
        )

    def _factored_soil(self, region: Body) -> Body:
        if not isinstance(region, Soil):
            return region
        factors = self._rules.factors
        tangent = math.tan(math.radians(region.friction_angle)) / factors.friction
        return replace(
            region,
            friction_angle=math.degrees(math.atan(tangent)),
            cohesion=region.cohesion / factors.cohesion,
            cohesion_gradient=region.cohesion_gradient / factors.cohesion,
        )


def _force(name: str, across: Floats, upright: Floats) -> Force:
    """From the resultants of a force's horizontal and vertical parts, as `FreeBody` gives them."""
    return Force(name, float(-across[0]), float(-upright[1]), float(across[2]), float(-upright[2]))
