"""Run tasks on the local cores. Each process owns a runner, and takes one task at a time."""

from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from fem.studies.task import Summary, Task

# A task's summary, or what kept it from having one.
Outcome = tuple[Task, Summary | BaseException]


class LocalPool:
    """Up to so many processes. They start when they are first needed, and last until it is closed."""

    def __init__(self, workers: int) -> None:
        self._most = workers
        self._workers: list[_Worker] = []

    def run(self, tasks: Sequence[Task]) -> Generator[Outcome, None, None]:
        """The outcomes as they come. A task that kills its process does not take the others with it."""
        waiting = deque(tasks)
        pool = self._workers
        while len(pool) < min(self._most, len(tasks)):
            pool.append(_Worker())
        while waiting or any(worker.task for worker in pool):
            for worker in pool:
                if waiting and not worker.task:
                    worker.give(waiting.popleft())
            busy = [worker for worker in pool if worker.task]
            ready = wait([worker.pipe for worker in busy])
            yield from (worker.take() for worker in busy if worker.pipe in ready)

    def close(self) -> None:
        """End every process."""
        while self._workers:
            self._workers.pop().end()


class _Worker:
    """A process, and the task that it is at."""

    def __init__(self) -> None:
        self.task: Task | None = None
        self._start()

    def give(self, task: Task) -> None:
        if not self._process.is_alive():
            self.end()
            self._start()
        self.task = task
        with suppress(OSError):  # `take` finds that it has died
            self.pipe.send(task)

    def take(self) -> Outcome:
        task = self.task
        assert task is not None
        self.task = None
        try:
            return task, self.pipe.recv()
        except (EOFError, OSError):
            self._process.join()
            return task, ChildProcessError(f"its worker ended with status {self._process.exitcode}")

    def end(self) -> None:
        self._process.terminate()
        self._process.join()
        self.pipe.close()

    def _start(self) -> None:
        """loky, unlike multiprocessing, does not run the user's script again in each worker."""
        from loky.backend import get_context

        context: Any = get_context("loky")
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), env=one_thread, daemon=True)
        self._process.start()
        far_end.close()


def _serve(pipe: Connection) -> None:
    """Answer tasks until the study closes the pipe, as it does even when it is killed."""
    from fem.studies.case_runner import CaseRunner  # the solver is loaded by the workers alone

    runner = CaseRunner()
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        while True:
            task = pipe.recv()
            outcome: Summary | BaseException
            try:
                outcome = runner.run(task)
            except Exception as fault:
                outcome = RuntimeError(f"{type(fault).__name__}: {fault}")
                runner = CaseRunner()
            pipe.send(outcome)
