"""The slip of the rigid body in a dynamic stage: a block, a wall and wedge, or a caisson under waves."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fem.analysis.assessment.assessment import Finding, FinishedStage
from fem.analysis.assessment.hand.body import BaseStrength, FreeBody
from fem.analysis.assessment.hand.loading import Loading
from fem.analysis.assessment.hand.result import HandResult, NotApplicable
from fem.analysis.assessment.hand.waves import add_wave_limit, goda_load
from fem.analysis.assessment.hand.wedges import Wedge
from fem.analysis.stages.dynamic import stage_motions
from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.loads.simple import motion_load
from fem.mechanics.state import State
from fem.model import DynamicStage
from fem.motions import GroundMotion
from fem.results.stage_summary import StageSummary
from fem.rigid import SlipHistory, sliding_block, wall_and_wedge, westergaard_added_mass
from fem.rigid.checks import MAX_SAMPLES

# The slip is exact for loads that are linear between samples; this many to a load's step make a sine so.
_SAMPLES_IN_A_STEP = 10


def compare_sliding(stage: DynamicStage, done: FinishedStage) -> Finding:
    """Slide the rigid body under the stage's loads, to set its slip beside the finite elements'."""
    start = done.before
    loading = Loading.of(
        stage, done.configuration, start, [_shaking(*each) for each in stage_motions(stage).values()]
    )
    body = loading.body
    times, stride = _sample_times(done.summary, loading)
    model = _wall if body.retains else _block
    result, history = model(body, loading, stage, start, times)
    result.assumptions[:0] = [*body.describe(), "It slides on its base, and neither rocks nor settles."]
    result.assumptions += _describe_motion(stage, start)
    return Finding(
        result.summary(),
        beside={"structure": {"rigid_slip": history.final_slip + 0.0}},
        tables={"rigid": {"time": times[::stride], "slip": history.slip[::stride]}},
    )


def _shaking(motion: GroundMotion, direction: tuple[float, float]) -> LoadPattern:
    """A record is linear between its samples, so it needs no finer ones."""
    load = motion_load(motion, direction)
    return replace(load, time_step=_SAMPLES_IN_A_STEP * motion.time_step) if motion.time_step else load


def _sample_times(summary: StageSummary, loading: Loading) -> tuple[Floats, int]:
    """Times that divide each of the stage's steps, and how many there are to a step."""
    duration = summary["duration"]
    interval = summary["time_step"]
    steps = round(duration / interval)
    finest = min([interval * _SAMPLES_IN_A_STEP, *(a.time_step for a in loading.loads if a.time_step)])
    stride = max(min(math.ceil(_SAMPLES_IN_A_STEP * interval / finest - 1e-6), MAX_SAMPLES // steps), 1)
    return np.linspace(0.0, duration, steps * stride + 1), stride


def _block(
    body: FreeBody, loading: Loading, stage: DynamicStage, start: State, times: Floats
) -> tuple[HandResult, SlipHistory]:
    velocity, leap = stage.initial_velocity or (0.0, 0.0)
    if leap:
        raise NotApplicable("A sliding block cannot follow a vertical initial_velocity.")
    coefficient = float(loading.steady().acceleration()[0] / GRAVITY)
    horizontal, vertical = loading.acceleration(times).T
    push, lift, _ = loading.on_body(body, times).T
    inputs: dict[str, Any] = {
        **_masses(body),
        **body.strength(start),
        "seismic_coefficient": coefficient,
        "initial_velocity": velocity,
    }
    history = sliding_block(
        times=times,
        acceleration=horizontal - coefficient * GRAVITY,
        vertical_acceleration=vertical,
        horizontal_force=push + body.still_water[0] * (1 + vertical / GRAVITY),
        uplift=lift,
        **inputs,
    )
    steady_push, steady_lift, _ = loading.steady().on_body(body).tolist()
    inputs |= {"horizontal_force": steady_push + body.still_water[0], "uplift": steady_lift}
    wave = goda_load(stage)
    result = HandResult("caisson under waves" if wave else "sliding block", inputs=_stated(inputs))
    if body.system.water.added_mass.nnz:
        result.assumptions.append("Open water adds Westergaard's mass, as it does in the finite elements.")
    if wave:
        add_wave_limit(result, body, loading.steady(), wave, start)
    if stage.motion or not wave:
        result.results["yield_acceleration"] = history.yield_acceleration
    return result, history


def _wall(
    body: FreeBody, loading: Loading, stage: DynamicStage, start: State, times: Floats
) -> tuple[HandResult, SlipHistory]:
    if stage.initial_velocity or any(load.history and load.force is not None for load in loading.loads):
        raise NotApplicable("The wall and wedge takes base motion and steady loads, and nothing else.")
    horizontal, vertical = loading.acceleration(times).T
    push, lift, _ = loading.on_body(body).tolist()
    strength = body.strength(start)
    wedges = loading.wedges
    water_force = -push - float(body.still_water[0])
    wedge = wedges.worst(
        lambda wedge: -_yield_coefficient(body, wedge, strength, water_force, lift),
        loading.strips(~body.cells),
        _mean_period(times, horizontal),
    )
    at_rest = body.earth_thrust(start) / math.cos(wedge.loads.delta)
    active = float(wedge.loads.active_thrust(np.zeros(1), np.ones(1))[0])
    inputs: dict[str, Any] = {
        **_masses(body),
        "added_mass": _wall_added_mass(body, wedge),
        **strength,
        **wedge.fill,
        "plane_angle": wedge.plane_angle,
        "at_rest_thrust": max(at_rest, active),
        "residual_water_force": water_force,
        "uplift": lift,
    }
    history = wall_and_wedge(times=times, acceleration=horizontal, vertical_acceleration=vertical, **inputs)
    notes = wedges.describe(wedge)
    notes.append(
        "It slides seaward only. Its first thrust is the finite elements', or the active one if more."
    )
    if inputs["added_mass"]:
        notes.append("Open water, and the pore water that is free, add Westergaard's mass to the wall.")
    steady = float(loading.steady().acceleration()[0])
    results = {"yield_acceleration": history.yield_acceleration - steady}
    inputs["seismic_coefficient"] = steady / GRAVITY
    return HandResult("wall and wedge", notes, _stated(inputs), results), history


def _yield_coefficient(
    body: FreeBody, wedge: Wedge, strength: BaseStrength, water_force: float, lift: float
) -> float:
    """The seismic coefficient at which wall and wedge together overcome the base's static strength."""
    friction = strength["static_friction"]
    delta = wedge.loads.delta
    still, shaken = wedge.thrust(np.array([0.0, 1.0])) * (math.cos(delta) - friction * math.sin(delta))
    reserve = strength["cohesion_force"] + friction * (body.weight - body.buoyancy - lift) - water_force
    inertia = body.weight + GRAVITY * _wall_added_mass(body, wedge)
    return float((reserve - still) / (inertia + shaken - still))


def _wall_added_mass(body: FreeBody, wedge: Wedge) -> float:
    """Pore water that the grains do not carry presses on the back as open water would."""
    depth = wedge.fill["water_table"] or wedge.fill["height"]
    behind = westergaard_added_mass(depth=depth, water_density=body.system.section.water_density)
    return body.added_mass + wedge.free_water * behind


def _mean_period(times: Floats, acceleration: Floats) -> float | None:
    """Rice's mean period between upward crossings, which for a sine is its period."""
    rate = np.diff(acceleration) / np.diff(times)
    return 2 * math.pi * float(acceleration.std() / rate.std()) if rate.std() > 0 else None


def _masses(body: FreeBody) -> dict[str, float]:
    return {"weight": body.weight, "buoyancy": body.buoyancy, "added_mass": body.added_mass}


def _stated(inputs: dict[str, Any]) -> dict[str, float]:
    """The numbers among the arguments, without those that are zero and so play no part."""
    return {name: float(value) for name, value in inputs.items() if value and not isinstance(value, bool)}


def _describe_motion(stage: DynamicStage, start: State) -> list[str]:
    notes = []
    if stage.motion or stage.vertical_motion:
        absorbing = "absorbing" in start.system.section.supports.values()
        source = "the outcrop motion of the absorbing base" if absorbing else "the motion of the rigid base"
        notes.append(
            f"It is driven by {source}, as given. The ground between does not amplify or filter that "
            "motion, as it does in the finite elements."
        )
    if start.kinetics:
        notes.append("It starts from rest, whatever movement the stage before left.")
    return notes
