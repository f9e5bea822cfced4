"""A study without a search: every case at draft accuracy, and then the governing ones at the model's own."""

from functools import cache

from fem.studies.batches import Batches, Job
from fem.studies.cases import Case, study_cases
from fem.studies.governing import governing_rows
from fem.studies.rows import Row
from fem.studies.study import Study
from fem.studies.task import Task, packed


class GridRunner:
    """A study's cases, with all their input checked.

    Attributes:
        digests: of the first run of each valid case.
    """

    def __init__(self, study: Study) -> None:
        self._pack = cache(packed)
        self._repeats = study.refined == "governing"
        self._stated = dict(enumerate(study_cases(study), start=1))
        self._first = {
            number: case if study.refined == "all" or study.varies_accuracy else case.at_accuracy("draft")
            for number, case in self._stated.items()
            if case.stated
        }
        self._tasks = {number: self._task(case) for number, case in self._first.items()}
        self.digests = [task.digest for task in self._tasks.values()]

    def run(self, batches: Batches) -> list[Row]:
        """A row for each case, at the finest accuracy that it was run at."""
        jobs = [Job(task, task.digest) for task in self._tasks.values()]
        rows = {
            number: Row(number, case, case.accuracy, summary)
            for (number, case), summary in zip(self._first.items(), batches.run("cases", jobs), strict=True)
        }
        if self._repeats:
            rows |= self._repeated(batches, governing_rows(list(rows.values())))
        return [
            rows.get(number) or Row(number, case, "", {"status": "refused", "error": case.fault})
            for number, case in self._stated.items()
        ]

    def _repeated(self, batches: Batches, governing: list[Row]) -> dict[int, Row]:
        drafts = [row for row in governing if row.accuracy != self._stated[row.number].accuracy]
        cases = [self._stated[row.number] for row in drafts]
        jobs = [
            Job(self._task(case), self._tasks[row.number].digest)
            for row, case in zip(drafts, cases, strict=True)
        ]
        summaries = batches.run("governing cases", jobs) if jobs else []
        return {
            row.number: Row(row.number, case, case.accuracy, summary, draft=row)
            for row, case, summary in zip(drafts, cases, summaries, strict=True)
        }

    def _task(self, case: Case) -> Task:
        return Task.of(case.valid_model, self._pack)
