"""The static stage: equilibrium, construction, and the ground's first stresses."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fem.analysis.recording.recorder import Recorder
from fem.analysis.stages.marching import Timeline, march
from fem.analysis.stages.review import review
from fem.analysis.stages.stage_run import StageRun
from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.mechanics.carrying import carry, with_confined_moduli, with_mass_of, with_weight
from fem.mechanics.loads.build import build_loads
from fem.mechanics.loads.kept import KeptLoad
from fem.mechanics.loads.pattern import LoadPattern, LoadSet
from fem.mechanics.parts.part import Conditions, Regime
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.mechanics.unknowns import AT_REST
from fem.model import Material, StaticStage
from fem.model.plan import Configuration
from fem.results.stage_summary import StageSummary
from fem.solver.dynamics.free_field import sway_to_rest
from fem.solver.equilibrium import DEFAULT_TOLERANCE
from fem.solver.linear.factor import Factor
from fem.solver.response import Response
from fem.solver.seepage import steady_pressure
from fem.solver.static import StaticStepper


def run_static(run: StageRun, stage: StaticStage, state: State) -> State:
    """Bring what the plan has standing in this stage to rest under its loads."""
    stepper, timeline = begin_static(stage, run.configuration, state)
    response = stepper.response
    with Recorder(run.writer, run.name, response, timeline.frames * run.options.frames) as recorder:
        march(run, stepper, timeline, recorder)
        review(run, response, recorder)
    end = response.state_at_rest()
    run.summary["unknowns"] = response.unknowns.size
    run.summary.update(_balance(response, end))
    kept = (KeptLoad.on(end.system, load) for load in stage.loads if load.keep)
    end = replace(end, kept_loads=(*end.kept_loads, *kept))
    return with_confined_moduli(replace(end, static_field=end.field) if stage.drainage == "drained" else end)


def begin_static(
    stage: StaticStage, configuration: Configuration, state: State
) -> tuple[StaticStepper, Timeline]:
    """The stepper at the stage's start, and the increments to take."""
    system = System(state.system.section, configuration)
    start = with_weight(carry(state, system))
    drained_joints = replace(start.joints, cavity=np.zeros_like(start.joints.cavity))
    start = replace(start, joints=drained_joints, holding_force=np.zeros(system.layout.size))
    if stage.initial_stress == "k0":
        start = _at_rest_stress(start)
    loads = [*start.loads, *build_loads(stage.loads, system, in_time=False)]
    conditions = Conditions(Regime.STATIC, imposed=sway_to_rest(state), moduli_follow_stress=True)
    tolerance = stage.tolerance or DEFAULT_TOLERANCE
    start = with_largest_moduli(with_mass_of(start, loads), loads)
    # Fill that could not drain as it is placed would have no effective stress, and so no strength.
    is_placed = system.active & ~state.system.active
    drains = system.water.draining(is_placed) if stage.drainage == "undrained" else None
    stepper = StaticStepper(start, loads, tolerance, conditions=conditions, drains=drains)
    increments = stage.increments or _increments(stepper.response)
    return stepper, Timeline(1.0, increments, increments)


def with_largest_moduli(start: State, loads: list[LoadPattern]) -> State:
    """The state with the largest moduli that these loads should bring, on which the iteration converges."""
    system = start.system
    if not system.soil.follows_stress:
        return start
    stresses = (start.stress, _elastic_estimate(start, loads)[0])
    return carry(start, system.with_moduli(np.maximum(*map(system.soil.confined_modulus, stresses))))


def _increments(response: Response) -> int:
    """Friction and plasticity remember the path; an elastic section does not."""
    if not response.parts.is_linear:
        return 10
    return 4 if response.contact.points else 1


def _elastic_estimate(start: State, loads: Sequence[LoadPattern]) -> tuple[Floats, Floats]:
    """The stress and nodal vector under these loads, if nothing yielded or slid."""
    system = start.system
    load_set = LoadSet(system, loads)
    field = start.field.copy()
    system.layout.pressures(field)[:] = system.layout.pressures(steady_pressure(system, load_set))
    unknowns = system.unknowns(AT_REST, system.water.wet)
    unbalanced = load_set.forces[0] - replace(start, field=field).internal_force()
    movement = unknowns.spread @ Factor(unknowns.reduce(system.stiffness)).solve(unknowns.gather @ unbalanced)
    return start.stress + system.soil.elastic_stress(movement), field


def _at_rest_stress(start: State) -> State:
    """The vertical stress of the ground's weight, and K0 times that across. Level ground is in balance."""
    section = start.system.section
    soil = start.system.soil
    elastic, field = _elastic_estimate(start, start.loads)
    ratio = section.by_cell(_at_rest_coefficient)[section.stress_points.cell]
    water = start.system.water.sealed_stress
    shares = np.column_stack([ratio, np.ones(len(ratio)), ratio, np.zeros(len(ratio))])
    stress = water + (elastic - water)[:, 1:2] * shares
    # Soil that hangs on a wall is in tension in the estimate. No cut of the step can mend such a start.
    points = soil.yielding_points
    stress[points] = soil.static_law(points).bearable(stress[points])
    return replace(start.with_stress(stress), field=field)


def _at_rest_coefficient(material: Material) -> float:
    """As stated; else Jaky's 1 - sin(friction) for soil that yields, and the elastic value for the rest."""
    if material.at_rest_coefficient:
        return material.at_rest_coefficient
    if material.yields:
        return 1 - float(np.sin(np.radians(material.friction)))
    return material.poisson / (1 - material.poisson)


def _balance(response: Response, end: State) -> StageSummary:
    """The weight, the sum of all loads, and the sum of what the supports give back, as found from stress."""
    system = response.system
    layout = system.layout
    load = layout.displacements(response.external_force()).sum(axis=0)
    reaction = layout.displacements(response.unknowns.held_part(end.holding_force)).sum(axis=0)
    upward = layout.translation(np.array([0.0, 1.0]))
    weight = GRAVITY * float(upward @ (system.mass @ upward - system.load_mass)) * system.section.self_weight
    return {"weight": weight, "load": load.tolist(), "reaction": reaction.tolist()}
