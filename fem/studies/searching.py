"""`[find]`: the least or the greatest value of a key at which every case meets the model's limits."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from fem.errors import InputError, naming
from fem.model import Model
from fem.model.criteria import stage_bounds
from fem.model.units import to_si
from fem.studies.batches import Batches, Job
from fem.studies.bracketing import Bracketing, Stopped
from fem.studies.cases import Case, study_cases
from fem.studies.keys import PEAK, Axis, is_number, look_up_key
from fem.studies.rows import Row
from fem.studies.study import Find, Study
from fem.studies.task import Task, packed

_MOST_VALUES = 10_000


@dataclass(frozen=True)
class Search:
    """What `[find]` found.

    Attributes:
        values: all that it could try, in SI, from the leanest design to the safest.
        found: None if none passes, or if it was `stopped` by a case that was lost or refused.
        accuracy: at which that answer holds.
        rough: the answer at draft accuracy, if a finer one followed.
        governing: the worst case at the found value; or at the safest, if none passes.
        beyond: the worst case at the next leaner value.
        reversal: two rows that show that the response is not monotonic.
    """

    axis: Axis
    is_least: bool
    values: Sequence[float]
    rows: Sequence[Row]
    accuracy: str
    found: float | None = None
    rough: float | None = None
    governing: Row | None = None
    beyond: Row | None = None
    reversal: tuple[Row, Row] | None = None
    stopped: Row | None = None


class Searcher:
    """A study's search, with all its input checked.

    Attributes:
        digests: of its cases, whatever the value, so that a journal serves another range or step too.

    Raises:
        InputError: the key is no number, a value is not valid, or there is nothing to meet.
    """

    def __init__(self, study: Study, find: Find) -> None:
        self._study = study
        self._find = find
        self._pack = cache(packed)
        self._cases = cache(self._cases_at)
        own = _valid(study_cases(study))
        for case in own:
            _require_limits(case.valid_model.expanded())
        with naming("find.least" if find.least else "find.greatest"):
            self._axis = self._find_axis(own[0].valid_model)
        self._values = _values(find, self._axis)
        self._check_values()
        self.digests = [
            hashlib.sha256(f"{find.key} {self._task(case).digest}".encode()).hexdigest()[:32] for case in own
        ]
        self._fine = "draft" if study.refined == "none" else own[0].valid_model.accuracy or "design"
        self._rough = self._fine if study.refined == "all" else "draft"

    def run(self, batches: Batches) -> Search:
        """Bracket at draft accuracy, and confirm at the finer one."""

        def run_cases(place: int, accuracy: str, numbers: Sequence[int]) -> list[Row]:
            value = self._values[place]
            cases = {number: self._cases(value)[number - 1].at_accuracy(accuracy) for number in numbers}
            jobs = [Job(self._task(case), self.digests[number - 1]) for number, case in cases.items()]
            summaries = batches.run(f"{self._axis.shown(value)}, {accuracy}", jobs)
            return [Row(n, cases[n], accuracy, each, value) for n, each in zip(cases, summaries, strict=True)]

        bracketing = Bracketing(run_cases, len(self._values), len(self.digests))
        accuracy = self._rough
        rough = None
        try:
            place = bracketing.search(accuracy)
            if place is not None and self._fine != accuracy:
                rough = self._values[place]
                accuracy = self._fine
                place = bracketing.confirm(place, self._rough, accuracy)
        except Stopped as stop:
            return replace(self._so_far(bracketing, accuracy), stopped=stop.row)
        search = replace(self._so_far(bracketing, accuracy), rough=rough)
        if place is None:
            return replace(search, governing=bracketing.worst(accuracy, len(self._values) - 1))
        beyond = bracketing.worst(accuracy, place - 1) if place else None
        return replace(
            search, found=self._values[place], governing=bracketing.worst(accuracy, place), beyond=beyond
        )

    def _so_far(self, bracketing: Bracketing, accuracy: str) -> Search:
        rows = [row for trial in bracketing.trials.values() for row in trial.values()]
        rows.sort(key=lambda row: (row.accuracy != self._rough, row.value, row.number))
        is_least = self._find.least is not None
        return Search(self._axis, is_least, self._values, rows, accuracy, reversal=bracketing.reversal())

    def _task(self, case: Case) -> Task:
        return Task.of(case.valid_model, self._pack)

    def _find_axis(self, model: Model) -> Axis:
        """The key need not be stated in the model, so its unit is read from one that has it."""
        key = self._find.key
        if key == PEAK:
            return Axis.of(key, model)
        value = look_up_key(model, key)[0]
        if value is None:
            first = self._find.between[0]
            with naming(f"cannot set {key} to the number {first}"):
                model = model.with_values({key: first})
            value = look_up_key(model, key)[0]
        if value is not None and not is_number(value):
            raise InputError(f"{key} is not a number, so it cannot be searched; list its values in [vary]")
        return Axis.of(key, model)

    def _cases_at(self, value: float) -> list[Case]:
        key = self._find.key
        change = {"peaks": (value,)} if key == PEAK else {"set": {**self._study.set, key: value}}
        with naming(f"find.between: at {key} = {value:g}"):
            if key == PEAK and value <= 0:
                raise InputError("a peak should be above 0")
            cases = _valid(study_cases(self._study.model_copy(update=change)))
        return [replace(case, labels={key: value, **case.labels}) for case in cases]

    def _check_values(self) -> None:
        self._cases(self._values[1])  # a key that counts things takes no half steps
        for leanest, safest in zip(self._cases(self._values[0]), self._cases(self._values[-1]), strict=True):
            if leanest.stated == safest.stated:
                raise InputError(
                    f"find: {self._find.key} would have no effect, as the study's motions, peaks or "
                    f'variants replace it; to search the intensity of its motions, give the key "{PEAK}"'
                )


def _valid(cases: list[Case]) -> list[Case]:
    for number, case in enumerate(cases, start=1):
        if case.fault:
            raise InputError(
                f"find: every case must pass, but case {number} is not a valid model: {case.fault}"
            )
    return cases


def _require_limits(model: Model) -> None:
    allowed = (getattr(stage, "allowed_damage", None) for stage in model.stages)
    if not (model.pseudo_static or any(stage_bounds(model.limits, model.criteria, each) for each in allowed)):
        raise InputError(
            "find: the model has nothing to meet; give it [limits], an allowed_damage or [pseudo_static]"
        )


def _values(find: Find, axis: Axis) -> list[float]:
    """Steps from the lower end, and the upper end itself."""

    def number(stated: float | str) -> float:
        return to_si(stated, axis.si_unit) if isinstance(stated, str) else stated

    with naming("find.between"):
        low, high = map(number, find.between)
        if low >= high:
            raise InputError(f"should rise; got {low:g} and then {high:g}")
    with naming("find.step"):
        step = number(find.step)
        if not (high - low) / _MOST_VALUES <= step <= (high - low) * (1 + 1e-9):
            raise InputError(f"should divide the range into 1 to {_MOST_VALUES:,} parts; got {step:g}")
    count = math.ceil((high - low) / step - 1e-6)
    values = [float(f"{value:.12g}") for value in (*(low + step * each for each in range(count)), high)]
    return values if find.least else values[::-1]
