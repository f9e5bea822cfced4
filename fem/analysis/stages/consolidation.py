"""The consolidation stage: pore water flows in time, without inertia."""

from dataclasses import replace

import numpy as np

from fem.analysis.recording.recorder import Recorder
from fem.analysis.stages.marching import Timeline, lasting_loads, march
from fem.analysis.stages.review import SuctionWatch, review
from fem.analysis.stages.seabed import WaveWatch
from fem.analysis.stages.stage_run import StageRun
from fem.analysis.stages.static import stiffened, stiffest
from fem.mechanics.drainage import drained_skin
from fem.mechanics.loads.build import build_loads
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.state import State
from fem.model import ConsolidationStage
from fem.solver.dynamics.free_field import sway_to_rest
from fem.solver.equilibrium import DEFAULT_TOLERANCE
from fem.solver.quasi_static import ConsolidationStepper

_STEPS = 100


def run_consolidation(run: StageRun, stage: ConsolidationStage, state: State) -> State:
    """Let the water flow under the stage's loads."""
    loads = [*state.loads, *build_loads(stage.loads, state.system, in_time=True)]
    timeline = plan_consolidation(stage, loads)
    run.summary.update(duration=timeline.duration, time_step=timeline.interval)
    if stage.time_step is None:
        run.chose("time_step", timeline.interval)
    stepper = ConsolidationStepper(
        stiffest(state, _at_their_peaks(loads, timeline)),
        loads,
        stage.tolerance or DEFAULT_TOLERANCE,
        sway_to_rest(state),
    )
    run.summary["unknowns"] = stepper.unknowns.size
    _warn_of_short_step(run, stage, stepper, timeline.interval)
    suction, waves = SuctionWatch(stepper), WaveWatch(run, stage, stepper, timeline)
    with Recorder(run.writer, run.name, stepper, timeline.frames * run.frames) as recorder:
        march(run, stepper, timeline, recorder, [suction, *waves.watchers])
        review(run, stepper, recorder)
    suction.report(run)
    waves.report()
    end = stepper.at_rest()
    return replace(end, system=stiffened(end), loads=lasting_loads(run, stage, state, timeline))


def plan_consolidation(stage: ConsolidationStage, loads: list[LoadPattern]) -> Timeline:
    """The stage's steps, as stated or as its loads need."""
    accurate = min([stage.duration / _STEPS, *(load.time_step for load in loads if load.time_step)])
    return Timeline.of(stage.duration, stage.time_step or accurate, stage.frame_interval)


def _at_their_peaks(loads: list[LoadPattern], timeline: Timeline) -> list[LoadPattern]:
    return [load.held_at(timeline.peak_factor(load)) for load in loads]


def _warn_of_short_step(
    run: StageRun, stage: ConsolidationStage, stepper: ConsolidationStepper, interval: float
) -> None:
    """A sudden load drains a skin of thickness sqrt(cv dt). Cells thicker than that overshoot."""
    thickness, coefficient = drained_skin(stepper.system, stepper.loads.drained)
    shortest = float(np.max(thickness**2 / (3 * coefficient), initial=0))
    sudden = np.abs(stepper.forces[-1]).max() > 1e-6 * np.abs(stepper.forces).max()
    if not sudden or interval >= shortest:
        return
    if stage.time_step:
        run.warn(
            f"the time step of {interval:.3g} s is too short for the cells at the drained edges, so pore "
            f"pressure overshoots there at first; use at least {shortest:.3g} s, or refine the mesh there"
        )
    else:
        size = float(np.sqrt(3 * coefficient * interval)[thickness**2 > 3 * coefficient * interval].min())
        run.warn(
            f"the cells at the drained edges are too thick to follow the first {shortest:.3g} s of drainage, "
            f"so pore pressure overshoots there until then; cells of {size:.2g} m there would follow it all"
        )
