"""The rigid-body answer beside the finite-element one, fed from the same model."""

import warnings
from collections.abc import Callable

from fem.analysis.assessment.hand.circles import Circles
from fem.analysis.assessment.hand.finding import HandResult, NotApplicable
from fem.analysis.assessment.hand.loading import Loading
from fem.analysis.assessment.hand.mechanism import Mechanism
from fem.analysis.assessment.hand.parting import circle_warnings, parting_warning
from fem.analysis.assessment.hand.seabed import compare_seabed
from fem.analysis.assessment.hand.sliding import compare_sliding
from fem.analysis.assessment.hand.statics import compare_statics
from fem.analysis.assessment.hand.waves import goda_load
from fem.analysis.stages.stage_run import StageRun
from fem.errors import InputError, RangeWarning
from fem.mechanics.loads.goda import DEFAULT_UPLIFT
from fem.mechanics.state import State
from fem.model import DynamicStage, GodaLoad, SafetyStage, SeismicLoad, Stage, StaticStage


def compare(run: StageRun, stage: Stage, start: State) -> None:
    """Add the matching hand method to a stage that began from `start`. A static stage may have failed.

    The summary gains `rigid`: a result with its assumptions and inputs, or else a `reason` for none.
    """
    has_structure = start.system.section.model.structure is not None
    is_pushed = any(isinstance(load, GodaLoad | SeismicLoad) for load in stage.loads)
    # Only a static stage that has found its equilibrium has reactions.
    has_fallen = "reaction" not in run.summary
    _report_uplift(run, stage)
    if "seabed" in run.summary:
        compare_seabed(run, stage, start.system)
    if isinstance(stage, SafetyStage):
        compare_safety(run, stage, start)
    elif isinstance(stage, DynamicStage) and has_structure:
        _record(run, lambda: compare_sliding(run, stage, start))
    elif isinstance(stage, StaticStage) and has_structure and (is_pushed or has_fallen):
        _record(run, lambda: compare_statics(stage, start))


def compare_safety(run: StageRun, loaded_by: Stage, start: State) -> None:
    """Add Bishop's factor to a safety stage, for the section as `loaded_by` leaves it.

    The run warns if the two factors part, or if soil can yield and there is no circle to check it by.
    """
    # A static stage that could not stand leaves no state under its loads.
    state = start if isinstance(loaded_by, SafetyStage) else None

    def find() -> HandResult:
        circles = Circles(Loading.of(loaded_by, start), state)
        mechanism = Mechanism.stored(run, circles.system)
        if parting := parting_warning(run.summary["safety_factor"], circles, mechanism, state):
            run.warn(parting)
        for warning in circle_warnings(circles):
            run.warn(warning)
        return circles.finding()

    _record(run, find)
    rigid = run.summary["rigid"]
    if "factor" in rigid:
        run.summary["bishop_factor"] = rigid.pop("factor")
    elif len(start.system.yielding_points):
        run.warn(f"Bishop's method does not check this safety factor. {rigid['reason']}")


def _report_uplift(run: StageRun, stage: Stage) -> None:
    if wave := goda_load(stage):
        if wave.uplift:
            run.summary["uplift"] = wave.uplift
        else:
            run.chose("uplift", DEFAULT_UPLIFT)


def _record(run: StageRun, find: Callable[[], HandResult]) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        try:
            run.summary["rigid"] = find().summary()
        except NotApplicable as reason:
            run.summary["rigid"] = {"reason": str(reason)}
        except InputError as limit:
            run.summary["rigid"] = {"reason": f"The hand method is out of its range: {limit}."}
        # Whatever goes wrong in the check, it must not cost the user a finished analysis.
        except (ArithmeticError, LookupError, RuntimeError, ValueError) as fault:
            run.summary["rigid"] = {"reason": f"The hand method failed on this section: {fault!r}."}
            run.warn(f"the rigid-body comparison failed: {fault!r}")
    if "reason" not in run.summary["rigid"]:
        for warning in caught:
            run.warn(f"in the rigid-body comparison, {warning.message}")
