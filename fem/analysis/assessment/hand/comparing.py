"""The rigid-body answer beside the finite-element one."""

import warnings
from collections.abc import Callable

from fem.analysis.assessment.assessment import Finding, FinishedStage
from fem.analysis.assessment.hand.circles import Circles
from fem.analysis.assessment.hand.free_earth import compare_free_earth
from fem.analysis.assessment.hand.loading import Loading
from fem.analysis.assessment.hand.mechanism import Mechanism
from fem.analysis.assessment.hand.parting import circle_warnings, parting_warning
from fem.analysis.assessment.hand.result import NotApplicable
from fem.analysis.assessment.hand.sliding import compare_sliding
from fem.analysis.assessment.hand.statics import compare_statics
from fem.errors import InputError, RangeWarning
from fem.model import DynamicStage, GodaLoad, SafetyStage, SeismicLoad, StaticStage
from fem.model.plan import construction_stages


class RigidComparison:
    """The hand method that matches a stage: its result, assumptions and inputs, or a `reason` for none."""

    key = "rigid"

    def assess(self, done: FinishedStage) -> Finding | None:
        stage = done.stage
        if done.model.structure and done.model.structure.plate:
            return _compare_sheet_pile(done)
        if isinstance(stage, SafetyStage):
            return _compare_safety(done)
        if done.model.structure is None:
            return None
        if isinstance(stage, DynamicStage):
            return _guarded(lambda: compare_sliding(stage, done))
        is_pushed = any(isinstance(load, GodaLoad | SeismicLoad) for load in stage.loads)
        if isinstance(stage, StaticStage) and (is_pushed or done.after is None):
            return _guarded(
                lambda: Finding(compare_statics(stage, done.configuration, done.before).summary())
            )
        return None


def _compare_sheet_pile(done: FinishedStage) -> Finding | None:
    """Free earth support, for the finished wall and for one that could not stand."""
    stage = done.stage
    is_unfinished = stage in construction_stages(done.model.stages)[:-1] and done.after is not None
    if is_unfinished or not isinstance(stage, StaticStage | SafetyStage | DynamicStage):
        return None
    finding = _guarded(lambda: compare_free_earth(done))
    if isinstance(stage, SafetyStage):
        finding.warnings.append(
            "Bishop's method does not check this safety factor, as slip circles leave out plates and anchors"
        )
    return finding


def _compare_safety(done: FinishedStage) -> Finding:
    """Bishop's factor. It warns if the two factors part, or if soil can yield and no circle checks it."""
    # A static stage that could not stand leaves no state under its loads.
    state = None if done.rescued else done.before

    def find() -> Finding:
        circles = Circles(Loading.of(done.rescued or done.stage, done.configuration, done.before), state)
        mechanism = Mechanism.stored(done.folder, circles.system)
        parting = parting_warning(done.summary["safety_factor"], circles, mechanism, state)
        return Finding(
            circles.result().summary(), warnings=[*filter(None, [parting]), *circle_warnings(circles)]
        )

    finding = _guarded(find)
    if "factor" in finding.values:
        finding.beside["bishop_factor"] = finding.values.pop("factor")
    elif len(done.before.system.soil.yielding_points):
        finding.warnings.append(
            f"Bishop's method does not check this safety factor. {finding.values['reason']}"
        )
    return finding


def _guarded(find: Callable[[], Finding]) -> Finding:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        try:
            finding = find()
        except NotApplicable as reason:
            return Finding({"reason": str(reason)})
        except InputError as limit:
            return Finding({"reason": f"The hand method is out of its range: {limit}."})
        # Whatever goes wrong in the check, it must not cost the user a finished analysis.
        except (ArithmeticError, LookupError, RuntimeError, ValueError) as fault:
            values = {"reason": f"The hand method failed on this section: {fault!r}."}
            return Finding(values, warnings=[f"the rigid-body comparison failed: {fault!r}"])
    finding.warnings += [f"in the rigid-body comparison, {warning.message}" for warning in caught]
    return finding
