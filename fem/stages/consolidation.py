"""The consolidation stage: pore water flows in time, without inertia."""

from dataclasses import replace

import numpy as np

from fem.loads.build import build_loads
from fem.loads.load import Load
from fem.model import ConsolidationStage
from fem.output.recorder import Recorder
from fem.solver.equilibrium import DEFAULT_TOLERANCE
from fem.solver.free_field import sway_to_rest
from fem.solver.quasi_static import Consolidation
from fem.stages.job import Job
from fem.stages.marching import Timeline, lasting_loads, march
from fem.stages.review import SuctionWatch, review
from fem.stages.seabed import WaveWatch
from fem.stages.static import stiffened, stiffest
from fem.system.drainage import drained_skin
from fem.system.state import State

_STEPS = 100


def run_consolidation(job: Job, stage: ConsolidationStage, state: State) -> State:
    """Let the water flow under the stage's loads."""
    loads = [*state.loads, *build_loads(stage.loads, state.system, in_time=True)]
    timeline = plan_consolidation(stage, loads)
    job.summary.update(duration=timeline.duration, time_step=timeline.interval)
    if stage.time_step is None:
        job.chose("time_step", timeline.interval)
    stepper = Consolidation(
        stiffest(state, _at_their_peaks(loads, timeline)),
        loads,
        stage.tolerance or DEFAULT_TOLERANCE,
        sway_to_rest(state),
    )
    job.summary["unknowns"] = stepper.unknowns.size
    _warn_of_short_step(job, stage, stepper, timeline.interval)
    suction, waves = SuctionWatch(stepper), WaveWatch(job, stage, stepper, timeline)
    with Recorder(job.writer, job.name, stepper, timeline.frames * job.frames) as recorder:
        march(job, stepper, timeline, recorder, [suction, *waves.watchers])
        review(job, stepper, recorder)
    suction.report(job)
    waves.report()
    end = stepper.at_rest()
    return replace(end, system=stiffened(end), loads=lasting_loads(job, stage, state, timeline))


def plan_consolidation(stage: ConsolidationStage, loads: list[Load]) -> Timeline:
    """The stage's steps, as stated or as its loads need."""
    accurate = min([stage.duration / _STEPS, *(load.time_step for load in loads if load.time_step)])
    return Timeline.of(stage.duration, stage.time_step or accurate, stage.frame_interval)


def _at_their_peaks(loads: list[Load], timeline: Timeline) -> list[Load]:
    return [load.held_at(timeline.peak_factor(load)) for load in loads]


def _warn_of_short_step(job: Job, stage: ConsolidationStage, stepper: Consolidation, interval: float) -> None:
    """A sudden load drains a skin of thickness sqrt(cv dt). Cells thicker than that overshoot."""
    thickness, coefficient = drained_skin(stepper.system, stepper.loads.drained)
    shortest = float(np.max(thickness**2 / (3 * coefficient), initial=0))
    sudden = np.abs(stepper.forces[-1]).max() > 1e-6 * np.abs(stepper.forces).max()
    if not sudden or interval >= shortest:
        return
    if stage.time_step:
        job.warn(
            f"the time step of {interval:.3g} s is too short for the cells at the drained edges, so pore "
            f"pressure overshoots there at first; use at least {shortest:.3g} s, or refine the mesh there"
        )
    else:
        size = float(np.sqrt(3 * coefficient * interval)[thickness**2 > 3 * coefficient * interval].min())
        job.warn(
            f"the cells at the drained edges are too thick to follow the first {shortest:.3g} s of drainage, "
            f"so pore pressure overshoots there until then; cells of {size:.2g} m there would follow it all"
        )
