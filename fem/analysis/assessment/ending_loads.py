"""A load that ends with its stage, though the model may not mean it to."""

from fem.analysis.assessment.assessment import Finding, FinishedStage
from fem.model import HarmonicStage, LineLoad, ModalStage, PressureLoad, SeismicLoad
from fem.model.plan import stages_after


class EndingLoads:
    """Warns of a timed stage's load that is still on at its end, where another stage follows."""

    key = "ending_loads"

    def assess(self, done: FinishedStage) -> Finding | None:
        later = stages_after(done.model.stages, done.stage.name)
        if "duration" not in done.summary or all(
            isinstance(each, ModalStage | HarmonicStage) for each in later
        ):
            return None
        warnings = [
            f"loads.{number} ends with this stage; say keep = true, or keep = false if that is meant"
            for number, load in enumerate(done.stage.loads)
            if isinstance(load, LineLoad | PressureLoad | SeismicLoad)
            and "keep" not in load.model_fields_set
            and load.factor_at(done.summary["duration"])
        ]
        return Finding(warnings=warnings)
