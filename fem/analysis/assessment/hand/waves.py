"""The wave that a caisson can just withstand."""

from fem.analysis.assessment.hand.body import FreeBody
from fem.analysis.assessment.hand.loading import Loading
from fem.analysis.assessment.hand.result import HandResult
from fem.mechanics.loads.goda import goda_wave
from fem.mechanics.state import State
from fem.model import GodaLoad, Stage
from fem.rigid import critical_sliding_height


def goda_load(stage: Stage) -> GodaLoad | None:
    """The stage's Goda load."""
    return next((load for load in stage.loads if isinstance(load, GodaLoad)), None)


def add_wave_limit(result: HandResult, body: FreeBody, others: Loading, spec: GodaLoad, start: State) -> None:
    """Add the height of wave whose crest just slides the body, which bears the `others` loads as well."""
    result.assumptions.append("The uplift is Goda's triangle, and the mound does not give.")
    strength = body.strength(start)
    friction = strength["static_friction"]
    push, lift, _ = others.on_body(body) + body.still_water * [1, 0, 0]
    push -= (body.own_inertia + body.water_inertia)[0] * others.acceleration()[0]
    # Cohesion and the other loads count as the weight that would give the same resistance.
    weight = body.weight - lift + (strength["cohesion_force"] - push) / friction if friction else 0.0
    if weight > body.buoyancy:
        result.results["critical_wave_height"] = critical_sliding_height(
            wave=goda_wave(spec, body.system),
            weight=float(weight),
            buoyancy=body.buoyancy,
            static_friction=friction,
        )
