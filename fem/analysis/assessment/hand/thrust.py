"""What the fill puts on the back of a wall."""

import math
from dataclasses import replace

import numpy as np

from fem.analysis.assessment.hand.body import FreeBody
from fem.analysis.assessment.hand.loading import Loading
from fem.analysis.assessment.hand.result import NotApplicable
from fem.analysis.assessment.hand.wedges import Fill, Wedge
from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.mechanics.state import State


def active_thrust(body: FreeBody, loading: Loading, safety_factor: float = 1.0) -> tuple[Wedge, Floats]:
    """The worst wedge, and the resultant of its effective thrust about the base's seaward edge.

    Args:
        safety_factor: divides tan(friction) of the fill and of the wall's back.
    """
    require_seaward(body, loading)
    coefficient, heave = (loading.acceleration() / GRAVITY).tolist()

    def thrust(wedge: Wedge) -> float:
        return float(weakened(wedge, safety_factor).thrust(np.array([coefficient]), 1 + heave)[0])

    wedge = loading.wedges.worst(thrust, loading.strips(~body.cells), None)
    wall_friction = weakened(wedge, safety_factor).loads.delta
    seaward = thrust(wedge) * math.cos(wall_friction)
    down = thrust(wedge) * math.sin(wall_friction)
    return wedge, np.array([-seaward, -down, seaward * thrust_height(wedge.fill) - down * body.width])


def require_seaward(body: FreeBody, loading: Loading) -> None:
    """Raise NotApplicable unless the loads let the wall move away from its fill."""
    coefficient, heave = (loading.acceleration() / GRAVITY).tolist()
    push = loading.on_body(body)[0] + (1 + heave) * body.still_water[0]
    if coefficient < 0 or push > 1e-6 * body.weight:
        raise NotApplicable("The load pushes the wall into its fill, and the active wedge does not apply.")


def computed_thrust(body: FreeBody, state: State) -> Floats:
    """The same resultant, from the effective forces in the joints of a finite-element state."""
    joints = body.system.section.joints
    forces = state.joints.shear[:, None] * joints.tangents + state.joints.normal[:, None] * joints.normals
    push, lift = -(body.side * body.on_back) * forces.T
    x, y = (joints.positions - [body.front, body.level]).T
    return np.array([push.sum(), lift.sum(), x @ lift - y @ push])


def weakened(wedge: Wedge, factor: float) -> Wedge:
    """The wedge with tan(friction) of the fill and of the wall's back divided by `factor`."""

    def reduced(angle: float) -> float:
        return math.degrees(math.atan(math.tan(math.radians(angle)) / factor))

    fill = wedge.fill.copy()
    fill["friction_angle"] = reduced(fill["friction_angle"])
    fill["wall_friction_angle"] = reduced(fill["wall_friction_angle"])
    return replace(wedge, fill=fill)


def thrust_height(fill: Fill) -> float:
    """Above the heel, for a pressure that is proportional to the vertical effective stress."""
    height = fill["height"]
    lower = height if fill["water_table"] is None else fill["water_table"]
    upper_weight = fill["upper_unit_weight"] or 0.0
    # Soil at a height z bears on all of the wall below it, as a uniform pressure with its centre at z / 2.
    force = fill["soil_unit_weight"] * lower**2 / 2 + upper_weight * (height**2 - lower**2) / 2
    moment = fill["soil_unit_weight"] * lower**3 / 6 + upper_weight * (height**3 - lower**3) / 6
    return (moment + fill["surcharge"] * height**2 / 2) / (force + fill["surcharge"] * height)
