"""The static checks of the structure under a wave or a seismic coefficient."""

from dataclasses import asdict

from fem.analysis.assessment.hand.body import FreeBody
from fem.analysis.assessment.hand.loading import Loading
from fem.analysis.assessment.hand.result import HandResult, NotApplicable
from fem.analysis.assessment.hand.thrust import require_seaward
from fem.analysis.assessment.hand.wall_forces import Rules, WallForces
from fem.analysis.assessment.hand.waves import add_wave_limit, goda_load
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.mechanics.state import State
from fem.model import StaticStage
from fem.model.plan import Configuration
from fem.rigid import gravity_stability


def compare_statics(stage: StaticStage, configuration: Configuration, start: State) -> HandResult:
    """Safety against sliding and overturning, and the toe pressure; for a wall with fill, bearing too."""
    loading = Loading.of(stage, configuration, start)
    body = loading.body
    result = (_wall if body.retains else _free_standing)(body, loading, start)
    result.assumptions[:0] = body.describe()
    result.inputs |= {"weight": body.weight, "buoyancy": body.buoyancy, "width": body.width}
    if (wave := goda_load(stage)) and not body.retains:
        others = stage.model_copy(update={"loads": tuple(load for load in stage.loads if load is not wave)})
        add_wave_limit(result, body, Loading.of(others, configuration, start), wave, start)
    return result


def _free_standing(body: FreeBody, loading: Loading, start: State) -> HandResult:
    shaking, heave = loading.acceleration()
    gravity = 1 + heave / GRAVITY
    resting = gravity * (body.own_weight + body.still_water)
    sideways = loading.on_body(body, along=(1, 0)) - shaking * (body.own_inertia + body.water_inertia)
    lift = loading.on_body(body, along=(0, 1))
    push = float(sideways[0] + resting[0])
    if not push * sideways[2] < 0:
        raise NotApplicable("No load both pushes and tips the structure.")
    # The toe is the edge toward which the load pushes.
    toe, sense = (body.width, -1) if push > 0 else (0.0, 1)
    restoring, tipping, lifting = (sense * (moment - toe * up) for _, up, moment in (resting, sideways, lift))
    strength = body.strength(start)
    inputs = {
        "static_friction": strength["static_friction"],
        "horizontal_force": abs(push),
        "overturning_moment": tipping,
        "weight_arm": restoring / resting[1],
        "uplift_force": lift[1],
        "uplift_moment": lifting,
    }
    found = gravity_stability(weight=-resting[1], width=body.width, **inputs)
    results = {name: value for name, value in asdict(found).items() if value is not None}
    results["sliding_factor"] += strength["cohesion_force"] / abs(push)
    notes = [f"The toe is the {'landward' if push > 0 else 'seaward'} edge, and the base pressure is linear."]
    return HandResult("gravity structure", notes, inputs, results)


def _wall(body: FreeBody, loading: Loading, start: State) -> HandResult:
    require_seaward(body, loading)
    wall = WallForces(loading, start, Rules())
    total = wall.total
    coefficient = float(loading.acceleration()[0] / GRAVITY)
    inputs = {
        "seismic_coefficient": coefficient,
        "static_friction": body.strength(start)["static_friction"],
        "horizontal_force": total.seaward,
        "overturning_moment": total.tipping,
        "restoring_moment": total.restoring,
    }
    results = {
        "sliding_factor": wall.sliding_resistance / total.seaward,
        "overturning_factor": total.restoring / total.tipping,
        "earth_thrust": wall.earth_thrust,
        "normal_force": total.downward,
        **wall.pressures(),
    }
    notes = loading.wedges.describe(wall.wedge)
    notes.append(
        "The toe is the seaward edge, and the base pressure is linear. No partial factor is applied."
    )
    if coefficient:
        notes.append("The thrust that the earthquake adds acts at half the height of the fill.")
    try:
        if (bearing := wall.bearing_factor()) is not None:
            results["bearing_factor"] = bearing
    except (NotApplicable, InputError) as reason:
        notes.append(f"There is no bearing circle: {reason}")
    return HandResult("wall and wedge", notes, inputs, results)
