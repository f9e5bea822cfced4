"""Runs one batch of a study's cases after another, and none that its journal holds."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import NamedTuple

from fem.errors import InputError
from fem.studies.journal import Journal
from fem.studies.task import Summary, Task
from fem.studies.workers import LocalPool, Outcome
from fem.threads import usable_cores

Progress = Callable[[str, int, int], None]
Executor = Callable[[Sequence[Task]], Generator[Outcome, None, None]]


class Job(NamedTuple):
    """A task, and the digest of the study's case that it is a run of."""

    task: Task
    case: str


class Batches:
    """The workers and the journal of one study."""

    def __init__(self, journal: Journal, execute: Executor, progress: Progress | None) -> None:
        self._journal = journal
        self._execute = execute
        self._show = progress or (lambda *_: None)

    def run(self, label: str, jobs: Sequence[Job]) -> list[Summary]:
        """The summary of each job. One whose worker died has the status `lost`, and is not stored."""
        finished = self._journal.finished
        distinct = {job.task.digest: job for job in jobs}
        # Sorted by their text, tasks that share their static stages are neighbours.
        waiting = sorted(
            (job.task for key, job in distinct.items() if key not in finished), key=lambda t: t.text
        )
        lost: dict[str, Summary] = {}
        done = len(distinct) - len(waiting)
        self._show(label, done, len(distinct))
        with closing(self._execute(waiting)) as outcomes:
            for task, outcome in outcomes:
                if isinstance(outcome, BaseException):
                    lost[task.digest] = {"status": "lost", "error": f"{type(outcome).__name__}: {outcome}"}
                else:
                    self._journal.add(task.digest, outcome, distinct[task.digest].case)
                done += 1
                self._show(label, done, len(distinct))
        return [lost.get(job.task.digest) or finished[job.task.digest] for job in jobs]


@contextmanager
def executor(workers: int | None, scheduler: str | None) -> Iterator[Executor]:
    """What runs tasks: a cluster, or local processes that last from one batch to the next."""
    if scheduler:
        try:
            from fem.studies.cluster import run_on_cluster
        except ImportError:
            raise InputError("a scheduler needs dask: pip install 'quayfem[cluster]'") from None
        yield lambda tasks: run_on_cluster(tasks, scheduler)
    else:
        with closing(LocalPool(workers or usable_cores())) as pool:
            yield pool.run
