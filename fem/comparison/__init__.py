"""The rigid-body answer beside the finite-element one, fed from the same model."""

import warnings
from collections.abc import Callable

from fem.comparison.circles import Circles
from fem.comparison.finding import Finding, NotApplicable
from fem.comparison.loading import Loading
from fem.comparison.mechanism import Mechanism
from fem.comparison.parting import circle_warnings, parting_warning
from fem.comparison.seabed import compare_seabed
from fem.comparison.sliding import compare_sliding
from fem.comparison.statics import compare_statics
from fem.comparison.waves import goda_load
from fem.errors import InputError, RangeWarning
from fem.loads.goda import DEFAULT_UPLIFT
from fem.model import DynamicStage, GodaLoad, SafetyStage, SeismicLoad, Stage, StaticStage
from fem.stages.job import Job
from fem.system.state import State


def compare(job: Job, stage: Stage, start: State) -> None:
    """Add the matching hand method to a stage that began from `start`. A static stage may have failed.

    The summary gains `rigid`: a result with its assumptions and inputs, or else a `reason` for none.
    """
    has_structure = start.system.section.model.structure is not None
    is_pushed = any(isinstance(load, GodaLoad | SeismicLoad) for load in stage.loads)
    # Only a static stage that has found its equilibrium has reactions.
    has_fallen = "reaction" not in job.summary
    _report_uplift(job, stage)
    if "seabed" in job.summary:
        compare_seabed(job, stage, start.system)
    if isinstance(stage, SafetyStage):
        compare_safety(job, stage, start)
    elif isinstance(stage, DynamicStage) and has_structure:
        _record(job, lambda: compare_sliding(job, stage, start))
    elif isinstance(stage, StaticStage) and has_structure and (is_pushed or has_fallen):
        _record(job, lambda: compare_statics(stage, start))


def compare_safety(job: Job, loaded_by: Stage, start: State) -> None:
    """Add Bishop's factor to a safety stage, for the section as `loaded_by` leaves it.

    The run warns if the two factors part, or if soil can yield and there is no circle to check it by.
    """
    # A static stage that could not stand leaves no state under its loads.
    state = start if isinstance(loaded_by, SafetyStage) else None

    def find() -> Finding:
        circles = Circles(Loading.of(loaded_by, start), state)
        mechanism = Mechanism.stored(job, circles.system)
        if parting := parting_warning(job.summary["safety_factor"], circles, mechanism, state):
            job.warn(parting)
        for warning in circle_warnings(circles):
            job.warn(warning)
        return circles.finding()

    _record(job, find)
    rigid = job.summary["rigid"]
    if "factor" in rigid:
        job.summary["bishop_factor"] = rigid.pop("factor")
    elif len(start.system.yielding_points):
        job.warn(f"Bishop's method does not check this safety factor. {rigid['reason']}")


def _report_uplift(job: Job, stage: Stage) -> None:
    if wave := goda_load(stage):
        if wave.uplift:
            job.summary["uplift"] = wave.uplift
        else:
            job.chose("uplift", DEFAULT_UPLIFT)


def _record(job: Job, find: Callable[[], Finding]) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        try:
            job.summary["rigid"] = find().summary()
        except NotApplicable as reason:
            job.summary["rigid"] = {"reason": str(reason)}
        except InputError as limit:
            job.summary["rigid"] = {"reason": f"The hand method is out of its range: {limit}."}
        # Whatever goes wrong in the check, it must not cost the user a finished analysis.
        except (ArithmeticError, LookupError, RuntimeError, ValueError) as fault:
            job.summary["rigid"] = {"reason": f"The hand method failed on this section: {fault!r}."}
            job.warn(f"the rigid-body comparison failed: {fault!r}")
    if "reason" not in job.summary["rigid"]:
        for warning in caught:
            job.warn(f"in the rigid-body comparison, {warning.message}")
