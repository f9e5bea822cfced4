"""Which cases of a study are repeated on finer meshes, after all have run as drafts."""

import math
from collections.abc import Callable, Iterator, Sequence

from fem.model import Model
from fem.studies.cases import Case
from fem.studies.study import Study
from fem.studies.task import Summary


def first_models(study: Study, cases: Sequence[Case]) -> list[Model | None]:
    """Each case as it is first run: as a draft, unless the study wants them all as they are stated."""
    models = [case.stated for case in cases]
    is_varied = "accuracy" in study.vary or any("accuracy" in values for values in study.variants.values())
    if study.refined == "all" or is_varied:
        return models
    return [
        model.with_values({"accuracy": "draft"}) if model and model.expanded().halvings else model
        for model in models
    ]


def governing_cases(study: Study, summaries: Sequence[Summary]) -> list[int]:
    """The places of the cases on which a design rests, among those that ran to their end.

    These are the worst by each limit, by the crown's movement and by the safety factor, and for each limit
    the case that comes nearest to it and still meets it.
    """
    if study.refined == "none":
        return []
    finished = {number: each for number, each in enumerate(summaries) if "error" not in each}
    chosen = set()
    for measure in _measures(list(finished.values())):
        scores = {number: score for number, each in finished.items() if (score := measure(each)) is not None}
        chosen |= {max(scores, key=scores.__getitem__)} if scores else set()
    return sorted(chosen)


def _measures(summaries: Sequence[Summary]) -> Iterator[Callable[[Summary], float | None]]:
    """Each is largest for the case that governs, and None for a case that it does not judge."""
    yield _crown_movement
    yield _weakness
    for name in {name for summary in summaries for name in summary.get("limits", {})}:
        yield _usage(name, only_met=False)
        yield _usage(name, only_met=True)


def _crown_movement(summary: Summary) -> float | None:
    moved = [stage["movement"] for stage in summary["stages"].values() if "movement" in stage]
    return math.hypot(moved[-1]["crown_slide"], moved[-1].get("crown_settlement", 0.0)) if moved else None


def _weakness(summary: Summary) -> float | None:
    factors = [stage["safety_factor"] for stage in summary["stages"].values() if "safety_factor" in stage]
    return -min(factors) if factors else None


def _usage(name: str, only_met: bool) -> Callable[[Summary], float | None]:
    def usage(summary: Summary) -> float | None:
        limit = summary.get("limits", {}).get(name)
        if limit is None or (only_met and not limit["met"]):
            return None
        return float(abs(limit["value"]) / limit["limit"])

    return usage
