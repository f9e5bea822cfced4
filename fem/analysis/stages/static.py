"""The static stage: drained equilibrium, construction, and the ground's first stresses."""

from dataclasses import replace

import numpy as np

from fem.analysis.recording.recorder import Recorder
from fem.analysis.stages.marching import Timeline, march
from fem.analysis.stages.review import review
from fem.analysis.stages.stage_run import StageRun
from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.mechanics.elements.layout import displacements, pressures, vector_size
from fem.mechanics.loads.build import build_loads
from fem.mechanics.loads.pattern import SELF_WEIGHT, LoadPattern, LoadSet
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.mechanics.unknowns import AT_REST
from fem.model import Material, StaticStage
from fem.solver.dynamics.free_field import sway_to_rest
from fem.solver.equilibrium import DEFAULT_TOLERANCE
from fem.solver.linear.factor import Factor
from fem.solver.quasi_static import StaticStepper
from fem.solver.seepage import steady_pressure


def run_static(run: StageRun, stage: StaticStage, state: State) -> State:
    """Bring the section, with the regions that this stage adds, to rest under its loads."""
    stepper, kept, timeline = begin_static(stage, state)
    with Recorder(run.writer, run.name, stepper, timeline.frames * run.frames) as recorder:
        march(run, stepper, timeline, recorder)
        review(run, stepper, recorder)
    end = stepper.at_rest()
    run.summary.update(unknowns=stepper.unknowns.size, **_balance(stepper, end))
    stepper.system.forget()
    return replace(end, system=stiffened(end), loads=kept, static_field=end.field)


def begin_static(stage: StaticStage, state: State) -> tuple[StaticStepper, tuple[LoadPattern, ...], Timeline]:
    """The stepper at the stage's start, the loads that will stay on, and the increments to take."""
    section = state.system.section
    system = System(section, state.system.active | section.cells_in(*stage.add))
    kept = list(state.loads or [SELF_WEIGHT] * section.model.self_weight)
    kept += build_loads([load for load in stage.loads if load.keep], system, in_time=False)
    loads = kept + build_loads([load for load in stage.loads if not load.keep], system, in_time=False)
    field = state.field.copy()
    pressures(field)[~pressures(system.water.wet)] = 0
    joints = replace(state.joints, cavity=np.zeros_like(state.joints.cavity))
    start = replace(
        state, system=system, field=field, joints=joints, locked=np.zeros(vector_size(section.mesh))
    )
    # What is placed under water is already squeezed by it, so the depth of the sea shears nothing.
    is_new = ~(state.system.active & bool(state.loads))[section.stress_points.cell]
    start = replace(start, stress=start.stress + system.water.sealed_stress * is_new[:, None])
    if stage.initial_stress == "k0":
        start = _at_rest_stress(start)
    stepper = StaticStepper(
        stiffest(start, loads), loads, stage.tolerance or DEFAULT_TOLERANCE, imposed=sway_to_rest(state)
    )
    stepper.soil.follow_stress()
    # Friction and plasticity remember the path; an elastic section does not.
    increments = stage.increments or (10 if len(stepper.soil) else 4 if stepper.contact.points else 1)
    return stepper, tuple(kept), Timeline(1.0, increments, increments)


def stiffest(start: State, loads: list[LoadPattern]) -> State:
    """The state with the largest moduli that these loads should bring, on which the iteration converges."""
    system = start.system
    if not system.follows_stress:
        return start
    estimate = _elastic_estimate(start, loads)[0]
    return replace(start, system=System(system.section, system.active, start.stress, estimate))


def stiffened(state: State) -> System:
    """The state's system, with the moduli that its stress gives."""
    system = state.system
    return System(system.section, system.active, state.stress) if system.follows_stress else system


def _elastic_estimate(start: State, loads: list[LoadPattern]) -> tuple[Floats, Floats]:
    """The stress and nodal vector under these loads, if nothing yielded or slid."""
    system, load_set = start.system, LoadSet(start.system, loads)
    field = start.field.copy()
    pressures(field)[:] = pressures(steady_pressure(system, load_set))
    unknowns = system.unknowns(AT_REST, system.water.wet)
    unbalanced = load_set.forces[0] - replace(start, field=field).internal_force()
    movement = unknowns.spread @ Factor(unknowns.reduce(system.stiffness)).solve(unknowns.gather @ unbalanced)
    return start.stress + system.elastic_stress(movement), field


def _at_rest_stress(start: State) -> State:
    """The vertical stress of the ground's weight, and K0 times that across. Level ground is in balance."""
    section = start.system.section
    elastic, field = _elastic_estimate(start, [SELF_WEIGHT] * section.model.self_weight)
    ratio = section.by_cell(_at_rest_coefficient)[section.stress_points.cell]
    water = start.system.water.sealed_stress
    shares = np.column_stack([ratio, np.ones(len(ratio)), ratio, np.zeros(len(ratio))])
    stress = water + (elastic - water)[:, 1:2] * shares
    # Soil that hangs on a wall is in tension in the estimate. No cut of the step can mend such a start.
    if len(points := start.system.yielding_points):
        bearable, shed = np.empty((2, len(points), 4))
        unstrained = np.zeros((len(points), 3))
        start.system.soil_law(points).update(stress[points], unstrained, np.ones(len(points)), bearable, shed)
        stress[points] = bearable
    return replace(start, stress=stress, field=field)


def _at_rest_coefficient(material: Material) -> float:
    """As stated; else Jaky's 1 - sin(friction) for soil that yields, and the elastic value for the rest."""
    if material.at_rest_coefficient:
        return material.at_rest_coefficient
    if material.yields:
        return 1 - float(np.sin(np.radians(material.friction)))
    return material.poisson / (1 - material.poisson)


def _balance(stepper: StaticStepper, end: State) -> dict[str, object]:
    """The weight, the sum of all loads, and the sum of what the supports give back, as found from stress."""
    system, section = stepper.system, stepper.system.section
    load = displacements(stepper.external_force()).sum(axis=0)
    reaction = displacements(stepper.unknowns.held_part(end.locked)).sum(axis=0)
    weight = GRAVITY * float(system.density @ section.areas) * section.model.self_weight
    return {"weight": weight, "load": load.tolist(), "reaction": reaction.tolist()}
